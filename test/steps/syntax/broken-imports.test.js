import { BARE } from '../../support/project.js';
import { createRepo } from '../../support/repo.js';

test('an import of a file that was not added blocks, in a project with no tool that would notice', async () => {
  const repo = createRepo({
    ...BARE,
    '.gitignore': 'node_modules\n*.gen.js\n',
    'src/main.js': "import './older.js';\n",
    'src/price.js': 'export default 1;\n',
  });
  const imports = (...specifiers) => specifiers.map((specifier) => `import '${specifier}';\n`).join('');
  repo.stage({
    'src/main.js': imports('./older.js', './price', './routes.gen.js', './$types', 'vue', './theme.css', './cart'),
    'src/App.vue': `<script>\n${imports('@/cart/Total.vue', './cart/rates.gen.js')}</script>\n`,
  });
  expect((await repo.judgeStaged('syntax')).errors).toEqual([]);

  const unadded = ['older.js', 'routes.gen.js', 'theme.css', 'cart/index.js', 'cart/Total.vue', 'cart/rates.gen.js'];
  repo.write(Object.fromEntries(unadded.map((file) => [`src/${file}`, '\n'])));
  const forgotten = await repo.judgeStaged('syntax');

  expect(forgotten.errors).toEqual([
    'missing-file src/App.vue:2',
    'missing-file src/main.js:6',
    'missing-file src/main.js:7',
  ]);
  expect(forgotten.step('syntax').findings[0]).toMatchObject({
    message: 'This imports src/cart/Total.vue, which is in the working tree but not in the commit.',
    hint: '`git add` src/cart/Total.vue.',
  });
  expect(repo.verify('--only', 'syntax').errors).toEqual([]);
});

describe('an import that the change breaks from the other end', () => {
  const PRICE = 'export const net = 1;\nexport const gross = 2;\nexport default 3;\n';
  const MAIN = "import './menu';\nimport price, { net, gross } from './price.js';\nexport { price, net, gross };\n";
  const FILES = {
    ...BARE,
    'package.json': { name: 'shop', exports: './src/price.js' },
    'src/price.js': PRICE,
    'src/menu.js': 'export const items = [];\n',
    'src/main.js': MAIN,
    'src/all.js': "export * from './price.js';\n",
    'src/lazy.js': "import { items } from './all.js';\nexport const load = () => import('./all.js');\n",
    'src/lenient.ts':
      "import type { net } from './price.js';\nimport { gross } from 'shop';\nrequire('./menu').items;\njest.mock('./menu');\n",
    'test/fixtures/old.js': "import { net } from '../../src/price.js';\n",
  };
  let repo;
  const errorsOf = async (files) => {
    repo.git('reset', '-q', '--hard');
    return (await repo.judge('syntax', files)).errors;
  };
  const messages = async () =>
    (await repo.judgeStaged('syntax')).step('syntax').findings.map(({ message, hint }) => `${message} ${hint}`);

  test('a lost export blocks where it is still imported by name', async () => {
    repo = createRepo(FILES);
    const lost = 'missing-export src/main.js:2';
    expect(await errorsOf({ 'src/price.js': 'export const net = 1;\n' })).toEqual([lost, lost]);
    expect(await errorsOf({ 'src/price.js': PRICE.replace('net', 'nett') })).toEqual([lost]);
    expect(await messages()).toEqual([
      'src/price.js no longer exports `net`. Update the import, or restore the export.',
    ]);

    for (const open of ["export * from './menu.js';\n", "export*from'./menu.js';\n", 'module.exports = load();\n'])
      expect(await errorsOf({ 'src/price.js': open })).toEqual([]);
    expect(await errorsOf({ 'src/price.js': 'export const = ;\n' })).toEqual(['parse-error src/price.js:1']);
    expect(await errorsOf({ 'src/menu.js': 'export const net = 1;\n', 'src/all.js': 'export {};\n' })).toEqual([]);
  });

  test('a deleted or moved file blocks where an import now leads nowhere', async () => {
    repo = createRepo(FILES);
    expect(await errorsOf({ 'src/menu.js': null })).toEqual(['missing-file src/main.js:1']);
    expect(await messages()).toEqual([
      '"./menu" led to src/menu.js, and now leads to no file. Update the import, or restore the file.',
    ]);
    expect(await errorsOf({ 'src/menu.js': null, 'src/menus.js': '1;\n' })).toEqual(['missing-file src/main.js:1']);
    expect(await errorsOf({ 'src/main.js': null, 'app/main.js': MAIN })).toEqual([
      'missing-file app/main.js:1',
      'missing-file app/main.js:2',
    ]);
    expect(await errorsOf({ 'src/all.js': null, 'src/all.coffee': 'all = 1\n' })).toEqual([
      'missing-file src/lazy.js:1',
      'missing-file src/lazy.js:2',
    ]);

    expect(await errorsOf({ 'src/menu.js': null, 'src/menu.ios.js': '1;\n' })).toEqual([]);
    expect(await errorsOf({ 'src/menu.js': null, '.gitignore': 'node_modules\nmenu.js\n' })).toEqual([]);
    expect(await errorsOf({ 'src/lazy.js': null })).toEqual([]);
    expect((await repo.judgeStaged('syntax')).step('syntax').skipReason).toBe('no files were added or edited');
  });
});
