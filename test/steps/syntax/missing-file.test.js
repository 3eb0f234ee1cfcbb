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
