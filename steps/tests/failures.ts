import { saysNotFound, type Failure, type Suite, type SuiteResult } from '../../lib/internal.js';

export interface SuiteRun {
  suite: Suite;
  result: SuiteResult;
}

export interface TestFailure extends Failure {
  suite: Suite;
  /** Undefined when the suite failed as a whole. */
  test: string | undefined;
}

export function failuresIn({ suite, result: { tests, error } }: SuiteRun): TestFailure[] {
  const failed = tests.flatMap(({ name, failure }) => (failure ? [{ ...failure, suite, test: name }] : []));
  return error ? [{ ...error, suite, test: undefined }, ...failed] : failed;
}

/** A test is known by its name. A suite that fails as a whole has only its message, less paths and numbers. */
export function identityOf({ test, message }: TestFailure): string {
  // The base's copy lacks output that was built after the change, which is no excuse for a wrong result.
  if (test !== undefined) return `${saysNotFound(message) ? 'missing' : 'test'} ${test}`;
  const lines = message.split('\n').filter((line) => line.trim() !== '' && !/^\s+at |^[\s>]*\d* *\|/.test(line));
  const gist = lines.slice(0, 8).join(' ');
  return `suite ${gist.replace(/(?:[A-Z]:|file:\/\/)?[\\/][^'"`:\n]*/g, '').replace(/\S*\.[cm]?[jt]sx?\b|\d+/g, '')}`;
}
