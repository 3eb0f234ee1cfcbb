import fs from 'node:fs';
import { JEST, LOAN, VITEST, jestConfig, loanTest, manifest } from '../support/project.js';
import { createRepo, PACKAGE_ROOT } from '../support/repo.js';

const LIBRARY = { 'src/loan.ts': LOAN, 'test/loan.test.ts': loanTest() };
const passing = (name) => `test('${name}', () => expect(1 + 1).toBe(2));\n`;
const breakLoan = (repo) => repo.edit('src/loan.ts', '> 14', '> 13');
const touchLoan = (repo) => repo.edit('src/loan.ts', 'days > 14', '14 < days');

describe.each([
  ['jest', JEST],
  ['vitest', VITEST],
])('%s', (_, runner) => {
  test('runs the related tests only, and says where and how one fails', () => {
    const repo = createRepo({ ...runner, ...LIBRARY, 'test/other.test.ts': passing('other') });
    const outcome = breakLoan(repo).check('tests');
    expect([outcome.exitCode, outcome.step('tests').filesChecked]).toEqual([1, 1]);
    expect(outcome.errors).toEqual(['test-failed test/loan.test.ts:4']);
    expect(outcome.findings[0].message).toMatch(
      /^"a loan is fine until its last day" failed: expected false, received true/,
    );
  });

  test('an old failure does not block after a rename, but its copy does', () => {
    const red = "test('red', () => expect(1).toBe(2));\n";
    const repo = createRepo({ ...runner, ...LIBRARY, 'test/loan.test.ts': loanTest() + red });
    const moved = repo.check('tests', { 'test/loan.test.ts': null, 'test/due.test.ts': `\n${loanTest()}${red}` });
    expect([moved.errors, moved.warnings]).toEqual([[], ['already-failing test/due.test.ts:11']]);
    expect(repo.check('tests', { 'test/due.test.ts': loanTest() + red + red }).errors).toEqual([
      'test-failed test/due.test.ts:11',
    ]);
  });

  test('a missing snapshot, an early exit and an unawaited rejection all fail', () => {
    const repo = createRepo(runner);
    const outcome = repo.check('tests', {
      'test/exit.test.js': "test('exits', () => process.exit(0));\n",
      'test/reject.test.js': "test('rejects', () => void Promise.reject(new Error('late')));\n",
      'test/snapshot.test.js': "test('snapshot', () => expect(1).toMatchSnapshot());\n",
    });
    expect([...new Set(outcome.findings.map(({ file }) => file))]).toEqual([
      'test/exit.test.js',
      'test/reject.test.js',
      'test/snapshot.test.js',
    ]);
    expect([outcome.exitCode, repo.git('status', '--porcelain', '--ignored', 'test/__snapshots__')]).toEqual([1, '']);
  });
});

test('a file that no test imports widens the run, and the report says why', () => {
  const reads = "test('fee', () => expect(require('fs').readFileSync('data/fee.txt', 'utf8')).toBe('2'));\n";
  const repo = createRepo({ ...JEST, ...LIBRARY, 'data/fee.txt': '2', 'test/fee.test.js': reads });
  const outcome = repo.check('tests', { 'data/fee.txt': '3' });
  expect(outcome.errors).toEqual(['test-failed test/fee.test.js:1']);
  expect(outcome.step('tests').notes).toEqual(['Widened to every test of the project: no test imports data/fee.txt.']);
});

test('tests that reach code through set-up, a computed path or another process are run', () => {
  const repo = createRepo({
    ...JEST,
    'jest.config.js': jestConfig({ roots: ['test'], setupFiles: ['./test/setup.js'] }),
    'src/fee.js': 'module.exports = 2;\n',
    'src/days.js': 'module.exports = 14;\n',
    'test/setup.js': "globalThis.days = require('../src/days');\n",
    'test/direct.test.js':
      "test('direct', () => expect(require('../src/fee') + require('../src/days')).toBeDefined());\n",
    'test/days.test.js': "test('days', () => expect(days).toBe(14));\n",
    'test/computed.test.js':
      "const name = process.env.NONE ?? '../src/fee';\ntest('fee', () => expect(require(name)).toBe(2));\n",
    'test/spawn.test.js': `const { execFileSync } = require('node:child_process');
test('fee', () => expect(String(execFileSync(process.execPath, ['-p', 'require("./src/fee")']))).toBe('2\\n'));\n`,
  });
  expect(repo.check('tests', { 'src/fee.js': 'module.exports = 3;\n' }).errors).toEqual([
    'test-failed test/computed.test.js:2',
    'test-failed test/spawn.test.js:2',
  ]);
  expect(repo.baseline().check('tests', { 'src/days.js': 'module.exports = 7;\n' }).errors).toEqual([
    'test-failed test/days.test.js:1',
  ]);
});

test("the test script's environment and flags apply, and global hooks run once", () => {
  const repo = createRepo({
    'package.json': manifest({
      scripts: { test: 'eslint . && npm run unit', unit: 'cross-env BRANCH=north jest -c config/unit.js --coverage' },
    }),
    'config/unit.js':
      "module.exports = { rootDir: '..', globalSetup: './config/up.js', globalTeardown: './config/down.js', coverageThreshold: { global: { lines: 100 } } };\n",
    'config/up.js':
      "module.exports = () => { process.env.SHELF = '7'; require('fs').appendFileSync(process.env.LOG, 'up '); };\n",
    'config/down.js': "module.exports = () => require('fs').appendFileSync(process.env.LOG, 'down');\n",
  });
  repo.env.LOG = repo.path('../hooks.log');
  const source = "test('env', () => expect([process.env.BRANCH, process.env.SHELF]).toEqual(['north', '7']));\n";
  const outcome = repo.check('tests', { 'a.test.js': source, 'b.test.js': source });
  expect(outcome.errors).toEqual([]);
  expect(outcome.step('tests').filesChecked).toBe(2);
  expect(repo.read('../hooks.log')).toBe('up down');
});

test('a broken set-up is exit 2, while one long-broken file is an old failure', () => {
  const broken = `${loanTest()}throw new Error('no catalogue');\n`;
  const repo = createRepo({ ...JEST, ...LIBRARY, 'test/loan.test.ts': broken, 'test/other.test.ts': passing('other') });
  const excused = touchLoan(repo).check('tests');
  expect(excused.warnings).toEqual(['already-failing test/loan.test.ts:10']);
  expect(excused.report.unchecked).toEqual([
    { what: 'test/loan.test.ts', why: 'it does not load, with or without the change: no catalogue' },
  ]);
  repo.baseline({
    'jest.config.js': jestConfig({ setupFiles: ['./setup.js'] }),
    'setup.js': "throw new Error('no database');\n",
  });
  const outcome = repo.edit('src/loan.ts', '14 <', '13 <').check('tests');
  expect([outcome.exitCode, outcome.errors]).toEqual([2, ['tool-error No test can run: no database']]);
});

test.each([
  [
    'a config that throws',
    { 'jest.config.js': "throw new Error('bad preset');\n" },
    /jest could not start.*bad preset/,
  ],
  ['patterns that match nothing', { 'jest.config.js': jestConfig({ testMatch: ['**/none.js'] }) }, /finds no tests/],
  ['jest not installed', { 'node_modules/jest': null }, /uses jest, but it is not installed/],
])('%s is exit 2', (_, files, cause) => {
  const outcome = touchLoan(createRepo({ ...JEST, ...LIBRARY }).baseline(files)).check('tests');
  expect([outcome.exitCode, outcome.errors]).toEqual([2, [expect.stringMatching(cause)]]);
});

test('a runner that a touched package lacks is exit 2, and names the package', () => {
  const repo = createRepo({ 'apps/web/package.json': { name: 'web', scripts: { test: 'vitest' } } }).baseline({
    'node_modules/vitest': null,
  });
  const outcome = repo.check('tests', { 'apps/web/a.test.js': passing('a') });
  expect(outcome.exitCode).toBe(2);
  expect(outcome.errors).toEqual(['tool-error The project in apps/web uses vitest, but it is not installed.']);
});

test('a failure for want of an ignored file blocks, even a quiet one, and the change may then carry it', () => {
  const reads = "test('key', () => expect(require('fs').readFileSync('logs/key.txt', 'utf8')).toBe('k'));\n";
  const asks = "test('asks', () => expect(require('fs').existsSync('logs/key.txt')).toBe(true));\n";
  const repo = createRepo({
    ...JEST,
    '.gitignore': 'node_modules\nlogs\n',
    'verify.config.json': {},
    'logs/key.txt': 'k',
    'key.test.js': reads + asks,
  });
  const { findings } = repo.check('tests', { 'key.test.js': reads + asks + passing('more') });
  const blocked = { rule: 'test-failed', hint: expect.stringMatching(/logs.*"carry"/) };
  expect(findings).toMatchObject([blocked, blocked]);
  expect(repo.check('tests', { 'verify.config.json': { carry: ['logs/**'] } }).findings).toEqual([]);
});

test('in a monorepo each package runs with its own runner, and a change reaches its dependents only', () => {
  const member = (name, test, dependencies = {}) => ({ name, main: 'index.js', scripts: { test }, dependencies });
  const repo = createRepo({
    'package.json': manifest({ workspaces: ['packages/*'], scripts: { test: 'npm test --workspaces' } }),
    'packages/fees/package.json': member('fees', 'jest'),
    'packages/fees/index.js': 'exports.daily = 2;\n',
    'packages/fees/index.test.js': "test('fee', () => expect(require('.').daily).toBeGreaterThan(0));\n",
    'packages/desk/package.json': member('desk', 'node --test', { fees: '*' }),
    'packages/desk/desk.test.js':
      "require('node:test')('fee', () => require('assert').equal(require('fees').daily, 2));\n",
    'packages/apart/package.json': member('apart', 'node --test'),
    'packages/apart/apart.test.js': "require('node:test')('apart', () => {});\n",
  });
  fs.symlinkSync(repo.path('packages/fees'), repo.path('node_modules/fees'), 'junction');
  const outcome = repo.check('tests', { 'packages/fees/index.js': 'exports.daily = 3;\n' });
  expect(outcome.errors).toEqual(['test-failed packages/desk/desk.test.js:1']);
  expect(outcome.step('tests').filesChecked).toBe(2);
});

test('an example that nobody has installed is left out, but a touched application is exit 2', () => {
  const apart = (dir) => ({
    [`${dir}/package.json`]: { scripts: { test: 'vitest' }, dependencies: { absent: '1' } },
    [`${dir}/tsconfig.json`]: { include: ['.'] },
    [`${dir}/a.test.ts`]: "import { gone } from 'absent';\n",
  });
  const repo = createRepo({ ...JEST, 'root.test.js': passing('root'), 'node_modules/vitest': null });
  expect(repo.check('tests,types', apart('examples/shelf')).exitCode).toBe(0);
  expect(repo.baseline().check('tests', apart('apps/desk')).exitCode).toBe(2);
});

test('scopes bound a widened run and pass a change on', () => {
  const scopes = {
    core: { path: 'core/**' },
    app: { path: 'app/**', dependsOn: ['core'] },
    apart: { path: 'apart/**' },
  };
  const files = Object.fromEntries(Object.keys(scopes).map((name) => [`${name}/a.test.js`, passing(name)]));
  const repo = createRepo({ ...JEST, ...files, 'verify.config.json': { scopes } });
  expect(repo.check('tests', { 'core/data.csv': '1\n' }).step('tests')).toMatchObject({
    filesChecked: 2,
    notes: ['Widened to every test of core: no test imports core/data.csv.', 'Widened to what depends on core: app.'],
  });
});

test('node:test: nested failures are located, and an exit without results is no pass', () => {
  const repo = createRepo({ 'package.json': manifest({ type: 'module', scripts: { test: 'node --test test/' } }) });
  const header = "import assert from 'node:assert';\nimport { describe, it } from 'node:test';\n";
  const outcome = repo.check('tests', {
    'test/exit.test.js': `${header}process.exit(0);\nit('never', () => assert.ok(true));\n`,
    'test/fine.test.js': `${header}it('fine', () => assert.ok(true));\n`,
    'test/helper.js': 'export const help = 1;\n',
    'test/midway.test.js': `import check from 'node:test';\ncheck('exits', (_, done) => setTimeout(process.exit, 200, 0));\n`,
    'test/nested.test.js': `${header}describe('outer', () => {\n  it('inner', () => assert.equal(1, 2));\n});\n`,
  });
  expect(outcome.errors).toEqual([
    'test-failed test/exit.test.js',
    'test-failed test/midway.test.js',
    'test-failed test/nested.test.js:4',
  ]);
  expect(outcome.findings[2].message).toMatch(/^"outer > inner" failed/);
});

test('a command: a new failure blocks beside an old one, and running nothing is no pass', () => {
  const script = (...lines) =>
    `console.log(${JSON.stringify(lines.join('\n'))});\nprocess.exitCode = ${Number(/not ok/.test(lines))};\n`;
  const tests = { runner: 'command', command: [process.execPath, 'run.js'] };
  const repo = createRepo({ 'verify.config.json': { tests }, 'run.js': script('not ok 1 - old', 'ok 2 - new') });
  const outcome = repo.check('tests', { 'run.js': script('not ok 1 - old', 'not ok 2 - new') });
  expect(outcome.findings.map(({ rule, message }) => `${rule} ${message.slice(0, 5)}`)).toEqual([
    'test-failed "new"',
    'already-failing "old"',
  ]);
  expect(repo.check('tests', { 'run.js': script('  0 passing (1ms)') }).exitCode).toBe(2);
});

test('every runner that the script starts is run, each with its own flags', () => {
  const repo = createRepo({
    'package.json': manifest({ scripts: { test: 'jest --bail 1 unit && jest -c slow.json' } }),
    'slow.json': { testMatch: ['**/*.slow.js'] },
    'fee.js': 'exports.daily = 2;\n',
    'unit.test.js': "test('loads', () => void require('./fee'));\n",
    'fee.slow.js': "test('fee', () => expect(require('./fee').daily).toBe(2));\n",
  });
  const outcome = repo.check('tests', { 'fee.js': 'exports.daily = 3;\n' });
  expect([outcome.errors, outcome.step('tests').filesChecked]).toEqual([['test-failed fee.slow.js:1'], 2]);
});

test("a package that is one of the root's jest projects is run from the root, once", () => {
  const repo = createRepo({
    'package.json': manifest({ workspaces: ['packages/*'], scripts: { test: 'jest' } }),
    'jest.config.js': "module.exports = { projects: ['<rootDir>/packages/*'] };\n",
    'packages/fees/package.json': { name: 'fees' },
    'packages/fees/jest.config.js': jestConfig(),
  });
  const fromRoot = "test('root', () => expect(require('fs').existsSync('packages')).toBe(true));\n";
  const outcome = repo.check('tests', { 'packages/fees/a.test.js': fromRoot });
  expect([outcome.findings, outcome.step('tests').filesChecked]).toEqual([[], 1]);
});

test('a test that an upgrade breaks is not an old failure, though the base now fails too', () => {
  const needing = (version) => manifest({ scripts: { test: 'jest' }, dependencies: { fees: version } });
  const repo = createRepo({
    'package.json': needing('1'),
    'node_modules/fees/index.js': 'exports.major = 2;\n',
    'fees.test.js': "test('fees', () => expect(require('fees').major).toBe(1));\n",
    'red.test.js': "test('red', () => expect(1).toBe(2));\n",
  });
  const outcome = repo.check('tests', { 'package.json': needing('2') });
  expect(outcome.errors).toEqual(['test-failed fees.test.js:1']);
  expect(outcome.warnings).toEqual(['already-failing red.test.js:1']);
});

test('values that differ only in spacing are told apart', () => {
  const outcome = createRepo({ 'package.json': manifest({ scripts: { test: 'jest' } }) }).check('tests', {
    'gap.test.js': "test('gap', () => expect('a  b').toBe('a b'));\n",
  });
  expect(outcome.findings[0].message).toContain('expected "a·b", received "a··b"');
});

test('a test that an upgrade in a lockfile alone breaks is not an old failure', () => {
  const lockfiles = (version) => ({
    'package-lock.json': {
      packages: { 'node_modules/@npm/fees': { version }, 'node_modules/same': { version: '1.0.0' } },
    },
    'yarn.lock': `same@^1.0.0:\n  version "1.0.0"\n\n"@yarn/fees@*":\n  version "${version}"\n\n"berry@npm:*":\n  version: ${version}\n`,
    'pnpm-lock.yaml': `packages:\n\n  '@pnpm/fees@${version}':\n    resolution: {}\n\n  /older/${version}:\n    resolution: {}\n\n  same@1.0.0:\n    resolution: {}\n`,
  });
  const packages = {
    npm: '@npm/fees',
    pnpm: '@pnpm/fees',
    yarn: '@yarn/fees',
    berry: 'berry',
    older: 'older',
    same: 'same',
  };
  const repo = createRepo({ 'package.json': manifest({ scripts: { test: 'jest' } }), ...lockfiles('1.0.0') });
  for (const [file, name] of Object.entries(packages)) {
    repo.write({
      [`node_modules/${name}/index.js`]: 'exports.major = 2;\n',
      [`${file}.test.js`]: `test('major', () => expect(require('${name}').major).toBe(1));\n`,
    });
  }

  const outcome = repo.baseline().check('tests', lockfiles('2.0.0'));

  expect(outcome.errors.sort()).toEqual([
    'test-failed berry.test.js:1',
    'test-failed npm.test.js:1',
    'test-failed older.test.js:1',
    'test-failed pnpm.test.js:1',
    'test-failed yarn.test.js:1',
  ]);
  expect(outcome.warnings).toEqual(['already-failing same.test.js:1']);
});

describe('with programs on the path', () => {
  const JEST_BIN = `${PACKAGE_ROOT}node_modules/jest/bin/jest.js`;
  const withProgram = (repo, name, code) => {
    repo.write({ [`node_modules/.bin/${name}`]: `#!/usr/bin/env node\n${code}\n` });
    fs.chmodSync(repo.path(`node_modules/.bin/${name}`), 0o755);
    return repo;
  };
  const runsJest = `require(${JSON.stringify(JEST_BIN)});`;

  test("a wrapper of jest runs the related files through jest's flags", () => {
    const repo = createRepo({ ...JEST, ...LIBRARY, 'package.json': manifest({ scripts: { test: 'craco test' } }) });
    withProgram(repo, 'craco', `process.argv.splice(2, 1);\n${runsJest}`).baseline({
      'test/other.test.ts': passing('other'),
    });
    const outcome = breakLoan(repo).check('tests');
    expect([outcome.errors, outcome.step('tests').filesChecked]).toEqual([['test-failed test/loan.test.ts:4'], 1]);
  });

  test('tests that load build output see a build of the change', () => {
    const repo = createRepo({
      '.gitignore': 'node_modules\ndist\n',
      'package.json': manifest({ scripts: { build: 'node build.js', test: 'npm run build && jest' } }),
      'build.js': "require('fs').cpSync('src', 'dist', { recursive: true });\n",
      'src/fee.js': 'exports.daily = 2;\n',
      'dist/fee.js': 'exports.daily = 2;\n',
      'fee.test.js': "test('fee', () => expect(require('./dist/fee').daily).toBe(2));\n",
    });
    const outcome = repo.check('tests', { 'src/fee.js': 'exports.daily = 3;\n' });
    expect(outcome.errors).toEqual(['test-failed fee.test.js:1']);
  });

  test('jasmine that exits with 0 before its summary has not passed', () => {
    const repo = withProgram(createRepo(), 'jasmine', "console.log('  ✔ first');");
    const outcome = repo.check('tests', { 'package.json': manifest({ scripts: { test: 'jasmine' } }) });
    expect(outcome.exitCode).toBe(1);
    expect(outcome.findings[0].message).toMatch(/before its tests had finished/);
  });
});
