import { toFailure } from '../../testing/suite-result.js';
import type { Failure, SuiteResult, TestResult } from '../../testing/types.js';
import { fullName, testsIn, type Task, type VitestError } from './vitest-api.js';

const TIMED_OUT = /(?:Test|Hook) timed out in|Worker \w+ emitted error|Worker exited|Timeout (?:starting|calling)/;

/** The result of one file. `unhandled` are the errors of the run that belong to no test. */
export function readVitestFile(
  file: Task | undefined,
  unhandled: readonly VitestError[],
  mindsObsoleteSnapshots: boolean,
): Omit<SuiteResult, 'durationMs'> {
  const tests = (file ? testsIn(file) : []).map(toTestResult);
  const unfinished = !file?.result || ['run', 'queued'].includes(file.result.state);
  const thrown = [...(file ? suiteErrors(file) : []), ...unhandled].find(
    ({ message }) => mindsObsoleteSnapshots || !message?.startsWith('Obsolete snapshots found'),
  );
  const missing = unfinished && file?.mode !== 'skip' ? toFailure('vitest gave no result for this file.') : undefined;
  const error = thrown ? describe(thrown) : missing;
  const messages = [error, ...tests.map(({ failure }) => failure)].map((failure) => failure?.message ?? '');
  return { tests, error, cutShort: messages.some((message) => TIMED_OUT.test(message)) };
}

export function withUnhandled<T extends Pick<SuiteResult, 'error'>>(result: T, [first]: readonly VitestError[]): T {
  return first && !result.error ? { ...result, error: describe(first) } : result;
}

function suiteErrors(task: Task): VitestError[] {
  return task.tasks ? [...(task.result?.errors ?? []), ...task.tasks.flatMap(suiteErrors)] : [];
}

function toTestResult(task: Task, index: number): TestResult {
  const { state, duration = 0, errors = [] } = task.result ?? {};
  const common = { index, name: fullName(task), durationMs: duration };
  if (state !== 'fail') return { ...common, status: state === 'pass' ? 'passed' : 'skipped' };
  return { ...common, status: 'failed', failure: describe(errors[0] ?? { message: 'The test failed.' }) };
}

function describe({ message, cause, stack, stacks, expected, actual }: VitestError): Failure {
  const compared = [expected, actual].some((value) => value !== undefined && value !== 'undefined');
  const values = compared ? `\nExpected: ${expected}\nReceived: ${actual}` : '';
  const because = cause?.message ? `\nCaused by: ${cause.message}` : '';
  // `stacks` has been through the source maps.
  const frames = stacks?.map(({ file, line, column }) => `    at ${file}:${line}:${column}`).join('\n');
  return toFailure({ message: `${message}${because}${values}`, stack: frames || stack });
}
