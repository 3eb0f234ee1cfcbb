import fs from 'node:fs';
import { manifest, tsconfig } from '../support/project.js';
import { createRepo } from '../support/repo.js';

const WRONG = "export const wrong: number = 'x';\n";
const declaring = (...names) => ({ devDependencies: Object.fromEntries(names.map((name) => [name, '*'])) });

describe('Vue', () => {
  const fee = (template) => `<script lang="ts">
export type Currency = 'EUR';
</script>

<script setup lang="ts">
defineProps<{ total: number; onPay?: (amount: number) => void }>();
</script>

<template>
  <p>{{ ${template} }}</p>
</template>
`;
  const USER = `import Fee, { type Currency } from './Fee.vue';

export const currency: Currency = 'EUR';
export const props: InstanceType<typeof Fee>['$props'] = { total: 1, onPay: (amount) => amount };
`;

  test('`vue-tsc --build` finds a new error in a template, and none beside an import of a component', () => {
    const repo = createRepo({
      'package.json': manifest({ scripts: { 'type-check': 'vue-tsc --build' } }),
      'tsconfig.json': { files: [], references: [{ path: './tsconfig.app.json' }] },
      'tsconfig.app.json': tsconfig({ lib: ['es2022', 'dom'], tsBuildInfoFile: './node_modules/.tmp/app.tsbuildinfo' }),
      'src/Fee.vue': fee('total'),
      'src/old.ts': WRONG,
    }).use('vue');
    repo.stage({ 'src/Fee.vue': fee('total.toUpperCase()'), 'src/user.ts': USER });
    expect(repo.check('types').errors).toEqual([
      expect.stringMatching(/^tool-error.*vue-tsc, but it is not installed/),
    ]);

    expect(repo.use('vue-tsc').check('types').errors).toEqual(['TS2339 src/Fee.vue:10']);
    expect(repo.exists('node_modules/.tmp')).toBe(false);
  });

  test('without vue-tsc a component is named as unchecked, and once that is declared it runs with no script', () => {
    const repo = createRepo({ 'tsconfig.json': tsconfig({ lib: ['es2022', 'dom'] }) }).use('vue', 'vue-tsc');
    const plain = repo.check('types', { 'src/Fee.vue': fee('total'), 'src/user.ts': USER });
    expect(plain.errors).toEqual([]);
    expect(plain.report.unchecked).toEqual([{ what: 'src/Fee.vue', why: expect.stringContaining('vue-tsc') }]);

    // The command line of vue-tsc would look at no type while a file does not parse.
    repo.baseline({ 'package.json': manifest(declaring('vue-tsc')), 'src/broken.ts': 'export const = ;\n' });
    delete repo.env.VERIFY_DAEMON;
    const errorsWith = (template) => repo.check('types', { 'src/Fee.vue': fee(template) }).errors;
    try {
      expect(errorsWith('total.toUpperCase()')).toEqual(['TS2339 src/Fee.vue:10']);
      expect(errorsWith('total.toFixed()')).toEqual([]);
      expect(errorsWith('\ntotal.toFixed("2")')).toEqual(['TS2345 src/Fee.vue:11']);
    } finally {
      repo.cli(['daemon', 'stop']);
    }
  });
});

test('svelte-check blocks a new error in markup, and a new warning that fails its script though hidden', () => {
  const fee = (markup) =>
    `<script lang="ts">\n  let { total }: { total: number } = $props();\n</script>\n\n${markup}\n`;
  const repo = createRepo({
    'package.json': manifest({
      type: 'module',
      scripts: { check: 'svelte-check --fail-on-warnings --threshold error' },
    }),
    'svelte.config.js': 'export default {};\n',
    'tsconfig.json': tsconfig({ verbatimModuleSyntax: true, lib: ['es2022', 'dom'] }),
    'src/Fee.svelte': fee('<img src="old.png" />'),
  }).use('svelte', 'svelte-check');
  const markup = '<p>{total.toUpperCase()}</p>\n<img src="old.png" />\n<input autofocus />';
  expect(repo.check('types', { 'src/Fee.svelte': fee(markup) }).errors.sort()).toEqual([
    'TS2339 src/Fee.svelte:5',
    'a11y_autofocus src/Fee.svelte:7',
  ]);
});

test("Angular's templates are checked with no script, and an old error in a script does not hide them", () => {
  const build = { options: { tsConfig: 'tsconfig.app.json' } };
  const repo = createRepo({
    'package.json': manifest({ scripts: { build: 'ng build' } }),
    'angular.json': { projects: { library: { architect: { build } } } },
    'tsconfig.app.json': tsconfig(
      { experimentalDecorators: true, lib: ['es2022', 'dom'] },
      { angularCompilerOptions: { strictTemplates: true } },
    ),
    'src/old.ts': WRONG,
    'src/fee.html': '<p>{{ total }}</p>\n',
    'src/fee.ts': `import { Component } from '@angular/core';

@Component({ selector: 'app-fee', templateUrl: './fee.html' })
export class Fee {
  total = 1;
}
`,
  }).use('@angular/compiler-cli', '@angular/core');
  const outcome = repo.check('types', { 'src/fee.html': '<p>{{ total.toUpperCase() }}</p>\n<app-tax />\n' });
  expect(outcome.errors).toEqual(['TS2339 src/fee.html:1', 'NG8001 src/fee.html:2']);
});

describe('tsgo without the typescript package', () => {
  const withTsgo = (files) => {
    const repo = createRepo(files).use('@typescript/native-preview');
    fs.rmSync(repo.path('node_modules/typescript'));
    return repo;
  };

  test.each([
    ['syntax', {}, { 'src/old.js': 'export const old: number = 1;\n' }],
    ['option', { baseUrl: '.' }, {}],
  ])('an old %s error, at which the compiler stops, neither blocks nor hides a new error', (_, options, files) => {
    const repo = withTsgo({
      'package.json': manifest(declaring('@typescript/native-preview')),
      'tsconfig.json': tsconfig({ allowJs: true, ...options }),
      'src/older.ts': WRONG,
      ...files,
    });
    expect(repo.check('types', { 'src/new.ts': `\n${WRONG}` }).errors).toEqual(['TS2322 src/new.ts:2']);
  });

  test('where nothing gets past such an error, the change cannot be verified', () => {
    const repo = withTsgo({
      'package.json': manifest({ scripts: { typecheck: 'tsgo --allowJs' } }),
      'tsconfig.json': tsconfig(),
      'src/old.js': 'export const old: number = 1;\n',
    });
    expect(repo.check('types', { 'src/new.ts': WRONG }).errors).toEqual([
      expect.stringMatching(/^tool-error TypeScript checks no types until this is fixed: src\/old.js: TS8010/),
    ]);
  });

  test.each([
    ['tsgo', ['TS5096 tsconfig.json:5']],
    ['tsgo --noEmit', []],
  ])('a setting that is wrong only when writing is judged as `%s` would', (typecheck, expected) => {
    const repo = withTsgo({
      'package.json': manifest({ ...declaring('@typescript/native-preview'), scripts: { typecheck } }),
      'tsconfig.json': { compilerOptions: { outDir: 'dist', rootDir: 'src' } },
      'src/fee.ts': 'export const fee = 1;\n',
    });
    const compilerOptions = { outDir: 'dist', rootDir: 'src', allowImportingTsExtensions: true };
    expect(repo.check('types', { 'tsconfig.json': { compilerOptions } }).errors).toEqual(expected);
  });

  test('project references are built out of sight', () => {
    const project = (references) =>
      tsconfig({ noEmit: false, composite: true, rootDir: 'src', outDir: 'dist' }, { references });
    const repo = withTsgo({
      'package.json': manifest({ scripts: { typecheck: 'tsgo -b desk' } }),
      'rates/tsconfig.json': project([]),
      'rates/src/index.ts': `export const rate = 1;\n${WRONG}`,
      'desk/tsconfig.json': project([{ path: '../rates' }]),
      'desk/src/index.ts': "import { rate } from '../../rates/src';\nexport const fee: number = rate;\n",
    });
    repo.edit('rates/src/index.ts', 'rate = 1', "rate = 'one'");
    expect(repo.check('types').errors).toEqual(['TS2322 desk/src/index.ts:2']);
    expect(repo.exists('rates/dist')).toBe(false);
  });
});
