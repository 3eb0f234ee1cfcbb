import { errorsInOutput, testsInOutput } from '../../lib/testing/command/tests-in-output.ts';

// What each runner prints for one passing test and one failing test, less stack frames.
test.each([
  {
    runner: 'mocha',
    name: 'loan > late',
    output: '  .!\n\n  1 passing (7ms)\n  1 failing\n\n  1) loan\n       late:\n\n      Error: too soon\n',
  },
  {
    runner: 'jasmine',
    name: 'loan late',
    output: 'Failures:\n1) loan late\n  Message:\n    Error: too soon\n  Stack:\n\n2 specs, 1 failure\n',
  },
  {
    runner: 'jest',
    name: 'loan › late',
    output: '  ✕ late\n\n  ● loan › late\n\n    too soon\n\nTests:       1 failed, 1 passed, 2 total\n',
  },
  {
    runner: 'vitest',
    name: 'a.js > late',
    output: '      Tests  1 failed | 1 passed (2)\n\n FAIL  a.js > late\nError: too soon\n',
  },
  {
    runner: 'uvu',
    name: 'late',
    output: '✘ •   (1 / 2)\n\n   FAIL  loan  "late"\n    too soon\n\n  Total:     2\n  Passed:    1\n',
  },
  {
    runner: 'ava',
    name: 'late',
    output: '  ✔ early\n  ✘ [fail]: late Assertion failed\n  ─\n\n  late\n\n  Assertion failed: too soon\n',
  },
  {
    runner: 'tape',
    name: 'late > is equal',
    output: 'TAP version 13\n# early\nok 1 is equal\n# late\nnot ok 2 is equal\n  actual: too soon\n',
  },
  {
    runner: 'karma',
    name: 'loan late',
    output: 'Chrome Headless 120.0.0.0 (Linux x86_64) loan late FAILED\n\ttoo soon\nTOTAL: 1 FAILED, 1 SUCCESS\n',
  },
  {
    runner: 'node:test',
    name: 'late',
    output: '✔ early (1ms)\n✖ late (2.5ms)\n  Error: too soon\n',
  },
])('$runner', ({ name, output }) => {
  expect(testsInOutput(output)).toMatchObject([
    { name, status: 'failed', failure: { message: expect.stringContaining('too soon') } },
    { status: 'passed' },
  ]);
});

test("a linter's verdict and a test that is still to do are not failed tests", () => {
  expect(testsInOutput('✖ 3 problems (3 errors, 0 warnings)\nnot ok 1 - later # TODO\n')).toEqual([]);
});

test.each([
  ['esbuild', '✘ [ERROR] Could not resolve "./fee"\n\n    src/loan.ts:1:20:\n'],
  ["Angular's compiler", "✘ [ERROR] TS2322: Type 'string' is not assignable. [plugin angular-compiler]\n"],
  ['swc', "  × Expected ',', got 'fee'\n   ╭─[src/loan.ts:2:1]\n"],
  ['tsc', "src/loan.ts(2,3): error TS2322: Type 'string' is not assignable.\n"],
  ['jest', "FAIL test/loan.test.js\n  ● Test suite failed to run\n\n    Cannot find module './fee'\n"],
  ['vitest', " FAIL  loan.test.js [ loan.test.js ]\nError: Cannot find module './fee'\n"],
])('what %s says of code that does not load is an error, and names no test', (_, output) => {
  expect(testsInOutput(output)).toEqual([]);
  expect(errorsInOutput(output)).toHaveLength(1);
});
