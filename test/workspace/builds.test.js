import fs from 'node:fs';
import path from 'node:path';
import { createRepo } from '../support/repo.js';

/** Copies src to the folder that it is given, and notes each build in a file outside the project. */
const BUILD = `const fs = require('fs');
fs.appendFileSync(process.env.BUILD_LOG, process.env.npm_package_name + ' ');
for (const file of fs.readdirSync('src')) {
  const text = fs.readFileSync('src/' + file, 'utf8');
  if (text.includes('BROKEN')) { console.error('src/' + file + ':1:4: error: it is broken'); process.exit(1); }
  for (const [, name] of text.matchAll(/require\\('(\\w+)'\\)/g)) require.resolve(name, { paths: ['.'] });
  fs.mkdirSync(process.argv[2], { recursive: true });
  fs.writeFileSync(process.argv[2] + '/' + file, text);
}`;
const IGNORED = 'node_modules\nshipped\n';
const testOf = (expression, expected) =>
  `require('node:test')('it holds', () => require('node:assert').equal(${expression}, ${expected}));\n`;
const built = (name, extra) => ({
  name,
  main: 'shipped/index.js',
  scripts: { build: 'node ../../build.js shipped' },
  ...extra,
});

function buildingRepo(files) {
  const repo = createRepo({ '.gitignore': IGNORED, 'build.js': BUILD, ...files });
  const log = (repo.env.BUILD_LOG = path.join(repo.env.TMPDIR, 'builds'));
  /** The builds since the last call. */
  repo.builds = () => {
    const names = fs.readFileSync(log, { encoding: 'utf8', flag: 'a+' }).trim();
    fs.rmSync(log);
    return names;
  };
  for (const file of Object.keys(files)) {
    const name = /^packages\/(\w+)\/package.json$/.exec(file)?.[1];
    if (name) fs.symlinkSync(`../packages/${name}`, repo.path(`node_modules/${name}`));
  }
  return repo;
}

/** till tests rates, which is built and needs units, which is built too. Nothing loads the other two builds. */
const workspace = (files) =>
  buildingRepo({
    'package.json': { name: 'shop', workspaces: ['packages/*'] },
    'packages/units/package.json': built('units'),
    'packages/units/src/index.js': 'exports.percent = 100;\n',
    'packages/rates/package.json': built('rates', { dependencies: { units: '*', words: '*' } }),
    'packages/rates/src/index.js': "require('words');\nexports.vat = (net) => (net * 20) / require('units').percent;\n",
    'packages/words/package.json': built('words', { main: 'src/index.js' }),
    'packages/words/src/index.js': '',
    'packages/till/package.json': built('till', {
      dependencies: { rates: '*' },
      scripts: { build: 'node ../../build.js shipped', test: 'node --test' },
    }),
    'packages/till/src/index.js': '',
    'packages/till/till.test.js': testOf("require('rates').vat(50)", 10),
    ...files,
  });

test('what a check loads is built in order, for the base too, and again only when its inputs change', () => {
  const repo = workspace();
  repo.edit('packages/till/till.test.js', 'it holds', 'vat');
  expect(repo.check('tests').errors).toEqual([]);
  expect(repo.builds()).toBe('units rates');
  expect(repo.exists('packages/rates/shipped')).toBe(false);

  // No build reads the test.
  repo.edit('packages/till/till.test.js', "'vat'", "'the vat'");
  expect(repo.check('tests').errors).toEqual([]);
  expect(repo.builds()).toBe('');

  // The working tree's stale output would let the test pass.
  repo.write({ 'packages/rates/shipped/index.js': 'exports.vat = () => 10;\n' });
  repo.edit('packages/rates/src/index.js', '20', '21');
  expect(repo.check('tests').errors).toEqual(['test-failed packages/till/till.test.js:1']);
  expect(repo.builds()).toBe('rates');
});

test('the output of a source that is gone does not stay', () => {
  const repo = workspace({
    'packages/rates/src/old.js': 'module.exports = 1;\n',
    'packages/till/till.test.js': testOf("require('rates/shipped/old')", 1),
  });
  repo.edit('packages/rates/src/old.js', '1', '2 - 1');
  expect(repo.check('tests').errors).toEqual([]);

  repo.write({ 'packages/rates/src/old.js': null });
  expect(repo.check('tests').exitCode).toBe(1);
});

test('a build that the change breaks blocks, and one that was broken is not blamed on it', () => {
  const repo = workspace();
  const broken = repo.check('tests', { 'packages/units/src/more.js': '// BROKEN\n' });
  expect(broken.exitCode).toBe(1);
  expect(broken.errors).toEqual(['build-failed packages/units/src/more.js:1']);
  expect(broken.findings[0].message).toMatch(/fails in packages\/units: it is broken$/);

  repo.baseline().edit('packages/rates/src/index.js', 'net * 20', '20 * net');
  expect(repo.check('tests').errors).toEqual([]);
});

test('mutants are killed by tests that reach them through two builds', () => {
  const repo = workspace().write({ 'packages/units/src/index.js': 'exports.percent = 100;\n' });
  repo.write({ 'packages/units/src/free.js': 'module.exports = (total) => total >= 100;\n' });
  repo.edit('packages/rates/src/index.js', 'exports', "exports.isFree = require('units/shipped/free');\nexports");
  const atTotal = (total) => ({
    'packages/till/free.test.js': testOf(`[${total}, 99].map(require('rates').isFree).join()`, "'true,false'"),
  });

  const farFromBoundary = repo.check('tests,mutation', atTotal(200));
  expect(farFromBoundary.errors).toEqual(['survived packages/units/src/free.js:1']);

  const atBoundary = repo.check('tests,mutation', atTotal(100));
  expect(atBoundary.errors).toEqual([]);
});

test('each of two test runs sees the build that its script made before it', () => {
  const flavour = `const fs = require('fs');
    fs.mkdirSync('shipped', { recursive: true });
    fs.writeFileSync('shipped/flavour', process.argv[2]);`;
  const tasted = (expected) => testOf("require('fs').readFileSync('shipped/flavour', 'utf8')", `'${expected}'`);
  const scripts = {
    'build:a': 'node flavour.js a',
    'build:b': 'node flavour.js b',
    test: 'npm run build:a && node --test a.test.js && npm run build:b && node --test b.test.js',
  };
  const repo = buildingRepo({ 'package.json': { name: 'shop', scripts }, 'flavour.js': flavour });
  expect(repo.check('tests', { 'a.test.js': tasted('a'), 'b.test.js': tasted('b') }).errors).toEqual([]);
  expect(repo.check('tests', { 'b.test.js': tasted('a') }).errors).toEqual(['test-failed b.test.js:1']);
});

test('a package is built for a test that starts its program, and not for one that imports its sources', () => {
  const scripts = { build: 'node build.js shipped', test: 'node --test' };
  const repo = buildingRepo({
    'package.json': { name: 'shop', bin: 'shipped/cli.js', scripts },
    'src/cli.js': 'console.log(1);\n',
  });
  expect(repo.check('tests', { 'a.test.js': testOf("typeof require('./src/cli')", "'object'") }).errors).toEqual([]);
  expect(repo.builds()).toBe('');

  const started = "Number(require('child_process').execFileSync('node', [require('./package.json').bin]))";
  expect(repo.check('tests', { 'cli.test.js': testOf(started, 1) }).errors).toEqual([]);
  expect(repo.builds()).toBe('shop');
});

test('an nx target builds a package that has no script, after the generator that it depends on', () => {
  const options = { cwd: '{projectRoot}', command: 'node ../../build.js shipped' };
  const generate = { command: "node -e \"fs.writeFileSync('{projectRoot}/src/made.js', 'exports.a = 7')\"" };
  const repo = workspace({
    'nx.json': { targetDefaults: { build: { dependsOn: ['^build', 'generate'] } } },
    'packages/units/package.json': built('units', { scripts: {} }),
    'packages/units/project.json': { targets: { build: { executor: 'nx:run-commands', options }, generate } },
  });

  const { errors } = repo.check('tests', {
    'packages/till/made.test.js': testOf("require('units/shipped/made').a", 7),
  });

  expect(errors).toEqual([]);
});

test("a framework's types are made for the judged tree when its routes change, and its edits are dropped", () => {
  const typegen = `#!/usr/bin/env node
    const fs = require('fs');
    fs.appendFileSync(process.env.BUILD_LOG, process.argv[2]);
    fs.mkdirSync('.next/types', { recursive: true });
    fs.writeFileSync('.next/types/routes.d.ts', 'type Route = ' + fs.readdirSync('app').map((name) => JSON.stringify(name)).join('|'));
    fs.writeFileSync('tsconfig.json', 'edited');`;
  const repo = buildingRepo({
    '.gitignore': 'node_modules\n.next\n',
    'package.json': { scripts: { typecheck: 'tsc' }, dependencies: { next: '*', typescript: '*' } },
    'tsconfig.json': {
      compilerOptions: { noEmit: true, types: [], lib: ['es5'] },
      include: ['app', '.next/types/*.ts'],
    },
    'app/home.ts': "export const home: Route = 'home.ts';\n",
    '.next/types/routes.d.ts': "type Route = 'home.ts' | 'gone.ts';",
    'node_modules/next/package.json': { name: 'next', version: '16.0.0' },
    'node_modules/.bin/next': typegen,
  });
  fs.chmodSync(repo.path('node_modules/.bin/next'), 0o755);
  const linkingTo = (route) => ({ 'app/orders.ts': `export const link: Route = '${route}';\n` });

  // A new file is a new route.
  expect(repo.check('types', linkingTo('orders.ts')).errors).toEqual([]);
  expect(repo.builds()).toBe('typegen');

  // An edit inside it changes no route.
  expect(repo.check('types', linkingTo('home.ts')).errors).toEqual([]);
  expect(repo.builds()).toBe('');

  // Only the working tree's stale types still have this one.
  expect(repo.check('types', linkingTo('gone.ts')).errors).toEqual(['TS2322 app/orders.ts:1']);
});

test("a user's step finds the packages built, even while it holds a core", () => {
  const plugin = `export default class {
  name = 'vat';
  async run(context) {
    const { stdout } = await context.withCore(() => context.exec(['node', '-p', 'require("rates").vat(50)']));
    return { status: 'success', findings: [{ rule: 'vat', message: stdout }] };
  }
}`;
  const repo = workspace({
    'package.json': { workspaces: ['packages/*'], dependencies: { rates: '*' } },
    'vat.mjs': plugin,
    'verify.config.json': { plugins: ['./vat.mjs'] },
  });

  const { findings } = repo.edit('packages/rates/src/index.js', '20', '40').check('vat');

  expect(findings.map(({ message }) => message)).toEqual(['20']);
});
