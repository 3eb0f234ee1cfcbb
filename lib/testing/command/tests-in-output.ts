import type { TestResult } from '../types.js';

const MAX_DETAILS = 4000;
const DURATION = /\s+\(\d+(?:\.\d+)? ?m?s\)$|\s+# time=.*$/;
const SOME_PASSED = /^\s*(?:ok \d|[✓✔√] )|\b[1-9]\d* (?:tests? )?pass|\bpass(?:ed:)? +[1-9]|, [1-9]\d* SUCCESS$/im;
const JASMINE_SUMMARY = /^(\d+) specs?, (\d+) failure/m;

/** Compilers and bundlers head their errors with the marks that runners give to failed tests. */
const COMPILER_ERROR =
  /^ *(?:[✕✖✘×] (?:\[(?:ERROR|WARNING)\] .*|.*(?=\n\s*(?:╭─|,-)\[))|(?:\S+[(:]\d+[,:]\d+\)?:? (?:- )?)?error TS\d+: .*)$/gm;
const FILE_DID_NOT_LOAD = /^ ?FAIL +(?:\S+.*\n {2}● Test suite failed to run\s+|.* \[ .* \]\n).*$/gm;

/** How each runner heads a failed test. The first group is its name, and what follows is the reason. */
const FAILURE_HEADINGS = {
  mocha: /^ {2}\d+\) ((?:.+\n(?= {7})){0,12}?.+):$/gm,
  jasmine: /^\d+\) (.*)\n {2}Message:$/gm,
  jest: /^ {2}● (?!Console$|Test suite failed to run$)(.*)$/gm,
  vitest: /^ FAIL {2}(.* > .*)$/gm,
  uvu: /^ +FAIL {2}(?:.* {2})?"(.*)"$/gm,
  ava: /^(?: {2}─)?\n\n {2}(\S.*)\n\n(?= {2}\S+:\d+$| {2}(?:Assertion failed|Error thrown|Rejected promise|Difference|Test finished))/gm,
  karma: /^\w[\w ]* [\d.]+ \([^)]+\) (.+) FAILED$/gm,
  tap: /^ *not ok \d+ (?:- )?(?!.*# (?:SKIP|TODO)\b)(.*)$/gim,
  marked: /^ *[✕✖✘×] (?:\[fail\]: )?(?!failing tests:$|\d+ problems?\b)(\S.*)$/gm,
};

/** The failed tests that a command's output names. One more result stands for all that passed. */
export function testsInOutput(output: string): TestResult[] {
  const text = tidied(output).replace(COMPILER_ERROR, '');
  const [, specs, failures] = JASMINE_SUMMARY.exec(text) ?? [];
  const somePassed = SOME_PASSED.test(text) || Number(specs) > Number(failures);
  const tests = [...failedIn(text), ...(somePassed ? [{ name: '', status: 'passed' as const }] : [])];
  return tests.map((test, index) => ({ ...test, index, durationMs: 0 }));
}

/** What failed outside any test, which an old failure of a test must not excuse. */
export function errorsInOutput(output: string): string[] {
  const text = tidied(output);
  return [...new Set([COMPILER_ERROR, FILE_DID_NOT_LOAD].flatMap((pattern) => text.match(pattern) ?? []))];
}

function tidied(output: string): string {
  return output.replace(/\r\n/g, '\n').replace(/^(.{500}).+$/gm, '$1');
}

function failedIn(text: string): Omit<TestResult, 'index' | 'durationMs'>[] {
  for (const [runner, heading] of Object.entries(FAILURE_HEADINGS)) {
    // Jest says it all twice when many files ran.
    const found = [...(text.split('\nSummary of all failing tests\n').at(-1) ?? '').matchAll(heading)];
    if (found.length === 0) continue;
    return found.map(({ 0: whole, 1: title = '', index, input }, at) => {
      const end = Math.min(found[at + 1]?.index ?? Infinity, index + MAX_DETAILS);
      const stack = unindented(input.slice(index + whole.length, end));
      const own = title
        .replace(/\s*\n\s*/g, ' > ')
        .replace(DURATION, '')
        .trim();
      const name = runner === 'tap' ? withTapeTest(own, input.slice(0, index)) : own;
      return { name, status: 'failed', failure: { message: stack.split(/\n\s+(?:at:?|❯|Stack:)\s/)[0] ?? '', stack } };
    });
  }
  return [];
}

function unindented(text: string): string {
  const indent = /^ *(?=\S)/m.exec(text)?.[0] ?? '';
  return text.replaceAll(`\n${indent}`, '\n').trim();
}

/** Tape names each assertion, often just "should be equal", and the test in a comment above. */
function withTapeTest(assertion: string, before: string): string {
  const [, test] = /^\n# (?!Subtest)(.+)/.exec(before.slice(before.lastIndexOf('\n# '))) ?? [];
  return test === undefined ? assertion : `${test} > ${assertion}`;
}
