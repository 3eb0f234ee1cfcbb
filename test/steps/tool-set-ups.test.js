// Set-ups in which a linter or a compiler is not the usual one, or does not read the usual files.
import fs from 'node:fs';
import { ESLINT, manifest, tsconfig } from '../support/project.js';
import { createRepo } from '../support/repo.js';

test('ESLint reads, in a folder, whatever kind of file its configuration names', () => {
  const repo = createRepo({
    'package.json': manifest({ scripts: { lint: 'eslint .' } }),
    'eslint.config.mjs': "export default [{ files: ['**/*.es6', '**/*.{gs,jsm}'], rules: { 'no-debugger': 2 } }];\n",
  });
  const outcome = repo.check('eslint', { 'a.es6': 'debugger;\n', 'b.jsm': 'debugger;\n', 'c.rb': 'debugger;\n' });
  expect(outcome.errors).toEqual(['no-debugger a.es6:1', 'no-debugger b.jsm:1']);
});

test('`next lint --quiet` counts no warnings', () => {
  const repo = createRepo({
    ...ESLINT,
    'package.json': manifest({ scripts: { lint: 'next lint --quiet --max-warnings 0' } }),
  });
  expect(repo.check('eslint', { 'app/a.js': 'export var a;\ndebugger;\n' }).errors).toEqual(['no-debugger app/a.js:2']);
});

test('Biome says which folder is gone, and runs as written where it may be too old for its adapter', () => {
  const scripts = { lint: 'biome lint src lib' };
  const repo = createRepo({ 'package.json': manifest({ scripts }), 'src/a.js': '', 'lib/b.js': '' });
  const gone = repo.use('@biomejs/biome').check('biome', { lib: null });
  expect([gone.exitCode, gone.errors]).toEqual([2, [expect.stringMatching(/lib .*Cannot read file/)]]);

  repo.baseline({
    'package.json': manifest({ scripts, devDependencies: { '@biomejs/biome': '~1.7.3' } }),
    'lib/b.js': '',
  });
  const old = repo.check('biome,scripts', { 'src/a.js': 'debugger;\n' });
  expect([old.step('biome').status, old.step('scripts').status]).toEqual(['skipped', 'failure']);
});

test('`tsc` is version 7 where that is installed under an alias, beside the API of version 6', () => {
  const devDependencies = { typescript: 'npm:@typescript/typescript6@^6', native: 'npm:typescript@^7' };
  const repo = createRepo({
    'package.json': manifest({ scripts: { typecheck: 'tsc' }, devDependencies }),
    'tsconfig.json': tsconfig(),
    'src/a.ts': 'export {};\n',
  }).use('@typescript/native-preview');
  // The preview is version 7 too, with another name for its program.
  const { bin } = JSON.parse(repo.read('node_modules/@typescript/native-preview/package.json'));
  repo.write({ 'node_modules/native/package.json': { version: '7.0.0', bin: { tsc: 'tsc' } } });
  fs.symlinkSync(
    repo.path(`node_modules/@typescript/native-preview/${bin.tsgo}`),
    repo.path('node_modules/native/tsc'),
  );

  const removed = tsconfig({ baseUrl: '.', ignoreDeprecations: '6.0' });
  expect(repo.check('types', { 'tsconfig.json': removed }).errors).toEqual([expect.stringMatching(/^TS5102 /)]);
});
