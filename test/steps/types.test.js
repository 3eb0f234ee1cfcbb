import fs from 'node:fs';
import path from 'node:path';
import { manifest, tsconfig } from '../support/project.js';
import { createRepo } from '../support/repo.js';

const WRONG = "export const wrong: number = 'x';\n";
const WITHHELD_SECRETS = { '.gitignore': 'node_modules\nsecrets\n', 'verify.config.json': { carry: ['!secrets/**'] } };

/** It follows no link. */
const filesIn = (dir) =>
  fs
    .readdirSync(dir, { withFileTypes: true })
    .flatMap((entry) => (entry.isDirectory() ? filesIn(path.join(dir, entry.name)) : entry.name));

test('only new errors block, in changed files, their importers and tests with a tsconfig of their own', () => {
  const repo = createRepo({
    ...WITHHELD_SECRETS,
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

test("a type-check script's projects and flags are the truth", () => {
  const repo = createRepo({
    'package.json': manifest({ scripts: { typecheck: 'tsc -p tsconfig.app.json --noUnusedLocals' } }),
    'tsconfig.app.json': tsconfig(),
    'tsconfig.json': tsconfig({}, { include: ['src', 'tools'] }),
    'src/fine.ts': 'export const fine = (days: number) => 1;\n',
  });
  repo.stage({ 'tools/release.ts': WRONG });
  const gate = repo.verify('gate', '--skip', 'mutation');
  expect([gate.step('types').status, gate.errors]).toEqual(['success', []]);
  expect(gate.report.unchecked).toEqual([expect.objectContaining({ what: 'tools/release.ts' })]);

  // The base is checked with its own flags, so what a stricter one finds in old code is new.
  repo.edit('package.json', '--noUnusedLocals', '--noUnusedParameters');
  expect(repo.check('types').errors).toEqual(['TS6133 src/fine.ts:1']);

  repo.edit('package.json', '-p tsconfig.app.json', '--ignoreConfig src/fine.ts');
  expect(repo.check('types').step('types').skipReason).toMatch(/^the scripts step runs `tsc .*--ignoreConfig$/);
});

test("with no such script, the build's project fails the gate, and another tsconfig only with new errors", () => {
  const repo = createRepo({
    'package.json': manifest({ scripts: { build: 'tsc -p tsconfig.build.json && vite build' } }),
    'tsconfig.build.json': tsconfig({ noEmit: false, outDir: 'dist', rootDir: 'src' }),
    'tsconfig.json': tsconfig({}, { include: ['src', 'test'] }),
    'src/old.ts': WRONG,
    'test/old.spec.ts': WRONG,
  });
  repo.stage({ 'test/old.spec.ts': `// Moved.\n${WRONG}`, 'test/new.spec.ts': WRONG });
  expect(repo.verify('gate', '--only', 'types').errors).toEqual(['TS2322 src/old.ts:1', 'TS2322 test/new.spec.ts:1']);
  expect(repo.exists('dist')).toBe(false);
});

test('a flood of old errors, and a module that only the copy lacks, are named as unchecked', () => {
  const repo = createRepo({
    ...WITHHELD_SECRETS,
    'tsconfig.json': tsconfig(),
    'secrets/key.ts': 'export {};\n',
    'src/key.ts': "export * from '../secrets/key';\n",
    'src/old.ts': `export const all: string[] = [\n${'1,\n'.repeat(1000)}];\n`,
  });
  const { report } = repo.check('types', { 'src/new.ts': 'export {};\n' });
  expect(report.ok).toBe(true);
  expect(report.unchecked).toEqual([
    { what: 'tsconfig.json', why: expect.stringContaining('1001 type errors') },
    { what: 'src/key.ts', why: expect.stringContaining('"carry"') },
  ]);
});

test('what was found in a tree serves once it is the base', () => {
  const repo = createRepo();
  const first = repo.check('types', { 'tsconfig.json': tsconfig(), 'src/old.ts': WRONG });
  expect(first.errors).toEqual(['TS2322 src/old.ts:1']);

  expect(repo.baseline().check('types', { 'src/new.ts': WRONG }).errors).toEqual(['TS2322 src/new.ts:1']);
  // The compiler saves its state for each copy that it runs in, so the base's was never needed.
  expect(filesIn(repo.env.TMPDIR).filter((file) => file.endsWith('.tsbuildinfo'))).toHaveLength(1);
});

test('a warm compiler sees edits, new and deleted files, changed resolution and regenerated files', () => {
  const repo = createRepo({
    '.gitignore': 'node_modules\ngenerated\n',
    'verify.config.json': { carry: ['generated/**'] },
    'tsconfig.json': tsconfig({ noImplicitAny: false }),
    'generated/limit.ts': 'export const limit = 1;\n',
    'src/legacy.js': 'export const legacy = 1;\n',
    'src/rate/index.ts': 'export function rate() {\n  const daily = 1;\n  return daily;\n}\n',
    'src/fee.ts': [
      "import { legacy } from './legacy';",
      "import { limit } from '../generated/limit';",
      "import { rate } from './rate';",
      'export const fee: number = rate();',
      'export const most: number = limit + legacy;',
    ].join('\n'),
  });
  delete repo.env.VERIFY_DAEMON;
  const errorsAfter = (files) => repo.write(files).verify('loop', '--only', 'types').errors;
  const rate = (value) => `export function rate() {\n  const amount = ${value};\n  return amount;\n}\n`;
  try {
    expect(errorsAfter({ 'src/rate/index.ts': rate(2) })).toEqual([]);
    expect(errorsAfter({ 'src/rate/index.ts': rate("'2'") })).toEqual(['TS2322 src/fee.ts:4']);
    // A file takes precedence over the folder of its name.
    expect(errorsAfter({ 'src/rate.ts': rate(3) })).toEqual([]);
    expect(errorsAfter({ 'src/rate.ts': null, 'src/moved.ts': rate(3) })).toEqual(['TS2322 src/fee.ts:4']);
    expect(errorsAfter({ 'src/rate/index.ts': rate(4), 'src/legacy.js': null })).toEqual(['TS2307 src/fee.ts:1']);
    const regenerated = { 'generated/limit.ts': 'export const cap = 1;\n', 'src/legacy.js': '' };
    repo.edit('src/fee.ts', '{ limit }', '{ cap as limit }');
    expect(errorsAfter(regenerated)).toEqual([]);
  } finally {
    repo.cli(['daemon', 'stop']);
  }
});
