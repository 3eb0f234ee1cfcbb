import type { Severity, StepStatus, Unchecked } from '../step-result.js';

/** The rule of a finding that says a step could not do its job. */
export const TOOL_ERROR = 'tool-error';

export interface Finding {
  id: string;
  rule: string;
  severity: Severity;
  file?: string;
  line?: number;
  column?: number;
  message: string;
  hint?: string;
  /** The reason of the waiver that made this a warning. */
  waived?: string;
}

export interface StepReport {
  name: string;
  status: StepStatus;
  durationMs?: number;
  filesChecked?: number;
  cached?: boolean;
  skipReason?: string;
  deferred?: boolean;
  /** How many findings the bounded report leaves out. */
  omitted?: number;
  findings?: Finding[];
  notes?: string[];
}

/** @internal A step's report, with what only the whole report shows. */
export interface StepRun extends StepReport {
  unchecked?: Unchecked[];
  covered?: string[];
}

export interface Shard {
  /** Counts from 1. */
  readonly index: number;
  readonly count: number;
}

export interface Scope {
  mode: 'staged' | 'working' | 'since' | 'gate';
  base: string | null;
  files: number;
  /** The git id of the judged tree. */
  tree?: string;
  shard?: Shard;
}

export interface NextAction {
  command: string;
  description: string;
}

export interface Report {
  version: 1;
  ok: boolean;
  command: string;
  scope: Scope;
  steps: StepReport[];
  /** How many steps the bounded report leaves out. */
  omitted?: number;
  /** What a pass does not vouch for. It never changes the exit code. */
  unchecked?: Unchecked[];
  summary: { total: number; success: number; failure: number; skipped: number };
  nextActions: NextAction[];
  durationMs?: number;
  error?: { message: string; hint: string };
  reportPath?: string;
}
