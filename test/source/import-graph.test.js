import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { EMPTY_TABLE } from '../../lib/source/graph/graph-table.ts';
import { Resolver } from '../../lib/source/graph/resolver.ts';
import { updateTable } from '../../lib/source/graph/update-table.ts';
import { createRepo } from '../support/repo.js';

const DUMP = `import fs from 'node:fs';
import { Step, StepResult, VerifyBuild } from 'verifybuild';
class Dump extends Step {
  name = 'dump';
  async run({ tree, base }) {
    const dump = async (snapshot) => {
      const graph = await snapshot.imports();
      const files = [...(await snapshot.files()).keys()];
      const each = (read) => Object.fromEntries(files.map((file) => [file, read(file)]));
      const reach = each((file) => [...graph.withImporters([file])].sort());
      return { imports: each(graph.importsOf), importers: each(graph.importersOf), reach, opaque: graph.opaqueFiles() };
    };
    fs.writeSync(1, JSON.stringify({ tree: await dump(tree), base: await dump(base) }));
    return StepResult.success();
  }
}
const result = await new VerifyBuild({ steps: [new Dump()] }).run();
if (!result.ok) throw new Error(JSON.stringify(result));
`;

function graphsOf(repo) {
  const { stdout, stderr } = repo.run(process.execPath, ['--input-type=module', '-e', DUMP]);
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}

const empty = (...files) => Object.fromEntries(files.map((file) => [file, '']));
const importing = (specifiers) => specifiers.map((specifier) => `import '${specifier}';\n`).join('');

test('every way of naming a file resolves', () => {
  const expected = {
    './compiled.js': 'app/src/compiled.ts',
    './module.mjs': 'app/src/module.mts',
    './folder': 'app/src/folder/index.tsx',
    './user.service': 'app/src/user.service.ts',
    './types': 'app/src/types.d.ts',
    './data.json': 'app/src/data.json',
    './logo.svg?raw': 'app/src/logo.svg',
    '../linked/deep': 'shared/deep.js',
    '~shared/deep': 'shared/deep.js',
    'shared/deep': 'shared/deep.js',
    '@/folder': 'app/src/folder/index.tsx',
    '#own/compiled': 'app/src/compiled.ts',
    '@library/loans': 'packages/loans/src/index.ts',
    '@library/loans/fines': 'packages/loans/src/fines.ts',
    '@library/shelves': 'packages/shelves/code/start.ts',
    '@library/shelves/code/start': 'packages/shelves/code/start.ts',
    '../../packages/loans': 'packages/loans/src/index.ts',
    aliased: 'packages/shelves/code/start.ts',
    express: undefined,
    'node:fs': undefined,
    './missing': undefined,
  };
  const repo = createRepo({
    ...empty(...Object.values(expected).filter(Boolean), 'app/src/compiled.js'),
    'app/src/main.ts': importing(Object.keys(expected)),
    'app/package.json': {
      imports: { '#own/*': './dist/*.js' },
      dependencies: { express: '*', aliased: 'file:../packages/shelves' },
    },
    'app/tsconfig.json': '\uFEFF{ // inherited\n "extends": ["../config/paths", "./tsconfig.json"], }',
    'config/paths.json': { compilerOptions: { baseUrl: '..', paths: { '~shared/*': ['gone/*', 'shared/*'] } } },
    'packages/loans/package.json': {
      name: '@library/loans',
      exports: { '.': { types: './dist/index.d.ts', import: './dist/esm/index.mjs' }, './*': './dist/*.js' },
    },
    'packages/shelves/package.json': { name: '@library/shelves', main: 'target/start.js' },
    'packages/shelves/tsconfig.json': { compilerOptions: { rootDir: 'code', outDir: 'target' } },
  });
  fs.symlinkSync('../shared', repo.path('app/linked'));

  const { imports, opaque } = graphsOf(repo).tree;
  const found = imports['app/src/main.ts'];
  expect(Object.fromEntries(found.map(({ specifier, target }) => [specifier, target]))).toEqual(expected);
  expect(found.find(({ specifier }) => specifier === '@library/loans/fines').packageName).toBe('@library/loans');
  expect(opaque).toEqual([]);
});

test('every way of importing is found, also in files that do not parse', () => {
  const forms = [
    { code: "import one, { two as second } from './a';", found: ['static default,two'] },
    { code: "import type { T } from './a';", found: ['static type T'] },
    { code: "export * from './a';", found: ['re-export *'] },
    { code: "import legacy = require('./a');", found: ['require *'] },
    { code: "const { three } = require('./a');", found: ['require three'] },
    { code: 'const { four } = await import(`./a`);', found: ['dynamic four'] },
    { code: "type U = import('./a').U;", found: ['static type U'] },
    { code: "jest.mock('./a', () => jest.requireActual('./a'));", found: ['mock', 'mock *'] },
    { code: "vi.mock(import('./a'));", found: ['mock'] },
    { code: "require.resolve('./a');", found: ['dynamic *'] },
    { code: "new URL('./a.js', import.meta.url);", found: ['dynamic *'] },
    { code: "/** @type {import('./a').V} */", found: ['static type *'] },
    { code: "// require('./a')", found: [] },
    { code: 'const text = "require(\'./a\')";', found: [] },
  ];
  const repo = createRepo({
    'a.ts': '',
    'forms.ts': forms.map(({ code }) => code).join('\n'),
    'flow.js': "// @flow\nimport typeof A from './a';\n// import './a';\nfunction f(x: ?string) { require('./a'); }",
    'view.vue': '<template><p>it\'s</p></template>\n<script setup lang="ts">\nimport A from "./a";\n</script>',
    'view.svelte': "<!-- <script>import './a'</script> -->\n<script>import './a';</script>",
    'deep.js': `require('./a');\n${'['.repeat(50_000)}`,
    'huge.js': `require('./a');\n${'// padding\n'.repeat(500_000)}`,
    'computed.js': 'require(name);',
    'alias.js': "import '@unknown/thing';",
  });
  const { imports, opaque } = graphsOf(repo).tree;
  const brief = (file) =>
    imports[file].map(({ line, kind, typeOnly, names }) => `${line} ${kind}${typeOnly ? ' type' : ''} ${names}`.trim());

  expect(brief('forms.ts')).toEqual(forms.flatMap(({ found }, at) => found.map((each) => `${at + 1} ${each}`)));
  expect(brief('flow.js')).toEqual(['2 static type *', '4 require *']);
  expect(brief('view.vue')).toEqual(['3 static default']);
  expect(brief('view.svelte')).toEqual(['2 static']);
  expect(brief('deep.js')).toEqual(['1 require *']);
  expect(brief('huge.js')).toEqual(['1 require *']);
  expect(opaque).toEqual(['alias.js', 'computed.js', 'deep.js', 'flow.js', 'huge.js']);
});

test('the base keeps what the change removes, whatever the state of the cache', () => {
  const repo = createRepo({
    ...empty('gone.js', 'b/index.js'),
    'a.js': importing(['./gone', './b']),
    'top.js': importing(['./a']),
  });
  // This run fills the cache.
  graphsOf(repo);

  repo.write({ 'gone.js': null, 'b.js': '' });
  const warm = graphsOf(repo);
  expect(warm.base.reach['gone.js']).toEqual(['a.js', 'gone.js', 'top.js']);
  expect(warm.tree.importers['b.js']).toEqual(['a.js']);
  expect(warm.tree.importers['b/index.js']).toEqual([]);

  const cache = repo.path('.git/verify/cache');
  const storedGraph = fs.readdirSync(cache).find((name) => name.startsWith('import-graph'));
  fs.writeFileSync(path.join(cache, storedGraph), 'damaged');
  expect(graphsOf(repo)).toEqual(warm);
});

test('a table that is patched equals one built from nothing', async () => {
  const paths = [
    'a.js',
    'a.ts',
    'a/index.ts',
    'a/b.ts',
    'a.b.ts',
    'b.ts',
    'b.json',
    'src/b.ts',
    'dist/b.js',
    'index.js',
  ];
  const specifiers = ['./a', './a.js', './a.b', './b', '../b', '.', '..', './dist/b.js', '@/b', 'b', './link/b'];
  const snapshot = fc.dictionary(fc.constantFrom(...paths), fc.subarray(specifiers).map(importing));
  const layout = { packages: [], projects: [{ dir: '', options: { baseUrl: 'src' } }], links: [['link', 'a']] };
  const update = async (old, texts) => {
    const files = new Map(Object.entries(texts).map(([file, text]) => [file, `${text} `]));
    const subject = {
      files,
      layout: 'fixed',
      resolver: new Resolver(files, layout),
      read: async (path) => files.get(path),
    };
    return (await updateTable(old, subject)).table;
  };
  const edges = ({ paths, targets, opaque }) => [
    targets.flatMap((rows, row) => rows.map((target) => `${paths[row]} ${paths[target]}`)).sort(),
    opaque.map((row) => paths[row]).sort(),
  ];
  const property = fc.asyncProperty(
    snapshot,
    fc.array(fc.tuple(snapshot, fc.subarray(paths))),
    async (texts, edits) => {
      let table = await update(EMPTY_TABLE, texts);
      for (const [written, deleted] of edits) {
        texts = Object.fromEntries(
          Object.entries({ ...written, ...texts }).filter(([file]) => !deleted.includes(file)),
        );
        table = await update(table, texts);
        expect(edges(table)).toEqual(edges(await update(EMPTY_TABLE, texts)));
      }
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 60 });
});
