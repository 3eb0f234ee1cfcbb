import { createRepo } from '../../support/repo.js';
import { edit, judge } from '../tampering/scenarios.js';

const source = edit('a.ts');
const SPELLINGS = {
  'lint-disable': [
    '/* eslint-disable */',
    '//eslint-disable-line a -- why',
    '/* eslint eqeqeq: "off" */',
    '/* eslint max-len: [2, 900] */',
    '// oxlint-disable',
    '// biome-ignore lint/a: why',
  ],
  'type-ignore': ['/// @ts-ignore', '/** @ts-expect-error */', '// @ts-nocheck', '/* why\n @ts-ignore */'],
  'coverage-ignore': [
    '/* istanbul ignore else */',
    '/* v8 ignore start */',
    '/* c8 ignore next 3 */',
    '/* node:coverage disable */',
    '// Stryker disable next-line all',
  ],
  'explicit-any?': ['let a: any;'],
  '': ["'// @ts-ignore';", '/* eslint eqeqeq: "error" */', '// never use eslint-disable', '/* eslint-enable */'],
};

test('every spelling', async () => {
  const scenarios = Object.entries(SPELLINGS).flatMap(([rule, texts]) =>
    texts.map((text) => [text, source('', `${text}\n§();`, rule)]),
  );
  const { actual, expected } = await judge('suppressions', Object.fromEntries(scenarios));
  expect(actual).toEqual(expected);
});

test('only what the change adds', async () => {
  const line = (rules) => `// eslint-disable-next-line ${rules}\n§(1);\n`;
  const expectingError = (title) => `test('${title}', () => {\n// @ts-expect-error\nexpect(§('a')).toBe(1);\n});`;
  const { actual, expected } = await judge('suppressions', {
    moved: { before: { 'a.ts': `${line('a')}keep();` }, after: { 'a.ts': 'keep();', 'b.ts': line('a') }, finds: '' },
    'code edited': source(line('a'), line('a').replace('§(1)', 'other§()')),
    narrowed: source(line('a, b'), line('b')),
    tightened: source('// @ts-ignore\n§();', '// @ts-expect-error\n§();'),
    'rule moved to a plugin': source(line('no-shadow'), line('@typescript-eslint/no-shadow')),
    'from the file to its lines': source('/* eslint-disable h */\n§(1);\n§(1);', line('h') + line('h')),
    widened: source(line('c'), line('c, d'), 'lint-disable'),
    copied: source(line('e'), line('e') + line('e'), 'lint-disable'),
    'region left open': source(
      '/* eslint-disable f */\n§();\n/* eslint-enable */',
      '/* eslint-disable f */\n§();',
      'lint-disable',
    ),
    'ts-check dropped': edit('a.js')('// @ts-check\n§();', '§();', 'type-ignore'),
    vue: edit('a.vue')('', '<!-- eslint-disable g -->\n<p>§</p>', 'lint-disable'),
    "vue's types": edit('a.vue')('', '<!-- @vue-ignore -->\n<p>§</p>', 'type-ignore'),
    astro: edit('a.astro')('', '---\n// @ts-ignore\n§();\n---', 'type-ignore'),
    'test of types': edit('a.test.ts')('', expectingError('rejects a string'), ''),
    'file of type tests': edit('storeTypes.test.ts')('', expectingError('adds'), ''),
    'other test': edit('a.test.ts')('', expectingError('adds'), 'type-ignore'),
  });
  expect(actual).toEqual(expected);
});

test('a region may be edited or shrink, but not grow over more code', async () => {
  const region = (inside, below = '') =>
    `/* eslint-disable no-console */\n${inside}\n/* eslint-enable no-console */\n${below}`;
  const { actual, expected } = await judge('suppressions', {
    'code added inside': source(region('§(1);'), region('§(1);\n§(2);'), 'lint-disable'),
    'end moved down': source(region('§(1);', '§(2);'), region('§(1);\n§(2);'), 'lint-disable'),
    'in a component': edit('a.svelte')(region('§(1);'), region('§(1);\n§(2);'), 'lint-disable'),
    'code edited and spread out': source(region('§(1);'), region('§(\n1,\n2,\n);')),
    'code added below': source(region('§(1);'), region('§(1);', '§(2);')),
    shrunk: source(region('§(1);\n§(2);'), region('§(1);', '§(2);')),
  });
  expect(actual).toEqual(expected);
});

test('a test may suppress one line, or expect a type error if it says why', async () => {
  const inTest = (comment, finds) =>
    edit('a.test.ts')('', `test('adds', () => {\n${comment}\nexpect(§('a')).toBe(1);\n});`, finds);
  const { actual, expected } = await judge('suppressions', {
    'with a reason': inTest('// @ts-expect-error old callers do this', 'type-ignore?'),
    ignored: inTest('// @ts-ignore old callers do this', 'type-ignore'),
    'one line': inTest('// eslint-disable-next-line no-new', 'lint-disable?'),
    'one line, for Biome': inTest('// biome-ignore lint/a: why', 'lint-disable?'),
    'the rest of the file': inTest('/* eslint-disable no-new */', 'lint-disable'),
    'in source': source('', '// @ts-expect-error old callers do this\n§();', 'type-ignore'),
  });
  expect(actual).toEqual(expected);
});

test('a later copy of a suppression has an id of its own, so one waiver does not cover both', async () => {
  const repo = createRepo();
  const idAt = async (copies) =>
    (await repo.judge('suppressions', { 'a.ts': '// @ts-ignore\nrun();\n'.repeat(copies) })).findings[0].id;
  const first = await idAt(1);
  repo.baseline();
  expect(await idAt(2)).not.toBe(first);
});
