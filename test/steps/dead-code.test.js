import { manifest } from '../support/project.js';
import { createRepo } from '../support/repo.js';

const exporting = (...names) => names.map((name) => `export const ${name} = '${name}';\n`).join('');
const lines = (...texts) => `${texts.join('\n')}\n`;

test('what a change adds and nothing uses is a warning', async () => {
  const outcome = await createRepo({ 'src/old.ts': exporting('deadBefore') }).judge('dead-code', {
    'src/index.ts': lines(
      "import { used } from './barrel';",
      "import * as all from './whole';",
      "const { a } = require('./legacy');",
    ),
    'src/barrel.ts': lines("export * from './parts';"),
    'src/parts.ts': lines(
      'export const used: Shape = 1;',
      'export type Shape = number;',
      'export function recursive() { return recursive(); }',
      'const listed = other.recursive;',
      'export { listed as renamed };',
      'export default 1;',
      'export const forTests = 1;',
    ),
    'src/whole.ts': exporting('anything'),
    'src/legacy.js': lines('const a = 1, b = 2;', 'module.exports = { a, b };', 'module.exports.c = 3;'),
    'src/old.ts': exporting('deadBefore', 'fresh'),
    'src/ring1.ts': "import './ring2';",
    'src/ring2.ts': "import './ring1';",
    'test/parts.test.ts': "import { forTests } from '../src/parts';",
  });
  expect(outcome.exitCode).toBe(0);
  expect(outcome.warnings).toEqual([
    'unused-export src/legacy.js:2',
    'unused-export src/legacy.js:3',
    'unused-export src/old.ts:2',
    'unused-export src/parts.ts:3',
    'unused-export src/parts.ts:5',
    'unused-export src/parts.ts:6',
    'unused-file src/ring1.ts',
    'unused-file src/ring2.ts',
  ]);
});

test('what a change orphans is found through barrels and dead files, and what was dead stays quiet', async () => {
  const repo = createRepo({
    'package.json': manifest({ bin: 'dist/tool.js' }),
    'src/tool.ts': '',
    'src/started-elsewhere.ts': lines("import { a, b } from './barrel';", "import './top';", "import './deleted';"),
    'src/barrel.ts': "export * from './parts';",
    'src/parts.ts': exporting('a', 'b', 'c', 'never'),
    'src/top.ts': lines("import './below';", "import { c } from './parts';"),
    'src/below.ts': '',
    'src/deleted.ts': "import './left';",
    'src/left.ts': '',
    'src/dead.ts': exporting('moved'),
  });
  const outcome = await repo.judge('dead-code', {
    'package.json': manifest(),
    'src/started-elsewhere.ts': "import { a } from './barrel';",
    'src/deleted.ts': null,
    'src/dead.ts': null,
    'src/renamed.ts': exporting('moved'),
  });
  expect(outcome.warnings).toEqual([
    'unused-file src/below.ts',
    'unused-file src/left.ts',
    'unused-export src/parts.ts:2',
    'unused-export src/parts.ts:3',
    'unused-file src/tool.ts',
    'unused-file src/top.ts',
  ]);
});

test('entry points, binaries, config, routes and files loaded by name are not dead', async () => {
  const inManifest = ['src/library.ts', 'src/plugins/deep/a.ts', 'src/tool.ts', 'src/job.ts'];
  const loadedByName = ['src/browser.ts', 'src/thread.ts', 'src/locales/fr.ts', 'src/aliased/a.ts'];
  const routes = ['app/loans/[id]/page.tsx', 'src/pages/about.tsx', 'src/routes/+page.server.ts'];
  const byKind = ['vite.config.ts', 'scripts/release.js', 'src/types.d.ts', 'examples/basic/prompt.ts'];
  const besideRoutes = ['src/routes/unused.ts', 'app/loans/unused.tsx'];
  const files = [...inManifest, ...loadedByName, ...routes, ...byKind, ...besideRoutes, 'src/re-exported.ts'];
  const outcome = await createRepo().judge('dead-code', {
    ...Object.fromEntries(files.map((file) => [file, exporting('value')])),
    'package.json': manifest({
      exports: { '.': { import: './dist/library.js' }, './plugins/*': './dist/plugins/*.js' },
      bin: { tool: 'dist/tool.js' },
      scripts: { job: 'node dist/job.js --now' },
    }),
    'examples/basic/package.json': { name: 'basic' },
    'index.html': '<script type="module" src="/src/browser.ts"></script>',
    'src/run.js': '#!/usr/bin/env node\n',
    'src/index.ts': lines(
      "export * from './re-exported';",
      "import 'Webpack/aliased/a';",
      'import(`./locales/${language}.js`);',
      "new Worker(path.join(__dirname, 'thread.js'));",
    ),
  });
  expect(outcome.warnings).toEqual(['unused-file app/loans/unused.tsx', 'unused-file src/routes/unused.ts']);
});
