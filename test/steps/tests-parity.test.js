import { JEST, LOAN, VITEST, jestConfig, loanTest, manifest, tsconfig } from '../support/project.js';
import { createRepo } from '../support/repo.js';

const LIBRARY = { 'src/loan.ts': LOAN, 'test/loan.test.ts': loanTest() };
const RED = "test('red', () => expect(1).toBe(2));\n";
const script = (test, rest) => ({ 'package.json': manifest({ scripts: { test }, ...rest }) });
const breakLoan = (repo) => repo.edit('src/loan.ts', '> 14', '> 13');
const touchLoan = (repo) => repo.edit('src/loan.ts', 'days > 14', '14 < days');
const snapshots = (...names) =>
  [
    '// Jest Snapshot v1, https://jestjs.io/docs/snapshot-testing\n',
    ...names.map((name) => `exports[\`${name} 1\`] = \`1\`;\n`),
  ].join('\n');

describe('jest', () => {
  test('what only sets its exit code blocks: a late log, obsolete snapshots, a teardown', () => {
    const repo = createRepo({
      ...script('jest --runInBand --watch -u'),
      'gone.test.js': "test('gone', () => expect(1).toMatchSnapshot());\n",
      '__snapshots__/gone.test.js.snap': snapshots('gone'),
    });
    const outcome = repo.check('tests', {
      'jest.config.js': "module.exports = { globalTeardown: './down.js' };\n",
      'down.js': "module.exports = () => { throw new Error('still locked'); };\n",
      'gone.test.js': null,
      'late.test.js': "test('late', () => void setTimeout(() => console.log('late'), 200));\n",
      'less.test.js': "test('kept', () => expect(1).toMatchSnapshot());\n",
      '__snapshots__/less.test.js.snap': snapshots('dropped', 'kept'),
    });
    const told = Object.fromEntries(outcome.findings.map(({ file = 'the run', message }) => [file, message]));
    expect(told).toEqual({
      '__snapshots__/gone.test.js.snap': expect.stringMatching(/obsolete/),
      'late.test.js': expect.stringMatching(/Cannot log after tests are done/),
      'less.test.js': expect.stringMatching(/snapshots any more: dropped 1/),
      'the run': expect.stringMatching(/globalTeardown failed.*still locked/),
    });
    expect(outcome.exitCode).toBe(1);
  });

  test('an obsolete snapshot file that the base has too is an old failure', () => {
    const repo = createRepo({ ...JEST, ...LIBRARY, 'test/__snapshots__/gone.test.ts.snap': snapshots('gone') });
    const outcome = touchLoan(repo).check('tests');
    expect([outcome.errors, outcome.warnings]).toEqual([[], ['already-failing test/__snapshots__/gone.test.ts.snap']]);
  });

  test("in band, tests see the global set-up's globals, and an unused project's does not run", () => {
    const project = (name) => ({ displayName: name, testMatch: [`**/*.${name}.js`], globalSetup: `./${name}.js` });
    const repo = createRepo({
      ...script('jest -i'),
      'jest.config.js': `module.exports = ${JSON.stringify({ projects: [project('desk'), project('vault')] })};\n`,
      'desk.js': 'module.exports = () => void (globalThis.SHELF = 7);\n',
      'vault.js': "module.exports = () => { throw new Error('no vault here'); };\n",
    });
    const outcome = repo.check('tests', { 'a.desk.js': "test('shelf', () => expect(SHELF).toBe(7));\n" });
    expect([outcome.findings, outcome.step('tests').filesChecked]).toEqual([[], 1]);
  });

  test('a setting that only its command line honours sends the related files there', () => {
    const repo = createRepo({
      ...JEST,
      ...LIBRARY,
      ...script('jest test --filter ./offline.js'),
      'offline.js':
        "module.exports = (paths) => ({ filtered: paths.filter((path) => !path.endsWith('live.test.ts')) });\n",
      'test/other.test.ts': RED,
    });
    const outcome = breakLoan(repo).check('tests', { 'test/live.test.ts': RED, 'test/other.test.ts': RED });
    expect(outcome.errors).toEqual(['test-failed test/loan.test.ts:4']);
    expect(outcome.step('tests').notes).toContainEqual(expect.stringMatching(/command line.*"filter"/));
  });

  test('the gate keeps a coverage threshold that only the configuration switches on', () => {
    const config = jestConfig({ collectCoverage: true, coverageThreshold: { global: { functions: 100 } } });
    const repo = createRepo({ ...JEST, ...LIBRARY, 'jest.config.js': config });
    const outcome = repo
      .stage({ 'src/loan.ts': `${LOAN}export const spare = () => 1;\n` })
      .verify('gate', '--only', 'tests');
    expect([outcome.exitCode, outcome.findings[0].message]).toEqual([1, expect.stringMatching(/coverage threshold/)]);
  });

  test('masses of old failures are no excuse', () => {
    const many = "require('./fee');\ntest.each([...Array(12).keys()])('fee %i', (fee) => expect(fee).toBe(0));\n";
    const repo = createRepo({ ...script('jest'), 'fee.js': '', 'a.test.js': many, 'b.test.js': many });
    const outcome = repo.check('tests', { 'fee.js': 'exports.daily = 2;\n' });
    expect([outcome.exitCode, outcome.errors]).toEqual([2, [expect.stringMatching(/22 tests fail, more than pass/)]]);
  });
});

describe('vitest', () => {
  const vitestScript = (test) => ({ ...VITEST, ...script(test, { type: 'module' }) });

  test('flags mean what they do on its command line, but it neither watches nor writes', () => {
    const repo = createRepo({
      ...vitestScript('vitest --config unit.config.js watch --exclude test/slow -u'),
      'unit.config.js': "export default { test: { globals: true, exclude: ['node_modules', 'test/live'] } };\n",
    });
    const outcome = repo.check('tests', {
      'test/live/a.test.js': RED,
      'test/slow/a.test.js': RED,
      'test/new.test.js': "test('new', () => expect(1).toMatchSnapshot());\n",
      'test/less.test.js': "test('kept', () => expect(1).toMatchSnapshot());\n",
      'test/__snapshots__/less.test.js.snap': snapshots('dropped', 'kept'),
    });
    expect(outcome.errors).toEqual(['test-failed test/new.test.js:1']);
  });

  test("a reporter of the project's own can fail the run", () => {
    const reporter = '{ onTestRunEnd() { process.exitCode = 1; } }';
    const repo = createRepo({ ...VITEST, ...LIBRARY });
    const outcome = repo.check('tests', {
      'vitest.config.js': `export default { test: { globals: true, reporters: [${reporter}] } };\n`,
    });
    expect([outcome.exitCode, outcome.findings[0].message]).toEqual([1, expect.stringMatching(/exit code/)]);
  });

  test('a file that is also a type test still runs, and the settings that fail a run still do', () => {
    const settings = `update: 'none', typecheck: { enabled: true, include: ['src/both.test.ts'], tsconfig: 'tsconfig.json' },
      onConsoleLog(text) { throw new Error(\`logged \${text}\`); }`;
    const repo = createRepo({
      ...VITEST,
      'tsconfig.json': tsconfig(),
      'vitest.config.js': `export default { test: { globals: true, ${settings} } };\n`,
    });
    const outcome = repo.check('tests', {
      'src/both.test.ts': `import { expect, test } from 'vitest';\n${RED}test('typed', () => void (1 satisfies string));\n`,
      'loud.test.js': "test('loud', () => console.log('hello'));\n",
      'less.test.js': "test('kept', () => {});\n",
      '__snapshots__/less.test.js.snap': snapshots('dropped'),
    });
    expect(outcome.errors.sort()).toEqual([
      'test-failed less.test.js',
      'test-failed loud.test.js',
      'test-failed src/both.test.ts:2',
      'test-failed src/both.test.ts:3',
    ]);
  });

  test('a warm vitest checks the types anew after each edit', () => {
    const repo = createRepo({
      ...VITEST,
      'tsconfig.json': tsconfig(),
      'vitest.config.js': "export default { test: { typecheck: { enabled: true, tsconfig: 'tsconfig.json' } } };\n",
      'src/days.test-d.ts':
        "import { test } from 'vitest';\nimport { days } from './days';\ntest('days', () => days satisfies number);\n",
    }).warm();
    const judged = (value) => repo.check('tests', { 'src/days.ts': `export const days = ${value};\n` }).errors;
    try {
      expect(judged(14)).toEqual([]);
      expect(judged(15)).toEqual([]);
      expect(judged('true')).toEqual(['test-failed src/days.test-d.ts:3']);
    } finally {
      repo.cli(['daemon', 'stop']);
    }
  });

  test('a flag that is not understood sends the script to its command line', () => {
    const repo = createRepo({ ...vitestScript('vitest run --shard=1/1'), ...LIBRARY });
    const outcome = breakLoan(repo).check('tests');
    expect(outcome.errors).toEqual(['test-failed test/loan.test.ts:4']);
    expect(outcome.step('tests').notes).toContainEqual(expect.stringMatching(/command line.*--shard/));
  });
});

test.each([
  ['jest', JEST, 'jest.config.mjs'],
  ['vitest', VITEST, 'vitest.config.js'],
])('a configuration of %s that waits for an answer never leaves the run waiting', (_, runner, config) => {
  const repo = createRepo({ ...runner, 'jest.config.js': null, [config]: 'await new Promise(() => {});\n' });
  const outcome = repo.check('tests', { 'a.test.js': RED });
  expect([outcome.exitCode, outcome.findings[0].message]).toEqual([2, expect.stringContaining('cannot come')]);
});
