import fc from 'fast-check';
import { readJunit } from '../../../lib/tools/bun/read-junit.ts';
import { LOAN, loanTest, manifest } from '../../support/project.js';
import { createRepo } from '../../support/repo.js';

const withImports = (body) => `import { describe, expect, test } from 'bun:test';\n${body}`;

test('with no script, it runs the related files, places a failure and tries mutants', () => {
  const repo = createRepo({
    'bun.lock': '{}\n',
    'test/far.test.ts': withImports("test('far', () => Bun.write(process.env.MARK, ''));\n"),
  }).use('bun');
  repo.env.MARK = repo.path('../ran');

  const failed = repo.check('tests', { 'src/loan.ts': LOAN, 'test/loan.test.ts': withImports(loanTest(15)) });
  expect(failed.errors).toEqual([expect.stringMatching(/^test-failed test\/loan.test.ts:[45]$/)]);
  expect(failed.findings[0].message).toMatch(
    /^"a loan is fine until its last day" failed: expected false, received true/,
  );

  const weak = repo.check('tests,mutation', { 'test/loan.test.ts': withImports(loanTest(3)) });
  expect(new Set(weak.errors)).toEqual(new Set(['survived src/loan.ts:2']));
  expect(repo.check('tests,mutation', { 'test/loan.test.ts': withImports(loanTest()) }).exitCode).toBe(0);
  expect(repo.exists('../ran')).toBe(false);
});

test("the script's filters and bunfig.toml apply, and no file hides another", () => {
  const repo = createRepo({
    'package.json': manifest({ scripts: { test: 'bun test --bail unit' } }),
    'bunfig.toml': '[test]\npreload = ["./setup.ts"]\ncoverage = true\ncoverageThreshold = 1\n',
    'setup.ts': 'globalThis.days = 14;\nexport const unused = () => 1;\n',
    'unit/days.test.ts': withImports("test('days', () => expect(days).toBe(14));\n"),
  }).use('bun');

  const outcome = repo.check('tests', {
    'live/red.test.ts': withImports("test('red', () => expect(1).toBe(2));\n"),
    'unit/empty.test.ts': 'export {};\n',
    'unit/exit.test.ts': withImports("test('exits', () => process.exit(0));\n"),
    'unit/load.test.ts': "import './absent';\n",
    'unit/snapshot.test.ts': withImports("test('snapshot', () => expect(1).toMatchSnapshot());\n"),
  });
  expect(outcome.errors).toEqual([
    'test-failed unit/exit.test.ts',
    'test-failed unit/load.test.ts',
    'test-failed unit/snapshot.test.ts:2',
  ]);

  repo.baseline({ 'unit/exit.test.ts': null });
  const setUp = repo.check('tests', { 'setup.ts': 'globalThis.days = 7;\n' });
  expect(setUp.errors).toEqual(['test-failed unit/days.test.ts:2']);

  repo.baseline({ 'bunfig.toml': null });
  const code = repo.check('tests', {
    'unit/code.test.ts': withImports("test('sets', () => { process.exitCode = 3; });\n"),
  });
  expect(code.errors).toEqual(['test-failed unit/code.test.ts']);
});

test('bun that is not installed is exit 2, with a remedy', () => {
  const repo = createRepo({ 'bun.lock': '{}\n' });
  repo.env.PATH = repo.env.PATH.replace(/[^:]*(?:node_modules|bun)[^:]*:?/g, '');
  const outcome = repo.check('tests', { 'a.test.ts': withImports("test('a', () => {});\n") });
  expect([outcome.exitCode, outcome.findings[0].hint]).toEqual([2, expect.stringContaining('Install it')]);
});

test('any name of a test survives the report', () => {
  const escaped = (text) => text.replace(/[<>&"\n]/g, (character) => `&#${character.charCodeAt(0)};`);
  const property = fc.property(fc.string(), fc.string(), (group, name) => {
    const cases = `<testsuite name="${escaped(group)}"><testcase name="${escaped(name)}" /></testsuite>`;
    const { tests } = readJunit(`<testsuite name="a.test.ts">${cases}</testsuite>`, '').get('a.test.ts');
    expect(tests).toMatchObject([{ name: `${group} > ${name}`, status: 'passed' }]);
  });
  fc.assert(property, { seed: 1 });
});

test('where the report gives no reason, as in older versions, the output does', () => {
  const xml =
    '<testsuite name="a.test.ts"><testcase name="late"><failure type="AssertionError" /></testcase></testsuite>';
  const output = `a.test.ts:\n(pass) early\n2 | late();\n    ^\nerror: too soon\n      at a.test.ts:2:1\n(fail) late [1ms]

b.test.ts:\n\n# Unhandled error between tests\n----------\nerror: no shelf\n----------\n`;
  const files = readJunit(xml, output);
  expect(files.get('a.test.ts').tests[0].failure.message).toBe('too soon');
  expect(files.get('b.test.ts').error.message).toBe('no shelf');
});
