import { fileKind } from '../../lib/source/file-kind.ts';
import { parseSource } from '../../lib/source/parse-source.ts';

const nest = (open, middle, close, depth) => open.repeat(depth) + middle + close.repeat(depth);

test.each([
  ['brackets', nest('[', '', ']', 20_000)],
  ['brackets that never close', '('.repeat(20_000)],
  ['closing brackets inside strings', nest('["]",', '1', ']', 20_000)],
  ['templates', nest('`${', '1', '}`', 5000)],
  ['type arguments', `type X = ${nest('A<B,', 'C', '>', 10_000)}`],
  ['else if', `${'if (a) b, c; else '.repeat(20_000)};`],
  ['a chain of calls after a URL in a regex', `/a\\//.test(a)${'.b()'.repeat(60_000)}`],
  ['a sum', `1${'\n+ 1'.repeat(100_000)}`],
])('too deep to parse is a clear error: %s', async (_, text) => {
  await expect(parseSource('deep.ts', text)).rejects.toThrow('deep.ts is nested or chained too deeply to parse.');
});

test.each([
  ['the deepest that is not tried first', nest('{', '', '}', 1499)],
  ['a long sum', `1${' + 1'.repeat(5000)}`],
  ['many statements without semicolons', 'a = b()\n'.repeat(3000)],
])('long or deep, but within the limit: %s', async (_, text) => {
  const { errors, program } = await parseSource('fine.ts', text);
  expect(errors).toEqual([]);
  expect(program.end).toBe(text.length);
});

test('a path tells what a file is for', () => {
  const kinds = {
    'README.md': 'docs',
    'packages/a/CHANGELOG.md': 'docs',
    'docs/guide.md': 'docs',
    'docs/requirements.txt': 'other',
    'src/mail/notice-overdue.txt': 'other',
    'src/templates/README.md': 'other',
    'dist/a.js': 'generated',
    'packages/a/dist/src/a.js': 'generated',
    'public/vendor/chart.js': 'generated',
    'src/api.gen.ts': 'generated',
    'src/vendor/vendor.service.ts': 'source',
    'app/coverage/page.tsx': 'source',
    'src/code-gen.ts': 'source',
    'src/app.config.ts': 'source',
    'vite.config.ts': 'config',
    'src/a.d.ts': 'declaration',
    'src/a.spec.tsx': 'test',
    'test/a.js': 'test',
    'test/helpers/a.js': 'test-support',
  };
  expect(Object.fromEntries(Object.keys(kinds).map((path) => [path, fileKind(path)]))).toEqual(kinds);
});
