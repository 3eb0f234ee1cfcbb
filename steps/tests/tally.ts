import type { Suite } from '../../lib/internal.js';
import type { FindingInput, StepContext, Unchecked } from '../../lib/step-api.js';

const NAMED = 3;

/** Tells how far the step is, and what to report should a budget end it now. */
export class Tally {
  private readonly left: Set<Suite>;
  private readonly total: number;
  /** Suites that have failed, where it is not yet known whether the base does too. */
  private readonly inDoubt = new Set<Suite>();
  private readonly findings = new Map<Suite, readonly FindingInput[]>();

  constructor(
    private readonly context: StepContext,
    suites: readonly Suite[],
  ) {
    this.left = new Set(suites);
    this.total = this.left.size;
    this.publish();
  }

  ended(suites: readonly Suite[], hasFailed = false): void {
    for (const suite of suites) if (this.left.delete(suite) && hasFailed) this.inDoubt.add(suite);
    this.publish();
  }

  judged(suite: Suite, findings: readonly FindingInput[]): void {
    this.inDoubt.delete(suite);
    this.findings.set(suite, findings);
    this.publish();
  }

  private publish(): void {
    const { context, left, total, inDoubt } = this;
    const unchecked = [
      ...describe(inDoubt, 'failed, and there was no time to see whether the base does too'),
      ...describe(left, 'there was no time left'),
    ];
    if (total > 1) context.progress(`${total - left.size} of ${total} files`);
    context.soFar({ filesChecked: total - left.size, findings: [...this.findings.values()].flat(), unchecked });
  }
}

function describe(suites: ReadonlySet<Suite>, why: string): Unchecked[] {
  const named: Unchecked[] = [];
  for (const { file = 'the test command' } of suites) if (named.push({ what: file, why }) === NAMED) break;
  return suites.size > NAMED ? [...named, { what: `${suites.size - NAMED} more test files`, why }] : named;
}
