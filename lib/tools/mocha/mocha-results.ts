import { inspect } from 'node:util';
import { remember } from '../../basics/memo.js';
import { Probe } from '../../testing/probe.js';
import type { Outcome } from '../../testing/runner-support.js';
import { toFailure } from '../../testing/suite-result.js';
import type { Failure, TestResult } from '../../testing/types.js';
import type { MochaRun, MochaSuite, Runnable } from './mocha-api.js';
import type { MochaReport, MochaRequest } from './protocol.js';

interface FileState extends Outcome {
  /** Its tests that are still to run. */
  waiting: Set<TestResult>;
}

/** Follows one run of mocha, file by file. */
export class MochaResults {
  /** The file that is loading or running. */
  current: string | undefined;
  /** Something has failed in a way that keeps later files from running. */
  hasStopped = false;
  private stage: 'loading' | 'running' | 'ended' = 'loading';
  private error: Failure | undefined;
  private sawFailure = false;
  private readonly files = new Map<string, FileState>();
  private readonly tests = new Map<Runnable, TestResult>();
  private readonly declared = new Map<Runnable, Error>();
  private readonly probe: Probe | undefined;
  /** The probe counts by one number. Each stands for a test, or for the hooks around a file's tests. */
  private readonly slots = new Map<TestResult | FileState, number>();

  constructor(private readonly request: MochaRequest) {
    this.probe = request.trial && new Probe(request.trial).install();
    for (const file of request.files) this.files.set(file, { tests: [], waiting: new Set() });
  }

  /** A time-out, or an error made in a library's callback, has no frame in the test's file. */
  declare(test: Runnable): void {
    if (!this.probe) this.declared.set(test, new Error());
  }

  /** Numbers each file's tests, and takes out those that a trial does not want. */
  plan(suite: MochaSuite): void {
    this.stage = 'running';
    this.current = undefined;
    suite.tests = suite.tests.filter((test) => {
      const file = this.files.get(test.file ?? '');
      const result = this.resultOf(test);
      const isWanted = !file || (this.request.trial?.only?.includes(result.index) ?? true);
      if (isWanted) file?.waiting.add(result);
      return isWanted;
    });
    for (const inner of suite.suites) this.plan(inner);
  }

  listen(run: MochaRun): void {
    run.on('test', (test) => this.enter(test, this.resultOf(test)));
    run.on('hook', (hook) => {
      const aroundAll = /^"\w+ all" hook/.test(hook.title);
      if (aroundAll) this.enter(hook, hook.parent?.root ? undefined : this.files.get(hook.file ?? ''));
      else this.extendTimeout(hook);
    });
    run.on('pass', (test) => this.settle(test, 'passed'));
    run.on('pending', (test) => this.settle(test, 'skipped'));
    run.on('end', () => this.end());
    run.on('fail', (runnable, error) => {
      this.sawFailure = true;
      this.fail(runnable, error);
      const { bailExcept } = this.request.trial ?? {};
      if (!bailExcept || !this.files.has(runnable.file ?? '') || bailExcept.includes(nameOf(runnable))) return;
      this.hasStopped = true;
      run.abort();
    });
  }

  /** A failure of a file that is only company, such as one with root hooks, is that of all the others. */
  failFile(file: string | undefined, error: unknown): void {
    this.hasStopped = true;
    const own = this.files.get(file ?? '');
    for (const state of own ? [own] : this.files.values()) state.error ??= failureOf(error);
  }

  crash(error: unknown): void {
    this.error = failureOf(error);
  }

  report(): Omit<MochaReport, 'hasSideEffects'> {
    const hasFailed = ({ error, tests }: FileState): boolean => !!error || tests.some(({ failure }) => failure);
    const early = { message: 'The process exited before its tests had finished.', stack: '' };
    const wasKilled = this.stage !== 'ended' && !this.hasStopped;
    const culprit = wasKilled ? this.files.get(this.current ?? '') : undefined;
    if (culprit) culprit.error ??= this.error ?? early;
    const isWhole = this.stage === 'ended' && !this.hasStopped;
    const done = [...this.files].filter(
      ([, state]) => isWhole || hasFailed(state) || (this.stage !== 'loading' && state.waiting.size === 0),
    );
    const isExplained = done.length === this.files.size && (!wasKilled || culprit);
    return {
      files: Object.fromEntries(done.map(([file, state]) => [file, this.outcomeOf(state)])),
      error: this.error ?? (isExplained ? undefined : early),
      explainsExit: this.sawFailure || !isWhole,
    };
  }

  private end(): void {
    this.stage = 'ended';
    // Mocha has blamed a test for whatever was thrown while they ran.
    this.error = undefined;
  }

  private outcomeOf(state: FileState): Outcome {
    const { tests, error, cutShort } = state;
    const findings = this.probe?.findings();
    if (!findings?.coverage) return { tests, error, cutShort, ...findings };
    const { coverage } = findings;
    const hitsOf = (owner: TestResult | FileState): Record<string, number> =>
      coverage.byTest[this.slots.get(owner) ?? -1] ?? {};
    const byTest = Object.fromEntries(tests.map((test) => [test.index, hitsOf(test)]));
    const outside = { ...coverage.outside, ...hitsOf(state) };
    return { tests, error, cutShort, ...findings, coverage: { ...coverage, outside, byTest } };
  }

  private enter(runnable: Runnable, owner: TestResult | FileState | undefined): void {
    this.current = runnable.file;
    this.extendTimeout(runnable);
    if (this.probe) this.probe.test = owner && remember(this.slots, owner, () => this.slots.size);
  }

  private extendTimeout(runnable: Runnable): void {
    const { minTimeoutMs = 0 } = this.request.trial ?? {};
    if (runnable.timeout() > 0 && runnable.timeout() < minTimeoutMs) runnable.timeout(Math.ceil(minTimeoutMs));
  }

  private fail(runnable: Runnable, error: unknown): void {
    if (runnable.type !== 'test' && (runnable.parent?.root ?? true)) return this.failFile(undefined, error);
    const result = this.resultOf(runnable);
    const file = this.files.get(runnable.file ?? runnable.parent?.file ?? '');
    // Mocha gives up on the run when a test that has passed throws after all.
    this.hasStopped ||= result.status === 'passed';
    const { message, stack } = failureOf(error);
    const declared = this.declared.get(runnable.retriedTest?.() ?? runnable)?.stack ?? '';
    result.failure ??= { message, stack: `${stack}\n${declared}` };
    this.settle(runnable, 'failed');
    if (file) file.cutShort ||= message.startsWith('Timeout of');
  }

  private settle(runnable: Runnable, status: TestResult['status']): void {
    const result = this.resultOf(runnable);
    if (result.status !== 'failed') result.status = status;
    result.durationMs = runnable.duration ?? 0;
    this.files.get(runnable.file ?? '')?.waiting.delete(result);
  }

  /** A hook that fails counts as one more test of its file. */
  private resultOf(runnable: Runnable): TestResult {
    return remember(this.tests, runnable.retriedTest?.() ?? runnable, () => {
      const { tests = [] } = this.files.get(runnable.file ?? runnable.parent?.file ?? '') ?? {};
      const result: TestResult = { index: tests.length, name: nameOf(runnable), status: 'skipped', durationMs: 0 };
      tests.push(result);
      return result;
    });
  }
}

function nameOf(runnable: Runnable): string {
  return runnable.titlePath().join(' > ');
}

/** Assertion libraries shorten the values in their messages, and leave the comparison to the reporter. */
function failureOf(error: unknown): Failure {
  const failure = toFailure(error);
  const { expected, actual, showDiff } = (error ?? {}) as { expected?: unknown; actual?: unknown; showDiff?: boolean };
  if (showDiff === false || expected === undefined || actual === undefined) return failure;
  const [wanted, got] = [expected, actual].map((value) => inspect(value, { breakLength: Infinity }).slice(0, 1000));
  if (wanted === got) return failure;
  return { ...failure, message: `${failure.message.split('\n')[0]}\n\nExpected: ${wanted}\nReceived: ${got}` };
}
