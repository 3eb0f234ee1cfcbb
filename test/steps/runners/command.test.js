import fs from 'node:fs';
import { manifest } from '../../support/project.js';
import { createRepo } from '../../support/repo.js';

const scripted = (test) => ({ 'package.json': manifest({ scripts: { test } }) });
const messages = ({ findings }) => findings.map(({ rule, message }) => `${rule} ${message}`);

function withProgram(repo, name, code) {
  fs.writeFileSync(repo.path(`node_modules/.bin/${name}`), `#!/usr/bin/env node\n${code}\n`, { mode: 0o755 });
  return repo;
}

/** Prints the lines of results.txt as TAP, and stops at the first failure if it is told to. */
const TAP = `for (const line of require('fs').readFileSync('results.txt', 'utf8').split('\\n')) {
  console.log(line);
  if (/^not ok|error TS/.test(line)) process.exitCode = 1;
  if (process.exitCode && process.argv.includes('-b')) break;
}`;

test('an old failure hides neither a new one behind --bail, nor a compiler error', () => {
  const repo = createRepo({ ...scripted('SHELF=7 tap -b test'), 'results.txt': 'ok 1 - due\nnot ok 2 - old' });
  withProgram(repo, 'tap', TAP);

  const failed = repo.check('tests', { 'results.txt': 'ok 1 - due\nnot ok 2 - old\nnot ok 3 - new' });
  expect(messages(failed)).toEqual([
    expect.stringMatching(/^test-failed "new"/),
    expect.stringMatching(/^already-failing "old"/),
  ]);

  const uncompiled = repo.check('tests', { 'results.txt': 'ok 1 - due\nnot ok 2 - old\na.ts(1,1): error TS2304: fee' });
  expect(messages(uncompiled)[0]).toMatch(/^test-failed .*error TS2304/);
});

test('a quote from the end of the output holds no piece of the private path', () => {
  const repo = createRepo(scripted('tap'));
  withProgram(
    repo,
    'tap',
    "console.log(process.cwd().split(' ')[0], 'x'.repeat(100), 'no luck'); process.exitCode = 1;",
  );

  const failed = repo.check('tests', { 'fee.js': 'exports.daily = 2;\n' });

  expect(messages(failed)).toEqual([expect.stringMatching(/exited with 1: x+ no luck/)]);
});

test('a runner that exits before its summary has not passed, and one that is missing is exit 2', () => {
  const repo = createRepo(scripted('jasmine')).write({ 'fee.js': 'exports.daily = 2;\n' });
  const missing = repo.check('tests');
  expect([missing.exitCode, missing.errors]).toEqual([2, [expect.stringContaining('jasmine, which is not installed')]]);

  withProgram(repo, 'jasmine', "require(process.cwd() + '/fee');\nconsole.log('1 spec, 0 failures');").baseline();
  const early = repo.check('tests', { 'fee.js': 'process.exit(0);\n' });
  expect([early.exitCode, early.findings[0].message]).toEqual([1, expect.stringContaining('before its tests had')]);
});

test("a coverage wrapper's threshold counts in gate alone", () => {
  const wrapper = `require('child_process').execSync(process.argv.slice(3).join(' '), { stdio: 'inherit' });
console.error('ERROR: Coverage for lines (50%) does not meet global threshold (100%)');
process.exit(1);`;
  const repo = withProgram(createRepo(scripted('nyc --check-coverage node --test')), 'nyc', wrapper);

  expect(repo.check('tests', { 'a.test.js': "require('node:test')('fine', () => {});\n" }).exitCode).toBe(0);
  expect(messages(repo.verify('gate', '--only', 'tests'))).toEqual([
    expect.stringMatching(/^test-failed .*missed its coverage threshold: ERROR: Coverage for lines/),
  ]);
});

test('node:test with a flag of its parent process runs as written', () => {
  const repo = createRepo(scripted('node --test --test-timeout=300'));
  const slow = "require('node:test')('slow', () => new Promise((done) => setTimeout(done, 5000)));\n";
  expect(repo.check('tests', { 'slow.test.js': slow }).exitCode).toBe(1);
});

test('node:test gives the verdict of `node --test`, and only where Node itself gets that flag', () => {
  const knows = "require('node:test')('knows', () => require('node:assert').ok(process.env.NODE_TEST_CONTEXT));\n";
  const repo = createRepo({ ...scripted('node --test a.test.js b.test.js'), 'a.test.js': '', 'b.test.js': knows });
  expect(repo.check('tests', { 'a.test.js': knows }).findings).toEqual([]);
  expect(repo.check('tests', { 'b.test.js': null }).exitCode).toBe(repo.passes('test') ? 0 : 1);

  repo.baseline({ ...scripted('node run.js --test'), 'run.js': '' });
  expect(repo.check('tests', { 'run.js': "process.exit(process.argv[2] === '--test' ? 1 : 0);\n" }).exitCode).toBe(1);
});
