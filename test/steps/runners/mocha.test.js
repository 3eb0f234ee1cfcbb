import { manifest } from '../../support/project.js';
import { createRepo } from '../../support/repo.js';

const project = (script, files) =>
  createRepo({ 'package.json': manifest({ scripts: { test: script } }), ...files }).use('mocha');
const spec = (body) => `const assert = require('node:assert');\n${body}\n`;
const LOAN = 'exports.isOverdue = (days) => days > 14;\n';
const loanSpec = (days, expected) =>
  spec(`describe('loan', () => {
  it('after ${days} days', () => {
    assert.equal(require('../src/loan').isOverdue(${days}), ${expected});
  });
});`);

test('it runs the related files of those that its configuration names, with their set-up, and places a failure', () => {
  const repo = project('mocha --bail --watch', {
    '.mocharc.yml': 'spec: checks\nrecursive: true\nrequire: tools/env\nfile: tools/first.js\nignore: "**/off.js"\n',
    'tools/env.js': 'exports.mochaHooks = { beforeEach() { this.shelf = 7; } };\n',
    'tools/first.js': 'before(() => { global.branch = "north"; });\n',
    'src/loan.js': LOAN,
    'checks/deep/far.js': "it('far', () => require('fs').writeFileSync(process.env.MARK, ''));\n",
    'checks/off.js': "require('../src/loan');\nthrow new Error('left out');\n",
    'checks/loan.js': `${loanSpec(14, false)}
it('is set up', function () { assert.deepEqual([this.shelf, branch], [7, 'north']); });
it('is red', () => assert.equal(1, 2));\n`,
  });
  repo.env.MARK = repo.path('../ran');

  const outcome = repo.check('tests', { 'src/loan.js': LOAN.replace('14', '13') });
  expect(outcome.errors).toEqual(['test-failed checks/loan.js:4']);
  expect(outcome.warnings).toEqual(['already-failing checks/loan.js:9']);
  expect(outcome.findings[0].message).toMatch(/^"loan > after 14 days" failed: expected false, received true/);
  expect(repo.exists('../ran')).toBe(false);

  const hook = repo.baseline().check('tests', { 'tools/first.js': "before(() => { throw new Error('no desk'); });\n" });
  expect([hook.exitCode, hook.findings[0].message]).toEqual([1, expect.stringContaining('no desk')]);
});

test('code that breaks what --require loads is a failure of the tests, not of the tool', () => {
  const repo = project('mocha -r ./src/loan.js', { 'src/loan.js': LOAN, 'test/loan.js': loanSpec(14, false) });
  const outcome = repo.check('tests', { 'src/loan.js': `${LOAN}throw new Error('no shelf');\n` });
  expect([outcome.exitCode, outcome.findings[0].message]).toEqual([1, expect.stringContaining('no shelf')]);
});

test('a file that does not load, exits early, times out or throws late fails, and hides no other', () => {
  const outcome = project('mocha --timeout 300').check('tests', {
    'test/a-load.js': "describe('broken', () => {\n  throw new Error('no shelf');\n});\n",
    'test/b-exit.mjs': "describe('b', () => it('exits', () => process.exit(0)));\n",
    'test/c-fine.js': "describe('c', () => it('passes', () => {}));\n",
    'test/d-slow.js': "describe('d', () => {\n  it('hangs', (done) => {});\n});\n",
    'test/e-late.js': "describe('e', () => it('ends', () => {\n  setTimeout(() => assert.ok(), 50);\n}));\n",
  });
  expect(outcome.errors).toEqual([
    'test-failed test/a-load.js:2',
    'test-failed test/b-exit.mjs',
    'test-failed test/d-slow.js:2',
    'test-failed test/e-late.js:2',
  ]);
});

test("once the tests have passed, mocha's exit code has the last word", () => {
  const repo = project('mocha --require ./around.js', {
    'around.js': 'exports.mochaGlobalTeardown = () => {};\n',
    'test/a.js': "it('passes', () => {});\n",
  });
  const atExit = repo.check('tests', {
    'around.js': "process.on('exit', () => { throw new Error('never called'); });\n",
  });
  expect([atExit.exitCode, atExit.findings[0].message]).toEqual([1, expect.stringContaining('never called')]);

  const later = repo.check('tests', {
    'around.js': "exports.mochaGlobalTeardown = () => { throw new Error('locked'); };\n",
    'test/a.js': "it('passes', () => void process.on('exit', () => process.exit(0)));\n",
  });
  expect([repo.passes('test'), later.findings]).toEqual([true, []]);
  const exits = "it('passes', () => void process.on('exit', () => process.exit(4)));\n";
  expect(repo.check('tests', { 'around.js': '', 'test/a.js': exits }).errors).toEqual(['test-failed test/a.js']);
});

test('a test that needs an earlier file passes as in the whole run, and kills only what it notices', () => {
  const desk = (days) =>
    spec(`const shelf = require('../src/shelf');
it('is overdue', () => assert.deepEqual([${days}, 15].map(require('../src/loan').isOverdue), [shelf.isEmpty, true]));`);
  const repo = project('mocha', {
    'src/shelf.js': 'exports.isEmpty = true;\n',
    'test/a-fill.js': "it('fills', () => { require('../src/shelf').isEmpty = false; });\n",
  });
  repo.write({ 'src/loan.js': LOAN, 'test/b-desk.js': desk(3) });
  expect(repo.passes('test')).toBe(true);

  const weak = repo.check('tests,mutation');
  expect([weak.step('tests').status, weak.errors]).toEqual(['success', ['survived src/loan.js:1']]);
});

test('a mutant that only the last of many files notices is killed, without a process for each file', () => {
  const counted = (check) =>
    spec(`require('fs').appendFileSync(process.env.LOG, process.pid + ' ');
it('has a fee', () => assert.${check});`);
  const loose = Array.from({ length: 10 }, (_, at) => [
    `test/a${at}.js`,
    counted("ok(require('../src/loan').fee(3, 2))"),
  ]);
  const repo = project('mocha', {
    'src/loan.js': 'exports.fee = (days, rate) => days * rate;\n',
    ...Object.fromEntries(loose),
    'test/z.js': counted("equal(require('../src/loan').fee(3, 2), 6)"),
  });
  repo.env.LOG = repo.path('../processes');

  const outcome = repo.edit('src/loan.js', 'days * rate', 'rate * days').check('mutation');
  expect([outcome.step('mutation').status, outcome.errors]).toEqual(['success', []]);
  expect(new Set(repo.read('../processes').split(' ')).size).toBeLessThan(20);
});

test('mocha that is not installed is exit 2', () => {
  const repo = project('mocha').write({ 'node_modules/mocha': null });
  const outcome = repo.check('tests', { 'test/a.js': "it('passes', () => {});\n" });
  expect(outcome.exitCode).toBe(2);
  expect(outcome.errors).toEqual([expect.stringMatching(/uses mocha, but it is not installed/)]);
});
