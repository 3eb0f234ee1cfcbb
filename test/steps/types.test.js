import fs from 'node:fs';
import { manifest, tsconfig } from '../support/project.js';
import { createRepo } from '../support/repo.js';

const WRONG = "export const wrong: number = 'x';\n";

test('only new errors block, in changed files, their importers and tests with a tsconfig of their own', () => {
  const repo = createRepo({
    '.gitignore': 'node_modules\nsecrets\n',
    'tsconfig.json': tsconfig({ rootDir: 'src' }),
    'tsconfig.spec.json': { extends: './tsconfig.json', include: ['src', 'test'] },
    'src/old.ts': WRONG,
    'src/fine.ts': 'export const fine = (days: number) => days;\n',
    'src/user.ts': "import { fine } from './fine';\nfine(1);\n",
    'test/fine.spec.ts': "import { fine } from '../src/fine';\nfine(1);\n",
  });
  const moved = repo.check('types', { 'src/old.ts': `// Moved.\n${WRONG}`, 'test/new.spec.ts': 'export {};\n' });
  expect([moved.errors, moved.step('types').status]).toEqual([[], 'success']);

  repo.stage({
    'src/fine.ts': 'export const fine = (days: number, rate: number) => days * rate;\n',
    'src/needs.ts': "export * from './forgotten';\nexport * from '../secrets/key';\n",
  });
  repo.write({ 'src/forgotten.ts': 'export {};\n', 'secrets/key.ts': 'export {};\n' });
  const outcome = repo.verify('--staged', '--only', 'types');
  expect(outcome.errors).toEqual([
    'TS2307 src/needs.ts:1',
    'TS2307 src/needs.ts:2',
    'TS2554 src/user.ts:2',
    'TS2554 test/fine.spec.ts:2',
  ]);
  expect(outcome.findings[0].hint).toMatch(/src\/forgotten.ts .*git add/);
  expect(outcome.findings[1].hint).toMatch(/"secrets\/\*\*" to "carry"/);
  expect(repo.verify('gate', '--only', 'types').errors).toContain('TS2322 src/old.ts:2');
});

test('an error that an upgraded package causes is new, though the base is checked with it too', () => {
  const repo = createRepo({
    'package.json': manifest({ dependencies: { rates: '1' } }),
    'tsconfig.json': tsconfig(),
    'src/old.ts': WRONG,
    'src/user.ts': "import { rate } from 'rates';\nexport const fee: number = rate;\n",
    'node_modules/rates/index.d.ts': 'export const rate: string;\n',
  });
  expect(repo.edit('package.json', '"1"', '"2"').check('types').errors).toEqual(['TS2322 src/user.ts:2']);
});

test('an old syntax error does not hide a new type error', () => {
  const repo = createRepo({ 'tsconfig.json': tsconfig(), 'src/broken.ts': 'export const = ;\n' });
  expect(repo.check('types', { 'src/new.ts': WRONG }).errors).toEqual(['TS2322 src/new.ts:1']);
});

test('a change reaches dependent packages through project references, with nothing built', () => {
  const project = (references) =>
    tsconfig({ noEmit: false, composite: true, rootDir: 'src', outDir: 'dist' }, { references });
  const repo = createRepo({
    'package.json': manifest({ workspaces: ['packages/*'] }),
    'tsconfig.json': { files: [], references: [{ path: 'packages/rates' }, { path: 'packages/desk' }] },
    'packages/rates/package.json': { name: 'rates', types: 'dist/index.d.ts' },
    'packages/rates/tsconfig.json': project([]),
    'packages/rates/src/index.ts': `export const rate = 1;\n${WRONG}`,
    'packages/desk/package.json': { name: 'desk', dependencies: { rates: '*' } },
    'packages/desk/tsconfig.json': project([{ path: '../rates' }]),
    'packages/desk/src/index.ts': "import { rate } from 'rates';\nexport const fee: number = rate;\n",
  });
  fs.symlinkSync(repo.path('packages/rates'), repo.path('node_modules/rates'), 'junction');
  repo.edit('packages/rates/src/index.ts', 'rate = 1', "rate = 'one'");
  expect(repo.check('types').errors).toEqual(['TS2322 packages/desk/src/index.ts:2']);
  expect(repo.exists('packages/rates/dist')).toBe(false);
});

test('a change reaches projects through `extends` and `scopes`, and a huge new file is refused', () => {
  const scopes = { globals: { path: 'globals' }, desk: { path: 'desk', dependsOn: ['globals'] } };
  const repo = createRepo({
    'verify.config.json': { scopes },
    'options/package.json': { name: 'options' },
    'options/base.json': { compilerOptions: tsconfig({ strict: false }).compilerOptions },
    'rates/package.json': { name: 'rates' },
    'rates/tsconfig.json': { extends: '../options/base' },
    'rates/index.ts': 'export const rate = (days) => days;\n',
    'globals/package.json': { name: 'globals' },
    'globals/fee.ts': 'declare const FEE: number;\n',
    'desk/package.json': { name: 'desk' },
    'desk/tsconfig.json': tsconfig({}, { include: ['.', '../globals'] }),
    'desk/index.ts': 'export const fee: number = FEE;\n',
  });
  repo.edit('options/base.json', 'false', 'true').edit('globals/fee.ts', 'number', 'string');
  expect(repo.check('types').errors).toEqual(['TS2322 desk/index.ts:1', 'TS7006 rates/index.ts:1']);
  repo.baseline();
  expect(repo.check('types', { 'rates/huge.ts': '1;\n'.repeat(2e6) }).errors).toEqual([
    expect.stringMatching(/^tool-error rates\/huge.ts is too large/),
  ]);
});

test('documentation skips, and a missing compiler or base configuration is exit 2', () => {
  const repo = createRepo({
    'package.json': manifest({ scripts: { build: 'tsc' } }),
    'tsconfig.json': tsconfig({}, { extends: './absent.json' }),
    'src/a.ts': 'export {};\n',
  });
  expect(repo.check('types', { 'README.md': 'New.\n' }).step('types').status).toBe('skipped');
  expect(repo.check('types', { 'src/b.ts': 'export {};\n' }).errors).toEqual([
    expect.stringMatching(/^tool-error.*absent/),
  ]);
  fs.rmSync(repo.path('node_modules/typescript'));
  expect(repo.check('types').errors).toEqual([expect.stringMatching(/^tool-error.*not installed/)]);
});

test('an old error stays old when the compiler stops suggesting a spelling for it', () => {
  const misspelt = (count) => `const shelf = 1;\nexport const all = [shelf, ${'shelff, '.repeat(count)}];\n`;
  // The whole project is checked with z.ts first, and the base's failing files in alphabetical order.
  const repo = createRepo({
    'tsconfig.json': tsconfig(),
    'src/a.ts': `import './z';\n${misspelt(6)}`,
    'src/z.ts': misspelt(6),
  });
  const outcome = repo.check('types', { 'src/new.ts': 'export const fine = 1;\n' });
  expect([outcome.step('types').status, outcome.errors]).toEqual(['success', []]);
});
