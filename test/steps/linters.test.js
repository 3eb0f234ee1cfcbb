import fs from 'node:fs';
import { manifest, tsconfig } from '../support/project.js';
import { createRepo } from '../support/repo.js';

const lintScript = (lint) => ({ 'package.json': manifest({ scripts: { lint } }) });
const DEBUGGER = 'export {};\ndebugger;\n';

test('oxlint: only new problems in the files of its script block, and warnings only if it denies them', () => {
  const repo = createRepo({
    ...lintScript('oxlint src --quiet -D no-eval'),
    '.oxlintrc.json': { ignorePatterns: ['src/vendor'] },
    'src/old.js': "eval('old');\n",
  }).use('oxlint');
  const outcome = repo.check('oxlint', {
    'src/old.js': "// Edited.\neval('old');\n",
    'src/new.js': `${DEBUGGER}eval('new');\n`,
    'src/vendor/theirs.js': "eval('theirs');\n",
    'tools/mine.js': "eval('mine');\n",
  });
  expect([outcome.errors, outcome.warnings]).toEqual([['no-eval src/new.js:3'], ['no-debugger src/new.js:2']]);

  repo.baseline({
    'src/old.js': null,
    'src/new.js': DEBUGGER,
    '.oxlintrc.json': { options: { maxWarnings: 1 } },
    'src/vendor': null,
  });
  const second = repo.check('oxlint', { 'src/second.js': `// Another.\n${DEBUGGER}` });
  expect([repo.passes('lint'), second.errors]).toEqual([false, ['no-debugger src/second.js:3']]);

  const denied = repo.check('oxlint', { 'src/second.js': null, ...lintScript('oxlint src --deny-warnings') });
  expect(denied.errors).toEqual(['no-debugger src/new.js:2']);
});

test('oxlint: with only a configuration, type-aware rules follow any number of importers', () => {
  const users = Array.from({ length: 210 }, (_, n) => [
    `src/user${n}.ts`,
    "import { save } from './save';\nvoid save();\n",
  ]);
  const repo = createRepo({
    '.oxlintrc.json': { options: { typeAware: true }, rules: { 'typescript/no-floating-promises': 'error' } },
    'tsconfig.json': tsconfig(),
    'src/save.ts': 'export function save(): void {}\n',
    'src/zealot.ts': "import { save } from './save';\nsave();\n",
    ...Object.fromEntries(users),
  }).use('oxlint', 'oxlint-tsgolint');
  expect(repo.edit('src/save.ts', '{}', '{ Date.now(); }').check('oxlint').step('oxlint').filesChecked).toBe(1);

  const outcome = repo.check('oxlint', { 'src/save.ts': 'export async function save(): Promise<void> {}\n' });
  expect(outcome.errors).toEqual(['typescript/no-floating-promises src/zealot.ts:2']);

  const broken = repo.check('oxlint', { '.oxlintrc.json': '{ "rules": 3 }' });
  expect([broken.exitCode, broken.errors]).toEqual([2, [expect.stringMatching(/oxlint failed.*configuration/s)]]);
  fs.rmSync(repo.path('node_modules/oxlint'));
  expect(repo.check('oxlint').errors).toEqual([expect.stringMatching(/not installed/)]);
});

test('Biome: a configuration alone asks for lint, and a script may ask for formatting and no warnings too', () => {
  const repo = createRepo({
    'biome.json': { vcs: { enabled: true, clientKind: 'git', useIgnoreFile: true }, files: { includes: ['src/**'] } },
    'src/old.js': 'export const  old = 1;\ndebugger;\n',
  }).use('@biomejs/biome');
  const change = {
    'src/old.js': '// Edited.\nexport const  old = 1;\ndebugger;\n',
    'src/ugly.js': 'export const  ugly = 1;\n',
    'src/loose.js': 'let loose = 1;\nexport const tight = loose;\n',
    'src/(a), b.js': `export {};\n${'debugger;\n'.repeat(30)}`,
    'tools/mine.js': DEBUGGER,
  };
  const implied = repo.check('biome', change);
  expect([implied.errors.length, implied.errors.at(-1)]).toEqual([30, 'lint/suspicious/noDebugger src/(a), b.js:31']);

  repo.git('reset', '--hard');
  repo.baseline(lintScript('biome ci --error-on-warnings'));
  const scripted = repo.check('biome', { ...change, 'src/(a), b.js': null });
  expect(scripted.errors).toEqual(['lint/style/useConst src/loose.js:1', 'format src/ugly.js']);
  expect(repo.verify('gate', '--only', 'biome').errors).toContain('lint/suspicious/noDebugger src/old.js:3');
});

test('Prettier: a file that the change leaves unformatted blocks, unless it was so before', () => {
  const repo = createRepo({
    ...lintScript('prettier --check . "!skipped.js"'),
    '.prettierignore': 'ignored.js\n',
    'old.js': 'let  old;\n',
    'fine.js': 'let fine = "a";\n',
  }).use('prettier');
  const outcome = repo.check('scripts', {
    'old.js': 'let  older;\n',
    'README.md': '# Library\n\n* one\n',
    'ignored.js': 'let  a;\n',
    'skipped.js': 'let  a;\n',
    'notes.unknown': 'a  b',
  });
  expect([outcome.errors, outcome.warnings]).toEqual([['script-failed README.md:3'], ['already-failing old.js:1']]);

  expect(repo.check('scripts', { '.prettierignore': 'ignored.js\nREADME.md\n' }).errors).toEqual([]);

  const requoted = repo.baseline().check('scripts', { '.prettierrc': '{ "singleQuote": true }\n' });
  expect(requoted.errors).toEqual(['script-failed fine.js:1']);
});
