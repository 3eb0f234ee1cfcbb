import fs from 'node:fs';
import { createRequire } from 'node:module';
import { JEST, VITEST, manifest, tsconfig } from '../support/project.js';
import { createRepo } from '../support/repo.js';

const FEES = `export const DAILY = 2;

export function lateFee(days) {
  return days * DAILY;
}

export const deposit = (price) => ({ amount: price / 10 });
`;

/** A test file that notes each of its runs in a log, with the runner's process. */
const logged = (name, imports, body) => `import { appendFileSync, readFileSync } from 'fs';
import { ${imports} } from '../src/fees';

test('${name}', () => {
  appendFileSync(process.env.LOG, '${name} ' + (process.env.VITEST ? process.ppid : process.pid));
  ${body}
});
`;

const LIBRARY = {
  'src/fees.js': FEES,
  'test/late.test.js': logged('late', 'lateFee', 'expect(lateFee(3)).toBe(6);'),
  'test/deposit.test.js': logged('deposit', 'deposit', 'expect(deposit(50).amount).toBe(5);'),
};

/** Vitest passes these conditions on to Node, where they also apply to what verify loads. */
const IN_BROWSER = {
  ...VITEST,
  'vitest.config.js': `const resolve = { conditions: ['browser'] };
export default { resolve, ssr: { resolve }, test: { globals: true } };
`,
};

const started = [];

/** A repository with a daemon, and a function that says which test files a run executed and what it found. */
function open(files) {
  const repo = createRepo(files);
  delete repo.env.VERIFY_DAEMON;
  started.push(repo);
  repo.env.LOG = repo.path('../ran.log');
  const loop = (where = repo, ...flags) => {
    fs.writeFileSync(repo.env.LOG, '');
    const { errors, warnings } = where.verify('loop', '--only', 'tests', ...flags);
    const ran = [...new Set(fs.readFileSync(repo.env.LOG, 'utf8').match(/[a-z]+/g))].sort();
    return { ran, found: [...errors, ...warnings] };
  };
  return { repo, loop };
}

function commonJs() {
  const convert = (text) => text.replace(/import (.*) from (.*);/g, 'const $1 = require($2);');
  return {
    ...Object.fromEntries(Object.entries(LIBRARY).map(([file, text]) => [file, convert(text)])),
    'src/fees.js': `${FEES.replaceAll('export ', '')}module.exports = { lateFee, deposit };\n`,
  };
}

describe('with a daemon', () => {
  afterEach(() => started.splice(0).forEach((repo) => repo.cli(['daemon', 'stop'])));

  test.each([
    ['jest 30', JEST, 'jest'],
    ['jest 29', { 'package.json': JEST['package.json'], ...commonJs() }, 'older/jest'],
    ['jest 27', { 'package.json': JEST['package.json'], ...commonJs() }, 'oldest/jest'],
    ['vitest 4', VITEST, 'vitest'],
    ['vitest 3', VITEST, 'older/vitest'],
    ['vitest 2', VITEST, 'oldest/vitest'],
    ['vitest 4 with the browser condition', IN_BROWSER, 'vitest'],
    ['vitest 3 with the browser condition', IN_BROWSER, 'older/vitest'],
  ])('%s runs only the files that execute an edit, in a process that it keeps', (_, runner, tool) => {
    const { repo, loop } = open({ ...LIBRARY, ...runner });
    repo.use(tool).edit('src/fees.js', 'price / 10', 'price * 0.1');
    expect(loop()).toEqual({ ran: ['deposit', 'late'], found: [] });

    const { processes } = JSON.parse(repo.cli(['daemon', 'status', '--json']).stdout);
    repo.edit('src/fees.js', 'price * 0.1', '(price * 1) / 10');
    expect(loop()).toEqual({ ran: ['deposit'], found: [] });
    expect(processes.map(({ pid }) => pid)).toContain(Number(repo.read('../ran.log').match(/\d+/)));

    // The top level is everybody's.
    repo.edit('src/fees.js', 'DAILY = 2', 'DAILY = 3');
    expect(loop()).toEqual({
      ran: ['deposit', 'late'],
      found: [expect.stringMatching(/^test-failed test\/late/)],
    });
  });

  test('vitest 1, whose API differs most, sees each edit in a process that is kept', () => {
    const { repo, loop } = open({ ...LIBRARY, ...VITEST });
    repo.use('first/vitest').edit('src/fees.js', 'price / 10', 'price * 0.1');
    expect(loop()).toEqual({ ran: ['deposit', 'late'], found: [] });

    repo.edit('src/fees.js', 'price * 0.1', 'price * 0.2');
    expect(loop().found).toEqual([expect.stringMatching(/^test-failed test\/deposit/)]);
  });

  test('a test that reads a file, reads a function or starts a process is not left out', () => {
    const { repo, loop } = open({
      ...JEST,
      ...LIBRARY,
      'data/rate.txt': '2',
      'test/rate.test.js': logged('rate', 'DAILY', "expect(readFileSync('data/rate.txt', 'utf8')).toBe(`${DAILY}`);"),
      'test/text.test.js': logged('text', 'lateFee', 'expect(String(lateFee)).toMatch(/{\\s+return (days|DAILY) /);'),
      'test/child.test.js': logged('child', 'DAILY', "require('child_process').execFileSync('git', ['--version']);"),
    });
    expect(loop(repo.edit('src/fees.js', 'price / 10', 'price * 0.1')).found).toEqual([]);

    expect(loop(repo.edit('src/fees.js', 'days * DAILY', 'DAILY * days')).ran).toEqual(['child', 'late', 'text']);
    expect(loop(repo.write({ 'data/rate.txt': '3' })).found).toEqual(['test-failed test/rate.test.js:6']);
  });

  test('the record outlives a commit and serves another worktree, but not --no-cache, and clean removes it', () => {
    const { repo, loop } = open({ ...JEST, ...LIBRARY });
    repo.env.VERIFY_DAEMON = '0';
    loop(repo.edit('src/fees.js', 'price / 10', 'price * 0.1'));
    repo.baseline().git('worktree', 'add', '../side');
    const side = repo.at('../side').install();
    side.env.LOG = repo.env.LOG;

    side.edit('src/fees.js', 'days * DAILY', 'DAILY * days');
    expect(loop(side).ran).toEqual(['late']);
    expect(loop(side, '--no-cache').ran).toEqual(['deposit', 'late']);

    side.cli(['clean']);
    expect(loop(side).ran).toEqual(['deposit', 'late']);
  });

  test('an old failure is not run again, neither in the change nor in the next base', () => {
    const { repo, loop } = open({ ...JEST, ...LIBRARY });
    repo.edit('test/late.test.js', 'toBe(6);\n});', "toBe(7);\n});\ntest('fine', () => expect(1).toBe(1));").baseline();
    const old = ['already-failing test/late.test.js:6'];
    expect(loop(repo.edit('src/fees.js', 'price / 10', 'price * 0.1')).found).toEqual(old);

    repo.baseline().edit('src/fees.js', 'price * 0.1', '0.1 * price');
    expect(loop()).toEqual({ ran: ['deposit'], found: old });
  });

  test('a new file that takes over an import is seen, and a lone style sheet runs nothing', () => {
    const { repo, loop } = open({
      ...JEST,
      'src/days/index.js': 'exports.limit = 14;\n',
      'src/theme.css': 'a { color: red }\n',
      'test/days.test.js': "test('days', () => expect(require('../src/days').limit).toBe(14));\n",
    });

    repo.write({ 'src/theme.css': 'a { color: blue }\n' });
    expect(repo.verify('loop', '--only', 'tests').step('tests').status).toBe('skipped');

    repo.edit('src/days/index.js', '14', '7 * 2');
    expect(loop().found).toEqual([]);

    repo.write({ 'src/days.js': 'exports.limit = 7;\n' });
    expect(loop().found).toEqual(['test-failed test/days.test.js:1']);
  });

  test("no jest test sees what an earlier run left in Node's own modules", () => {
    const leaves = "test('first', () => expect((require('os').visits = (require('os').visits ?? 0) + 1)).toBe(1));\n";
    const { repo, loop } = open(JEST);
    expect(loop(repo.write({ 'a.test.js': leaves })).found).toEqual([]);
    expect(loop(repo.write({ 'a.test.js': `${leaves}\n` })).found).toEqual([]);
  });

  test('under ts-jest, an edit to a body spares other tests, and one to a signature fails their compilation', () => {
    const { repo, loop } = open({
      'package.json': manifest({ scripts: { test: 'jest -i' } }),
      'jest.config.js': "module.exports = { preset: 'ts-jest' };\n",
      'tsconfig.json': tsconfig({ module: 'commonjs', types: ['jest'], noEmit: false, rootDir: '.' }),
      'src/fees.ts': 'export const rate = (): number => 2;\nexport const cap = (): number => 20;\n',
      'test/rate.test.ts': "import { rate } from '../src/fees';\ntest('rate', () => expect(rate()).toBe(2));\n",
      'test/cap.test.ts':
        "import { cap } from '../src/fees';\nconst read: () => number = cap;\ntest('cap', () => expect(read).toBeDefined());\n",
    });
    repo.edit('src/fees.ts', '=> 2;', '=> 1 + 1;');
    expect(loop().found).toEqual([]);

    repo.edit('src/fees.ts', '1 + 1', '3 - 1');
    expect(repo.verify('loop', '--only', 'tests').step('tests').filesChecked).toBe(1);

    repo.edit('src/fees.ts', 'number => 20', 'unknown => 20');
    expect(loop().found).toEqual(['test-failed test/cap.test.ts:2']);
  });
});

test('a sandbox that makes no code from strings, as for an edge runtime, runs and is recorded', () => {
  const { repo, loop } = open({
    ...LIBRARY,
    'package.json': manifest({ scripts: { test: 'jest --env ./edge.js' }, devDependencies: { jest: '*' } }),
    'jest.config.js': JEST['jest.config.js'],
    'edge.js': `const vm = require('vm');
const { createContext } = vm;
vm.createContext = (globals) => createContext(globals, { codeGeneration: { strings: false } });
module.exports = require(${JSON.stringify(createRequire(import.meta.url).resolve('jest-environment-node'))}).TestEnvironment;
`,
  });
  repo.edit('src/fees.js', 'days * DAILY', 'DAILY * days');
  expect(loop()).toEqual({ ran: ['deposit', 'late'], found: [] });

  repo.edit('src/fees.js', 'DAILY * days', 'DAILY + days');
  expect(loop()).toEqual({ ran: ['late'], found: [expect.stringContaining('test-failed test/late.test.js')] });
});
