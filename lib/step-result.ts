export type Severity = 'error' | 'warning';
export type StepStatus = 'success' | 'failure' | 'skipped';

export interface FindingInput {
  rule: string;
  message: string;
  /** Defaults to `error` in a failure and to `warning` in a success. */
  severity?: Severity;
  /** Relative to the repository root, or absolute inside a private copy. */
  file?: string;
  line?: number;
  column?: number;
  /** What to do instead. */
  hint?: string;
  /** What identifies the finding within its rule and file. Defaults to the message and the text of its line. */
  fingerprint?: string;
}

/** Something that a pass does not vouch for. */
export interface Unchecked {
  /** A file, or one of the project's checks. */
  what: string;
  why: string;
}

export interface StepOutcome {
  filesChecked?: number;
  findings?: readonly FindingInput[];
  /** Facts about the run that are not problems, such as why it was widened. */
  notes?: readonly string[];
  unchecked?: readonly Unchecked[];
  /** The changed files that a linter, a type checker or a test really looked at. Other changed code is `unchecked`. */
  covered?: readonly string[];
}

export class StepResult {
  readonly filesChecked: number;
  readonly findings: readonly FindingInput[];
  readonly notes: readonly string[];
  readonly unchecked: readonly Unchecked[];
  readonly covered: readonly string[];

  private constructor(
    readonly status: StepStatus,
    { filesChecked = 0, findings = [], notes = [], unchecked = [], covered = [] }: StepOutcome,
    readonly skipReason?: string,
  ) {
    this.filesChecked = filesChecked;
    this.findings = findings;
    this.notes = notes;
    this.unchecked = unchecked;
    this.covered = covered;
  }

  static skipped(reason: string, { unchecked }: Pick<StepOutcome, 'unchecked'> = {}): StepResult {
    return new StepResult('skipped', { unchecked }, reason);
  }

  static success(outcome: StepOutcome = {}): StepResult {
    return new StepResult('success', outcome);
  }

  static failure(outcome: StepOutcome = {}): StepResult {
    return new StepResult('failure', outcome);
  }

  /** A failure if any finding is not a warning, and a success otherwise. */
  static of(outcome: StepOutcome): StepResult {
    const blocks = outcome.findings?.some(({ severity }) => severity !== 'warning');
    return blocks ? StepResult.failure(outcome) : StepResult.success(outcome);
  }
}
