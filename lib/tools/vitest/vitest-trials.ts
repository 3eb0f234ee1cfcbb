import { hasFailure } from '../../testing/suite-result.js';
import type { Suite, SuiteResult, Trial } from '../../testing/types.js';
import { TrialProcess, type TrialHost } from './trial-process.js';

/**
 * Starting a test process takes ten times as long as loading a test file's modules afresh in one that is running.
 * A used process is trusted only for a clean coverage run, and for a kill that repeats around a passing control.
 * All else, and so every survivor, gets a new process.
 */
export class VitestTrials {
  private current: TrialProcess;
  /** Test files that fail when they are run a second time. */
  private readonly unrepeatable = new Set<string | undefined>();

  constructor(private readonly host: TrialHost) {
    this.current = new TrialProcess(host);
  }

  async run(suite: Suite, trial: Trial): Promise<SuiteResult> {
    const mayReuse = trial.mayReuse && !this.unrepeatable.has(suite.file) && this.current.suits(suite);
    const quick = mayReuse ? await this.inUsedProcess(suite, trial) : undefined;
    if (quick) return quick;
    await this.end();
    return this.current.runFirst(suite, trial);
  }

  async end(): Promise<void> {
    await this.current.end();
    this.current = new TrialProcess(this.host);
  }

  /** The next run may have other tests. */
  forget(): void {
    this.unrepeatable.clear();
  }

  private async inUsedProcess(suite: Suite, trial: Trial): Promise<SuiteResult | undefined> {
    const fails = ({ error, tests }: SuiteResult): boolean =>
      error !== undefined || tests.some(({ name, status }) => status === 'failed' && !trial.bailExcept?.includes(name));
    const first = await this.current.runNext(suite, trial);
    if (!first) return undefined;
    if (trial.mutant === undefined) return hasFailure(first) ? undefined : first;
    if (first.cutShort) return first;
    if (!fails(first) || !this.current.suits(suite)) return undefined;

    // What comes after the test that failed has no part in its failure.
    const failed = first.tests.find(({ name, status }) => status === 'failed' && !trial.bailExcept?.includes(name));
    const upToFailure = first.tests.filter(
      ({ index, status }) => status !== 'skipped' && index <= (failed?.index ?? 0),
    );
    const only = failed ? upToFailure.map(({ index }) => index) : trial.only;
    const control = await this.current.runNext(suite, { ...trial, only, mutant: undefined });
    if (!control || fails(control)) {
      this.unrepeatable.add(suite.file);
      return undefined;
    }
    const again = this.current.suits(suite) ? await this.current.runNext(suite, { ...trial, only }) : undefined;
    return again && fails(again) ? again : undefined;
  }
}
