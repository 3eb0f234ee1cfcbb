import { JEST, LOAN, VITEST, jestConfig, loanTest, manifest, tsconfig } from '../support/project.js';
import { createRepo } from '../support/repo.js';

const mutate = (repo, files) => repo.stage(files).verify('mutate', '--staged');
const WEAK = { 'src/loan.ts': LOAN, 'test/loan.test.ts': loanTest(3) };
const SURVIVOR = ['survived src/loan.ts:2'];
const withSteps = (...statements) => loanTest(3).replace('() => {', `async () => {\n${statements.join('\n')}`);

const ESM_JEST = {
  'package.json': manifest({ type: 'module', scripts: { test: 'NODE_OPTIONS=--experimental-vm-modules jest' } }),
  'jest.config.cjs': jestConfig({ extensionsToTreatAsEsm: ['.ts'] }),
};
const TS_JEST = {
  ...JEST,
  'jest.config.js': "module.exports = { preset: 'ts-jest' };\n",
  'tsconfig.json': tsconfig(
    { module: 'commonjs', noEmit: false, types: ['jest'], rootDir: '.', ignoreDeprecations: '6.0' },
    { include: ['src', 'test'] },
  ),
};
const project = (testEnvironment, testMatch) => ({
  displayName: testEnvironment,
  testEnvironment,
  testMatch,
  transform: { '\\.ts$': '@swc/jest' },
});
const PROJECTS = {
  ...JEST,
  'jest.config.js': jestConfig({ projects: [project('node', ['**/none/*']), project('jsdom', ['**/test/*'])] }),
};

test.each([
  ['jest with ES modules', ESM_JEST],
  ['ts-jest', TS_JEST],
  ['jest with projects and jsdom', PROJECTS],
  ['vitest', VITEST],
])('%s: a survivor blocks a real commit until a test kills it', (_, runner) => {
  const repo = createRepo(runner).hook('tests,mutation');
  expect(repo.stage(WEAK).commit().findings).toMatchObject([
    {
      rule: 'survived',
      file: 'src/loan.ts',
      line: 2,
      column: 10,
      message: 'Tests still pass when `days > 14` becomes `days >= 14`. Reached with days = 3 and 15; never 14.',
      hint: expect.stringMatching(/boundary to test\/loan\.test\.ts/),
    },
  ]);
  const fixed = repo.stage({ 'test/loan.test.ts': loanTest(14) }).commit();
  expect([fixed.exitCode, fixed.step('mutation').notes]).toEqual([0, ['5 of 5 mutants killed.']]);
});

test.each([
  ['node:test', { 'package.json': manifest({ scripts: { test: 'node --test' } }) }],
  [
    'a command',
    { 'verify.config.json': { tests: { runner: 'command', command: [process.execPath, 'loan.test.js'] } } },
  ],
])('%s gets a process for each mutant', (_, runner) => {
  const outcome = mutate(createRepo(runner), {
    'loan.js':
      'exports.isOverdue = function (days) {\n  return days > 14;\n};\nexports.fee = function (days) {\n  return days * 2;\n};\n',
    'loan.test.js':
      "require('node:test')('loan', () => require('assert').deepEqual([3, 15].map(require('./loan').isOverdue), [false, true]));\n",
  });
  expect(outcome.errors).toEqual(['survived loan.js:2', 'uncovered loan.js:4']);
});

describe.each([
  ['jest', JEST],
  ['vitest', VITEST],
])('with %s, no kill comes from', (_, runner) => {
  test('a test that is red anyway, or that needs a test which was left out', () => {
    const tests = `import { isOverdue } from '../src/loan';
let isOpen = false;
test('opens the library', async () => {
  await new Promise((done) => setTimeout(done, 150));
  isOpen = true;
});
test('red', () => expect(isOverdue(14)).toBe('never'));
test('loans', () => expect([isOpen, isOverdue(3), isOverdue(15)]).toEqual([true, false, true]));
`;
    expect(mutate(createRepo(runner), { ...WEAK, 'test/loan.test.ts': tests }).errors).toEqual(SURVIVOR);
  });

  test('what an earlier run left in the process', () => {
    const tests = withSteps(
      "const { constants } = await import('node:os');",
      'constants.visits = (constants.visits ?? 0) + 1;',
      'expect(constants.visits).toBe(1);',
    );
    expect(mutate(createRepo(runner), { ...WEAK, 'test/loan.test.ts': tests }).errors).toEqual(SURVIVOR);
  });

  test('two runs that share a file', () => {
    const tests = withSteps(
      "const fs = await import('node:fs');",
      "fs.mkdirSync('lock');",
      'await new Promise((done) => setTimeout(done, 100));',
      "fs.rmdirSync('lock');",
    );
    expect(mutate(createRepo(runner), { ...WEAK, 'test/loan.test.ts': tests }).errors).toEqual(SURVIVOR);
  });
});

test.each([
  ['jest', JEST],
  [
    'vitest in a vm pool',
    { ...VITEST, 'vitest.config.js': "export default { test: { globals: true, pool: 'vmThreads' } };\n" },
  ],
])('with %s, a kill counts beside a red namesake, and after an earlier test loaded the code', (_, runner) => {
  const outcome = mutate(createRepo(runner), {
    'src/shelf.js': "export const shelf = 'A';\n",
    'shelf.test.js': `test('shelf', async () => expect(await import('./src/shelf')).toBe('never'));
test('shelf', async () => {
  await new Promise((done) => setTimeout(done, 150));
  expect((await import('./src/shelf')).shelf).toBe('A');
});\n`,
  });
  expect(outcome.step('mutation')).toMatchObject({ status: 'success', notes: ['1 of 1 mutants killed.'] });
});

test('a value that one test caches and a later one checks is killed', () => {
  const outcome = mutate(createRepo(JEST), {
    'src/shelf.js': "let shelf;\nexports.shelf = () => (shelf ??= 'A');\n",
    'shelf.test.js': `const { shelf } = require('./src/shelf');
test('fills the cache', () => void shelf());
test('reads it', async () => {
  await new Promise((done) => setTimeout(done, 150));
  expect(shelf()).toBe('A');
});\n`,
  });
  expect(outcome.step('mutation')).toMatchObject({ status: 'success', notes: ['3 of 3 mutants killed.'] });
});

test('a script is built as it is and once for all mutants, without its linter, and a missed threshold kills none', () => {
  const scripts = { pretest: 'eslint . && npm run build', build: 'node build.js', test: 'node test/run.js' };
  const repo = createRepo({
    'package.json': manifest({ scripts }),
    'build.js':
      "fs = require('fs');\nfs.cpSync('src', 'dist', { recursive: true });\nfs.appendFileSync(process.env.LOG, 'built');\n",
    'test/run.js': `const { shelf, floor } = require('../dist/place');
require('assert').ok(shelf);
if (!floor) process.exitCode = Number(!console.log('ERROR: Coverage for lines (90%) does not meet global threshold (100%)'));\n`,
  });
  repo.env.LOG = repo.path('../builds.log');
  const outcome = mutate(repo, { 'src/place.js': "exports.shelf = 'A';\nexports.floor = 'B';\n" });
  expect([outcome.errors, repo.read('../builds.log')]).toEqual([['survived src/place.js:2'], 'builtbuilt']);
});

test('a function that is sent elsewhere as text is named, and blocks nothing', () => {
  const outcome = mutate(createRepo(JEST), {
    'src/remote.js': `const fee = (days) => days * 2;
exports.remoteFee = (days) => require('node:vm').runInNewContext(\`(\${fee})(\${days})\`);\n`,
    'remote.test.js': "test('fee', () => expect(require('./src/remote').remoteFee(3)).toBe(6));\n",
  });
  expect([outcome.exitCode, outcome.report.unchecked]).toEqual([
    0,
    [{ what: 'src/remote.js', why: expect.stringMatching(/remote\.test\.js: it fails on instrumented code/) }],
  ]);
});

test('a distant test that cannot bear instrumented code still passes the tests step', () => {
  const distant = (body) => `import { isOverdue } from '../src';\ntest('distant', async () => {\n${body}\n});\n`;
  const repo = createRepo({
    ...JEST,
    'jest.config.js': jestConfig({ maxWorkers: 1 }),
    'src/index.ts': "export * from './loan';\n",
    'src/loan.ts': LOAN.replace('>', '>='),
    // Holds the only worker until the mutants have been planned.
    'test/a.test.ts': distant(
      'await new Promise((done) => setTimeout(done, 1500));\nexpect(isOverdue(15)).toBe(true);',
    ),
    'test/b.test.ts': distant('expect(String(isOverdue)).toMatch(/^function isOverdue\\(days\\) {\\s+return days/);'),
    'test/c.test.ts': distant('expect([isOverdue(14), isOverdue(15)]).toEqual([false, true]);'),
  });
  const outcome = repo.check('tests,mutation', { 'src/loan.ts': LOAN });
  expect([outcome.findings, outcome.step('mutation').notes]).toEqual([[], ['4 of 4 mutants killed.']]);
});

test('no kill comes from a port that an earlier run left open', () => {
  const repo = createRepo(JEST);
  const port = 20_000 + (process.pid % 10_000);
  const listen = `await new Promise((done, fail) => require('net').createServer().on('error', fail).listen(${port}, '127.0.0.1', done));`;
  const loan = 'export function isOverdue(days: number): boolean {\n  return `${days}`.trim().length === 2;\n}\n';
  repo.baseline({ 'src/loan.ts': loan.replace('.trim()', '') });
  expect(mutate(repo, { 'src/loan.ts': loan, 'test/loan.test.ts': withSteps(listen) }).errors).toEqual(SURVIVOR);
});

test('no kill comes from one slow run', () => {
  const repo = createRepo(JEST);
  repo.env.STALLED = repo.path('../stalled');
  // Only the survivor takes this branch, and only the first time; the marker is written behind the probe's back.
  const stall = `if (isOverdue(14) && !isOverdue(3) && !require('fs').existsSync(process.env.STALLED)) {
    require('fs').writeFileSync(process.env.STALLED, '');
    await new Promise((done) => setTimeout(done, 20_000));
  }`;
  expect(mutate(repo, { ...WEAK, 'test/loan.test.ts': withSteps(stall) }).errors).toEqual(SURVIVOR);
  expect(repo.exists('../stalled')).toBe(true);
});

test('endless loops, exits and unawaited rejections are kills, and later mutants are still judged', () => {
  const outcome = mutate(createRepo(JEST), {
    ...WEAK,
    'src/count.js': 'exports.count = function (to) {\n  let n = 0;\n  while (n !== to) n++;\n  return n;\n};\n',
    'src/exit.js': 'exports.check = function (isFine) {\n  if (!isFine) process.exit(0);\n  return 1;\n};\n',
    'src/later.js': 'exports.later = (n) => Promise.resolve(n + 1);\n',
    'test/odd.test.js': `test('counts', () => expect(require('../src/count').count(3)).toBe(3));
test('stays', () => expect(require('../src/exit').check(true)).toBe(1));
test('later', () => void require('../src/later').later(1).then((n) => expect(n).toBe(2)));
`,
  });
  expect(outcome.findings.map(({ file, message }) => `${file} ${message}`)).toEqual([
    'src/exit.js Tests still pass when `!isFine` becomes `false`.',
    expect.stringMatching(/^src\/loan.ts Tests still pass when `days > 14` becomes `days >= 14`/),
  ]);
});

test('a loop that never ends outside the mutated code is a kill', () => {
  const wait = 'exports.wait = (isReady) => {\n  while (!isReady);\n  return 1;\n};\n';
  const repo = createRepo({ ...JEST, 'src/wait.js': wait });
  const outcome = mutate(repo, {
    'src/ready.js': 'exports.isReady = true;\n',
    'wait.test.js':
      "test('waits', () => expect(require('./src/wait').wait(require('./src/ready').isReady)).toBe(1));\n",
  });
  expect(outcome.step('mutation')).toMatchObject({ status: 'success', notes: ['1 of 1 mutants killed.'] });
});

test('only tests that reach a mutant run, and after a new test only its file runs again', () => {
  const repo = createRepo(JEST);
  repo.env.LOG = repo.path('../runs.log');
  const log = (name) => `require('fs').appendFileSync(process.env.LOG, '${name} ');`;
  const runs = (name) =>
    repo
      .read('../runs.log')
      .split(' ')
      .filter((entry) => entry === name).length;
  const unrelated = `test('unrelated', () => { ${log('unrelated')} });\n`;
  expect(mutate(repo, { ...WEAK, 'test/loan.test.ts': withSteps(log('weak')) + unrelated }).errors).toEqual(SURVIVOR);
  expect(runs('unrelated')).toBe(1);
  const before = runs('weak');
  expect(mutate(repo, { 'test/edge.test.ts': loanTest(14) }).errors).toEqual([]);
  expect(runs('weak')).toBe(before);
});

test('code that jest tests run in a child process is mutated there', () => {
  const outcome = mutate(createRepo(JEST), {
    'cli.js': 'process.stdout.write(String(Math.abs(process.argv[2] - 1) + 1));\n',
    'cli.test.js': `const { execFileSync } = require('node:child_process');
test('echoes', () => expect(String(execFileSync(process.execPath, ['cli.js', '0']))).toBe('2'));\n`,
  });
  expect([outcome.errors, outcome.step('mutation').notes]).toEqual([['survived cli.js:1'], ['1 of 2 mutants killed.']]);
});

test('tests that cannot load are exit 2, not uncovered code', () => {
  const outcome = mutate(createRepo(JEST), {
    ...WEAK,
    'test/loan.test.ts': `${loanTest()}throw new Error('no shelf');`,
  });
  expect([outcome.exitCode, outcome.errors]).toEqual([2, [expect.stringMatching(/cannot run: no shelf/)]]);
});

test('new constants that no test loads are named, while a number among them blocks', () => {
  const repo = createRepo({
    'package.json': { scripts: { test: 'node --test' } },
    'a.test.js': "require('node:test')('a', () => {});\n",
  });

  const outcome = mutate(repo, {
    'names.js': "exports.kinds = ['loan', 'fine'];\n",
    'rates.js': 'exports.rate = 20;\n',
  });

  expect([outcome.errors, outcome.report.unchecked.map(({ what }) => what)]).toEqual([
    ['uncovered rates.js:1'],
    ['names.js'],
  ]);
});

test('taking a guard away blocks until a test shows what now gets through', () => {
  const lend = (...guards) => `exports.lend = (book) => {\n${guards.join('')}return book.id\n}\n`;
  const [isOut, isRare] = ['if (book.isOut || book.isLost) return 0\n', "if (book.isRare) throw new Error('No.')\n"];
  const tests = (rows) =>
    `test.each(${JSON.stringify(rows)})('lends', (book, id) => expect(require('./lend').lend(book)).toBe(id));\n`;
  const rows = [
    [{ id: 1 }, 1],
    [{ id: 1, isOut: true }, 0],
  ];
  const between = 'exports.last = book\n';
  const repo = createRepo({ ...JEST, 'lend.js': lend(isOut, between, isRare), 'lend.test.js': tests(rows) });

  const weak = mutate(repo, { 'lend.js': lend(isOut.replace(' || book.isLost', ''), between) });
  const pinned = mutate(repo, { 'lend.test.js': tests([...rows, [{ id: 2, isLost: true, isRare: true }, 2]]) });

  expect(weak.findings.map(({ message }) => message)).toEqual([
    'Tests still pass when `book.isOut` becomes `book.isOut || book.isLost`.',
    "Tests still pass when `if (book.isRare) throw new Error('No.')` is put back.",
  ]);
  expect(pinned.findings).toEqual([]);
});

test('a list that may as well be empty is one finding, and otherwise each entry that may go is', () => {
  const roles = (assertion) => ({
    'roles.js': "exports.staff = [\n  'clerk',\n  'curator',\n];\n",
    'roles.test.js': `test('staff', () => expect(require('./roles').staff).${assertion});\n`,
  });
  const repo = createRepo(JEST);

  expect(mutate(repo, roles('toBeDefined()')).errors).toEqual(['survived roles.js:1']);
  expect(mutate(repo, roles("toContain('clerk')")).errors).toEqual(['survived roles.js:3']);
});

test.each([
  ['jest', JEST],
  ['vitest', VITEST],
])('with %s, confirming a kill by tests that write files repeats none after the one that failed', (_, runner) => {
  const repo = createRepo(runner);
  repo.env.LOG = repo.path('../runs.log');
  const later = `test('later', async () => {
  (await import('node:fs')).appendFileSync(process.env.LOG, 'later ');
  expect(isOverdue(3)).toBe(false);
});
`;

  const outcome = mutate(repo, { ...WEAK, 'test/loan.test.ts': loanTest(14) + later });

  expect([outcome.step('mutation').notes, repo.read('../runs.log')]).toEqual([['5 of 5 mutants killed.'], 'later ']);
});
