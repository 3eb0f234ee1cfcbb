import { toFailure } from '../../testing/suite-result.js';
import type { RunFailure, SuiteResult, TestResult } from '../../testing/types.js';
import type { GlobalConfig, JestFileResult, JestTest, TestRunner } from './jest-api.js';

export type RunnerClass = new (globalConfig: GlobalConfig, context: object) => TestRunner;

const TIMED_OUT = /Exceeded timeout of|Async callback was not invoked within/;
const NEVER_INTERRUPTED = { isInterrupted: () => false, isWatchMode: () => false, on: () => {} };

/** Runs one file in this process, through the runner that the project configures. */
export async function runJestFile(
  Runner: RunnerClass,
  globalConfig: GlobalConfig,
  test: JestTest,
  /** False where some tests are left out, or the code is not the real one. */
  isWhole: boolean,
): Promise<Pick<SuiteResult, 'tests' | 'error' | 'cutShort'>> {
  const workerId = process.env.JEST_WORKER_ID;
  let outcome: JestFileResult = { testResults: [], testExecError: 'jest gave no result for this file.' };
  // The runner numbers every in-band process 1.
  const onStart = (): unknown => (process.env.JEST_WORKER_ID = workerId);
  const onResult = (_: JestTest, result: unknown): unknown => (outcome = result as JestFileResult);
  const onFailure = (_: JestTest, error: unknown): unknown => (outcome = { testResults: [], testExecError: error });

  const runner = new Runner(globalConfig, {});
  const options = { serial: true };
  if (runner.supportsEventEmitters) {
    runner.on('test-file-start', onStart);
    runner.on('test-file-success', (args) => onResult(...args));
    runner.on('test-file-failure', (args) => onFailure(...args));
    await runner.runTests([test], NEVER_INTERRUPTED, options);
  } else {
    const callbacks = [onStart, onResult, onFailure].map(
      (callback) =>
        async (...args: [JestTest, unknown]) =>
          callback(...args),
    );
    await runner.runTests([test], NEVER_INTERRUPTED, ...callbacks, options);
  }
  return readJestFile(isWhole ? outcome : { ...outcome, snapshot: undefined });
}

export function readJestFile(outcome: JestFileResult): Pick<SuiteResult, 'tests' | 'error' | 'cutShort'> {
  const tests = outcome.testResults.map(toTestResult);
  const empty = tests.length === 0 ? 'Your test suite must contain at least one test.' : undefined;
  const unused = outcome.snapshot?.uncheckedKeys ?? [];
  const obsolete = unused.length > 0 ? `No test uses these snapshots any more: ${unused.join(', ')}` : undefined;
  const thrown = outcome.testExecError ?? empty ?? obsolete;
  const error = thrown === undefined ? undefined : toFailure(thrown);
  const messages = [error, ...tests.map(({ failure }) => failure)].map((failure) => failure?.message ?? '');
  return { tests, error, cutShort: messages.some((message) => TIMED_OUT.test(message)) };
}

export function obsoleteSnapshotFile(file: string): RunFailure {
  return { file, message: 'This snapshot file is obsolete, as its test file is gone.', stack: '' };
}

function toTestResult(result: JestFileResult['testResults'][number], index: number): TestResult {
  const { ancestorTitles, title, status, duration, failureMessages } = result;
  const common = { index, name: [...ancestorTitles, title].join(' > '), durationMs: duration ?? 0 };
  if (status !== 'failed') return { ...common, status: status === 'passed' ? 'passed' : 'skipped' };
  const [stack = 'The test failed.'] = failureMessages;
  return { ...common, status, failure: toFailure({ message: stack.split(/\n\s+at /)[0], stack }) };
}
