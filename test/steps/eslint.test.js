import fs from 'node:fs';
import { ESLINT, manifest, tsconfig } from '../support/project.js';
import { createRepo } from '../support/repo.js';

test('only new errors block, wherever the old ones have gone', () => {
  const filler = (name) => Array.from({ length: 8 }, (_, n) => `export const ${name}${n} = ${n};\n`).join('');
  const repo = createRepo({
    'eslint.config.mjs': ESLINT['eslint.config.mjs'].replace('rules: {', "rules: { eqeqeq: 'error',"),
    'moved.js': `debugger;\n${filler('a')}`,
    'old-name.js': `${filler('b')}debugger;\n`,
    'copied.js': `${filler('c')}debugger;\n`,
    'orphaned.js': 'const base = 1;\n\nexport const fee = base;\n',
    'edited.js': 'const unused = 1;\nvar old = 1;\nexport { old };\n',
    'split.js': `${filler('e')}export const isLate = (days) => days == 15;\ndebugger;\n`,
    'traded.js': 'export const a = (x) => x == 1;\n',
    'replaced.js': 'export const old = (x) => x == 1;\n',
    'wrapped.js': 'export const fits = (a, b, c) => [a, b + c, c == 1];\n',
    'swapped.js': `const first = 1;\n${filler('d')}`,
  });
  const outcome = repo.check('eslint', {
    'moved.js': `${filler('a')}  debugger;\n`,
    'old-name.js': null,
    'new-name.js': `// Renamed.\n${filler('b')}debugger;\n`,
    'copied.js': `debugger;\n${filler('c')}debugger;\n`,
    'orphaned.js': 'const base = 1;\n\nexport const fee = 2;\n',
    'edited.js': 'const unused = 2;\nvar old = 1;\nexport { old };\nexport var added = 1;\n',
    'split.js': filler('e'),
    'split-off.js': 'export const isLate = (days) => days == 15;\n',
    'unrelated.js': 'export {};\ndebugger;\n',
    'traded.js': 'export const a = (x) => x === 1;\nexport const b = (x) => x == 1;\n',
    'replaced.js': 'export const fresh = (y) => y == 2;\n',
    'wrapped.js': 'export const fits = (a, b, c) => [\n  a,\n  b + c,\n  c == 1,\n];\n',
    'swapped.js': `${filler('d')}const second = 1;\n`,
  });
  expect(outcome.errors).toEqual([
    'no-debugger copied.js:1',
    'no-unused-vars orphaned.js:1',
    'eqeqeq replaced.js:1',
    'no-unused-vars swapped.js:9',
    'eqeqeq traded.js:2',
    'no-debugger unrelated.js:2',
  ]);
  expect(outcome.warnings).toEqual(['no-var edited.js:4']);
  expect(repo.baseline().verify('gate', '--only', 'eslint').errors).toHaveLength(12);
});

test('the lint script, ignores and bulk suppressions decide what is linted, under any name', () => {
  const repo = createRepo({
    'package.json': manifest({
      scripts: {
        lint: 'yarn run eslint src ./-x.js --ext .ts -c lint/eslint.config.mjs --ignore-pattern src/skip.js 2>&1',
        'lint:fix': 'node node_modules/eslint/bin/eslint.js --fix src --ext .ts -c lint/eslint.config.mjs',
      },
    }),
    'lint/eslint.config.mjs': ESLINT['eslint.config.mjs'],
    'eslint-suppressions.json': { 'src/allowed.js': { 'no-debugger': { count: 1 } } },
  });
  const names = ['-x.js', 'src/[a] (b).js', 'src/allowed.js', 'src/skip.js', 'other/a.js'];
  const outcome = repo.check('eslint', Object.fromEntries(names.map((name) => [name, 'debugger;\n'])));
  expect(outcome.errors).toEqual(['no-debugger -x.js:1', 'no-debugger src/[a] (b).js:1']);
});

test('a changed configuration is loaded and applied to unchanged files; a missing ESLint is exit 2', () => {
  const repo = createRepo({
    ...ESLINT,
    'a.js': 'export var a = 1;\ndebugger;\n',
    'examples/web/package.json': { devDependencies: { 'eslint-plugin-absent': '1' } },
    'examples/web/eslint.config.mjs': "export { default } from 'eslint-plugin-absent';\n",
  });
  const stricter = repo.edit('eslint.config.mjs', "'warn'", "'error'").check('eslint');
  expect(stricter.errors).toEqual(['no-var a.js:1']);
  expect(stricter.step('eslint').notes).toContain('examples/web is left out: it is not installed.');

  repo.baseline({ examples: null });
  const broken = repo.check('eslint', { 'eslint.config.mjs': "throw new Error('no such plugin');\n" });
  expect([broken.exitCode, broken.errors]).toEqual([2, [expect.stringMatching(/no such plugin/)]]);

  fs.rmSync(repo.path('node_modules/eslint'));
  expect(repo.check('eslint').errors).toEqual([expect.stringMatching(/not installed/)]);
  expect(repo.check('eslint', { 'eslint.config.mjs': null }).step('eslint').status).toBe('skipped');
});

test("a package's own type-aware rules lint importers only when the types that they see have changed", () => {
  const repo = createRepo({
    'app/package.json': { name: 'app' },
    'app/tsconfig.json': tsconfig({ lib: ['es5', 'es2015.promise'] }),
    'app/eslint.config.mjs': `import ts from 'typescript-eslint';
export default [{ ...ts.configs.base, files: ['**/*.ts'], rules: { '@typescript-eslint/no-floating-promises': 'error' } },
  { languageOptions: { parserOptions: { project: true } } }];\n`,
    'app/src/save.ts': 'export const save = () => 1;\n',
    'app/src/user.ts': "import { save } from './save';\nsave();\n",
  });
  const others = ['a', 'b', 'c'].map((name) => [`app/src/${name}.ts`, "import './user';\n"]);
  repo.baseline(Object.fromEntries(others));
  expect(repo.edit('app/src/save.ts', '1', '1 + 1').check('eslint').step('eslint').filesChecked).toBe(1);
  const outcome = repo.edit('app/src/save.ts', '1 + 1', 'Promise.resolve(1)').check('eslint');
  expect(outcome.errors).toEqual(['@typescript-eslint/no-floating-promises app/src/user.ts:2']);
});

const lintScript = (lint) => ({ 'package.json': manifest({ scripts: { lint } }) });

test('a limit on warnings counts those of every file, and blames the new ones', () => {
  const repo = createRepo({
    ...ESLINT,
    ...lintScript('eslint . --quiet --max-warnings 2'),
    'old.js': 'export var old = 1;\n',
  });
  expect(repo.check('eslint', { 'second.js': 'export var second = 1;\n' }).errors).toEqual([]);

  const third = repo.baseline().check('eslint', { 'third.js': 'export var third = 1;\n' });
  expect([repo.passes('lint'), third.errors]).toEqual([false, ['no-var third.js:1']]);

  const lowered = repo.check('eslint', { 'third.js': null, ...lintScript('eslint . --max-warnings 1') });
  expect(lowered.errors).toEqual(['no-var old.js:1', 'no-var second.js:1']);
});

test.each([
  ['8, with .eslintrc', 'oldest/eslint', { '.eslintrc.json': { root: true, rules: { 'no-undef': 2 } } }],
  ['9', 'older/eslint', { 'eslint.config.mjs': "export default [{ rules: { 'no-undef': 2 } }];\n" }],
])('ESLint %s reads the flags of each call, and a folder with nothing to lint fails', (_, version, config) => {
  const repo = createRepo({
    ...config,
    ...lintScript(
      `eslint src/* --global shop --report-unused-disable-directives && eslint "src/**/*.js" --global shop --rule 'eqeqeq: 2'`,
    ),
    'src/old.js': 'shop();\n',
  }).use(version);
  const outcome = repo.check('eslint', {
    'src/deep/new.js': 'shop(1 == 2);\n// eslint-disable-next-line no-eval\ntill();\n',
    'src/styles/page.css': 'p {}\n',
  });
  expect(outcome.errors.sort()).toEqual([
    'eqeqeq src/deep/new.js:1',
    'eslint-directive src/deep/new.js:2',
    'no-undef src/deep/new.js:3',
    'unmatched-pattern',
  ]);
});

test('nested configurations apply under the suppressions and ignores of the root', () => {
  const allow = (count) => ({ 'no-eval': { count } });
  const repo = createRepo({
    ...lintScript('eslint .'),
    'eslint.config.mjs': "export default [{ ignores: ['vendor'] }];\n",
    'vendor/eslint.config.mjs': ESLINT['eslint.config.mjs'],
    'app/package.json': { name: 'app' },
    'app/eslint.config.mjs': "export default [{ rules: { 'no-eval': 'error' } }];\n",
    'eslint-suppressions.json': Object.fromEntries(
      ['kept', 'mended', 'moved', 'worse'].map((name) => [`app/${name}.js`, allow(1)]),
    ),
    'app/kept.js': "eval('kept');\n",
    'app/mended.js': "eval('mended');\n",
    'app/moved.js': "eval('moved');\n",
    'app/worse.js': "eval('worse');\n",
  });
  const outcome = repo.check('eslint', {
    'vendor/theirs.js': 'debugger;\n',
    'app/kept.js': "// Edited.\neval('kept');\n",
    'app/mended.js': 'export {};\n',
    'app/moved.js': null,
    'app/elsewhere.js': "eval('moved');\n",
    'app/worse.js': "eval('worse');\neval('still');\n",
  });
  expect(outcome.errors.sort()).toEqual([
    'no-eval app/elsewhere.js:1',
    'no-eval app/worse.js:2',
    'unused-suppression app/mended.js',
  ]);

  repo.git('reset', '--hard');
  const pruned = { ...JSON.parse(repo.read('eslint-suppressions.json')), 'app/kept.js': undefined };
  const exposed = repo.check('eslint', { 'eslint-suppressions.json': pruned });
  expect([exposed.errors, exposed.step('eslint').filesChecked]).toEqual([['no-eval app/kept.js:1'], 1]);
});

test("a framework's lint command is followed, and a flag that is not known is left to the scripts step", () => {
  const lint = { builder: '@angular-eslint/builder:lint', options: { lintFilePatterns: ['web/**/*.js'] } };
  const repo = createRepo({
    ...ESLINT,
    ...lintScript('next lint && ng lint'),
    'angular.json': { projects: { web: { architect: { lint } } } },
  });
  const everywhere = { 'pages/a.js': 'debugger;\n', 'web/b.js': 'debugger;\n', 'tools/c.js': 'debugger;\n' };
  expect(repo.check('eslint', everywhere).errors).toEqual(['no-debugger pages/a.js:1', 'no-debugger web/b.js:1']);
  expect(repo.check('eslint', lintScript('eslint . --suppress-all')).step('eslint').skipReason).toBe(
    'the scripts step runs `eslint . --suppress-all`: its adapter does not know --suppress-all',
  );
});

test.each([
  ['one program', '{ project: true }'],
  ['a watch program', "{ project: true, extraFileExtensions: ['.vue'] }"],
  ['the project service', "{ projectService: true, extraFileExtensions: ['.vue'] }"],
])('a kept process with %s sees edits two imports away, in a file that it never lints', (_, parserOptions) => {
  const repo = createRepo({
    ...lintScript('eslint src/app'),
    'tsconfig.json': tsconfig({ lib: ['es5', 'es2015.promise'] }),
    'eslint.config.mjs': `import fs from 'node:fs';
import ts from 'typescript-eslint';
fs.appendFileSync(process.env.STARTS, 'x');
export default [{ ...ts.configs.base, files: ['**/*.ts'], rules: { '@typescript-eslint/no-floating-promises': 'error' } },
  { languageOptions: { parserOptions: ${parserOptions} } }];\n`,
    'src/store.ts': 'export function write() {}\n',
    'src/save.ts': "import { write } from './store';\nexport const save = () => write();\n",
  });
  const starts = `${repo.scratch}/starts`;
  Object.assign(repo.env, { STARTS: starts, VERIFY_DAEMON: undefined });
  try {
    repo.write({ 'src/app/user.ts': "import { save } from '../save';\nsave();\n" });
    expect(repo.check('eslint').errors).toEqual([]);

    const floating = repo.edit('src/store.ts', 'function', 'async function').check('eslint');
    expect(floating.errors).toEqual(['@typescript-eslint/no-floating-promises src/app/user.ts:2']);
    expect(repo.edit('src/save.ts', '=> write', '=> void write').check('eslint').errors).toEqual([]);
    expect(fs.readFileSync(starts, 'utf8')).toBe('x');
  } finally {
    repo.cli(['daemon', 'stop']);
  }
});

test('an ESLint configuration that asks a question never leaves the run waiting', () => {
  const asking = (when) => ({
    'eslint.config.mjs': `if (${when}) await new Promise(() => {});\nexport default [{ rules: { 'no-debugger': 'error' } }];\n`,
  });
  const repo = createRepo(asking('process.stdout.isTTY !== false'));
  expect(repo.check('eslint', { 'a.js': 'debugger;\n' }).errors).toEqual(['no-debugger a.js:1']);

  repo.baseline(asking('true'));
  const stalled = repo.check('eslint', { 'a.js': '1;\n' });
  expect([stalled.exitCode, stalled.findings[0].message]).toEqual([2, expect.stringContaining('cannot come')]);
});
