import { saysNotFound, type RunFailure, type Suite, type SuiteResult } from '../../lib/internal.js';

/** What a pattern for failed tests may pick up from a compiler. It would excuse any other error in the same words. */
const COMPILER_LINE = /^\[ERROR\] |\berror TS\d+:|^\S+\.[cm]?[jt]sx?(?::\d+:\d+|\(\d+,\d+\)):? .*\berror\b/i;

/** Stands for a run as a whole, which can fail though none of its suites does. */
export const WHOLE_RUN: Suite = { file: undefined, variant: 'the whole run' };

export interface SuiteRun {
  suite: Suite;
  result: SuiteResult;
}

export interface TestFailure extends RunFailure {
  suite: Suite;
  /** Undefined when the suite failed as a whole. */
  test: string | undefined;
  /** The files that the suite looked for, where that is known. */
  sought?: readonly string[];
}

export function failuresIn({ suite, result: { tests, error, trace } }: SuiteRun): TestFailure[] {
  const common = { suite, sought: trace?.wholly };
  const failed = tests.flatMap(({ name, failure }): TestFailure[] => {
    if (!failure) return [];
    const isTest = suite.file !== undefined || !COMPILER_LINE.test(name);
    return [{ ...failure, ...common, ...(isTest ? { test: name } : { test: undefined, message: name }) }];
  });
  return error ? [{ ...error, ...common, test: undefined }, ...failed] : failed;
}

export function ofWholeRun(failures: readonly RunFailure[]): TestFailure[] {
  return failures.map((failure) => ({ ...failure, suite: WHOLE_RUN, test: undefined }));
}

export function hasPass({ tests }: SuiteResult): boolean {
  return tests.some(({ status }) => status === 'passed');
}

/** A test is known by its name. A suite that fails as a whole has only its message, less paths and numbers. */
export function identityOf({ test, message, file }: TestFailure): string {
  // The base's copy lacks output that was built after the change, which is no excuse for a wrong result.
  if (test !== undefined) return `${saysNotFound(message) ? 'missing' : 'test'} ${test}`;
  const lines = message.split('\n').filter((line) => line.trim() !== '' && !/^\s+at |^[\s>]*\d* *\|/.test(line));
  const gist = lines.slice(0, 8).join(' ');
  const words = gist.replace(/(?:[A-Z]:|file:\/\/)?[\\/][^'"`:\n]*/g, '').replace(/\S*\.[cm]?[jt]sx?\b|\d+/g, '');
  return `${file ?? 'suite'} ${words}`;
}
