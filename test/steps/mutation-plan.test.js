import { createRepo } from '../support/repo.js';
import { bothVersions, planChange, UNTESTED } from './logic/plan-change.js';

const FEE = `export function fee(days, rate) {
  if (days > 14) {
    return (days - 14) * rate;
  }
  return 0;
}
`;

test('reformatted, commented, retyped, moved and renamed code is left alone', async () => {
  const base = (name) => FEE.replace('fee', name).replaceAll('14', String(name.length));
  const names = ['format', 'comments', 'typed', 'moved_away', 'renamed_function', 'wrapped_code'];
  const repo = createRepo({ ...UNTESTED, ...Object.fromEntries(names.map((name) => [`src/${name}.ts`, base(name)])) });
  const { places } = await planChange(repo, {
    'src/format.ts': 'export function format(days, rate) { if (days>6) return ((days - 6)\n * rate)\n return 0 }\n',
    'src/comments.ts': base('comments').replace('rate;', 'rate; // per day'),
    'src/typed.ts': base('typed')
      .replace('days, rate)', 'days: number, rate: number): number')
      .replace('* rate', '* rate!'),
    'src/moved_away.ts': 'export {};\n',
    'src/arrived.ts': `export let limit;\n${base('moved_away')}`,
    'src/renamed_function.ts': base('renamed_function')
      .replace('renamed_function', 'charge')
      .replaceAll('days', 'late'),
  });
  expect(places).toEqual([]);
});

test('logic cannot hide behind a cast', async () => {
  const { places } = await planChange(createRepo(UNTESTED), {
    'src/casts.ts': `export const a = (n > 1) as unknown as Flag;
export const b = { late: n > 2, run: () => n } as const;
export const c = (n + 3) as (
  | Assets
  | Cases
);
export const data = ['x', 'y'] as const;
`,
  });
  expect(places).toEqual(['src/casts.ts:1', 'src/casts.ts:2', 'src/casts.ts:3']);
});

test('copied code, swapped operands and swapped branches are new', async () => {
  const pick = (a, b) => `export function pick(isLate) {\n  if (isLate) return '${a}';\n  return '${b}';\n}\n`;
  const repo = createRepo({ ...UNTESTED, 'src/fee.js': FEE, 'src/swap.js': FEE, 'src/pick.js': pick('late', 'fine') });
  const { places } = await planChange(repo, {
    'src/copy.js': 'export const isLate = (days) =>\n  days > 14;\n',
    'src/pick.js': pick('fine', 'late'),
    'src/swap.js': FEE.replace('days - 14', '14 - days'),
  });
  expect(places).toEqual(['src/copy.js:1', 'src/copy.js:2', 'src/pick.js:2', 'src/pick.js:3', 'src/swap.js:3']);
});

test('a rename is judged within its function, and other edits of form change nothing', async () => {
  const both = (text, ...edits) => [text, edits.reduce((edited, [from, to]) => edited.replaceAll(from, to), text)];
  const files = {
    'member.js': both('function a(sum, o) {\n  return sum + o.sum;\n}\n', ['(sum', '(all'], ['n sum', 'n all']),
    'shorthand.js': both(
      'function b(n) {\n  return { n, big: n > 3 };\n}\n',
      ['(n', '(m'],
      ['n, big: n', 'n: m, big: m'],
    ),
    'quotes.js': both("const c = { 'k': x > 1, t: `t` };\n", ["'k'", 'k'], ['`', '"']),
    'wording.js': both("function d(n) {\n  if (n) throw new Error('Out.');\n}\n", ["'Out.'", '`Out: ${n}`']),
    'jsx.jsx': both('const e = <p>{x > 2} days <b /></p>;\n', ['days ', "days{' '}\n"]),
    'other-variable.js': both(
      'function f(id, key) {\n  return !has(id);\n}\nfunction g(id) {\n  return id * 2;\n}\n',
      ['(id)', '(key)'],
      ['id * 2', 'key * 2'],
    ),
    'branches.js': ['if (late) h(true);\nelse h(false);\n', 'if (late) h(false);\nelse h(true);\n'],
  };
  const version = (index) =>
    Object.fromEntries(Object.entries(files).map(([file, texts]) => [`src/${file}`, texts[index]]));
  const { places } = await planChange(createRepo({ ...UNTESTED, ...version(0) }), version(1));
  expect(places).toEqual(['src/branches.js:1', 'src/branches.js:2', 'src/other-variable.js:2']);
});

test('editing or deleting one line of an expression mutates the expression', async () => {
  const condition = (...lines) => `export function may(a, b, c) {\n  return (\n${lines.join(' &&\n')}\n  );\n}\n`;
  const repo = createRepo({
    ...UNTESTED,
    'src/edit.js': condition('a', 'b'),
    'src/cut.js': condition('a.x', 'b.x', 'c.x'),
  });
  const { mutants } = await planChange(repo, {
    'src/edit.js': condition('a', 'c'),
    'src/cut.js': condition('a.x', 'c.x'),
  });
  expect(mutants).toContainEqual({ place: 'src/edit.js:3', replacement: 'a || c' });
  expect(mutants).toContainEqual({ place: 'src/cut.js:3', replacement: 'a.x || c.x' });
});

test('a guard that is dropped or weakened is put back, unless it moves or goes with its function', async () => {
  const lend = (name, guard) => `export function ${name}(book) {\n${guard}  return book.${name};\n}\n`;
  const edits = {
    thrown: ['if (book.isOut) throw refusal;\n', '  \n// if (book.isOut) throw refusal;\n'],
    returned: ['if (book.isLost) {\n  return none;\n}\n', ''],
    weakened: ['if (book.isOld || book.isRare || book.isTorn) return none;\n', 'if (book.isRare) return none;\n'],
    split: ['if (book.isA || book.isB) return a;\n', 'if (book.isA) return a;\nif (book.isB) return b;\n'],
    other: ['if (book.isNew) stamp(book);\n', ''],
    either: ['if (book.isWet) return none;\nelse dry(book);\n', ''],
    moved: ['if (book.isHeld) return held;\nopen();\n', 'open();\nif (book.isHeld) return held;\n'],
  };
  const [before, after] = bothVersions(edits, lend);
  const repo = createRepo({ ...UNTESTED, ...before, 'src/whole.js': lend('whole', 'if (!book) return;\n') });

  const { mutants } = await planChange(repo, { ...after, 'src/whole.js': 'export {};\n' });

  expect(mutants.filter(({ replacement }) => replacement.includes('book'))).toEqual([
    { place: 'src/returned.js:2', replacement: edits.returned[0].trim() },
    { place: 'src/thrown.js:4', replacement: edits.thrown[0].trim() },
    { place: 'src/weakened.js:2', replacement: 'book.isOld || book.isRare || book.isTorn' },
  ]);
});

test('logging, error wording and files that are not source have no mutants', async () => {
  const repo = createRepo({ ...UNTESTED, 'src/lend.ts': 'export function lend(book, verbose) {\n  return book;\n}\n' });
  const lend = `const debug = createDebug('library');
export function lend(book, verbose) {
  console.log('lending', book.id + 1);
  if (verbose && book) this.logger?.info(\`to \${book.owner}\`);
  debug('done');
  return book;
}
const reason = 'The book is ' + 'out.';
export const refusal = new RangeError(reason);
export const missing = new HttpError('No such book.', 'NOT_FOUND');
router.get('/', lend);
schema.refine(lend, 'The book must be in.');
errors.push('The book is lost.');
for (const book of books) logger.child({ shelf: 'a' }).info(book.id + 1);
if (import.meta.vitest) it('lends', () => expect(lend(1)).toBe(1));
export const VERSION = '3.7.0';
`;
  const others = ['test/a.js', 'fixtures/a.js', 'vite.config.js', 'src/a.generated.js', 'examples/a.js', 'src/a.d.ts'];
  const { mutants } = await planChange(repo, {
    ...Object.fromEntries(others.map((file) => [file, file.startsWith('test') ? '1 + 1;\n' : FEE])),
    'src/marked.js': `// @generated\n${FEE}`,
    'src/protocol.js': `// Code generated by protoc. DO NOT EDIT.\n${FEE}`,
    'src/lend.ts': lend,
    'src/unmarked.js': "/** The id is generated from the date. Do not modify the input. */\nexport const id = 'a';\n",
  });
  expect(mutants).toEqual([
    { place: 'src/lend.ts:10', replacement: '""' },
    { place: 'src/unmarked.js:2', replacement: '""' },
  ]);
});

test('a file that is past a limit, or that the instrumenter cannot read, is named and does not block', async () => {
  const { outcome, unchecked } = await planChange(createRepo(UNTESTED), {
    'src/bundle.js': 'a = b + 1;'.repeat(5001),
    'src/huge.js': `// ${'x'.repeat(6_000_000)}`,
    'src/later.ts': "import defer * as fees from './fees';\nexport const fee = fees.base + 2;\n",
  });
  expect([outcome.exitCode, unchecked]).toEqual([0, ['src/bundle.js', 'src/huge.js', 'src/later.ts']]);
});

test('uncovered code is reported once for each block', async () => {
  const { outcome } = await planChange(createRepo(UNTESTED), { 'src/fee.js': FEE + FEE.replace('fee', 'fine') });
  expect(outcome.errors).toEqual(['uncovered src/fee.js:1', 'uncovered src/fee.js:7']);
});

test('a Stryker comment counts only if the base has it or it is waived', async () => {
  const disabled = (value) => `// Stryker disable next-line all: only a label\nexport const label = '${value}';\n`;
  const config = { waivers: { selfService: ['suppressions'] } };
  const repo = createRepo({ ...UNTESTED, 'verify.config.json': config, 'src/old.js': disabled('a') });
  expect((await planChange(repo, { 'src/old.js': disabled('b'), 'src/new.js': disabled('c') })).places).toEqual([
    'src/new.js:2',
  ]);
  const [{ id }] = repo.check('suppressions').findings;
  expect(repo.cli(['waive', id, '--reason', 'It is only a label.']).status).toBe(0);
  expect((await planChange(repo)).places).toEqual([]);
});

test('an old Stryker comment does not cover new code by moving, or by losing its end', async () => {
  const [line, region, end] = ['disable next-line', 'disable', 'restore'].map((kind) => `// Stryker ${kind} all\n`);
  const [old, added] = ["export const a = 'a';\n", "export const b = 'b';\n"];
  const repo = createRepo({ ...UNTESTED, 'src/moved.js': line + old, 'src/open.js': region + old + end });
  const { places } = await planChange(repo, {
    'src/moved.js': old + line + added,
    'src/open.js': region + old + added,
  });
  expect(places).toEqual(['src/moved.js:3', 'src/open.js:3']);
});

test('past maxMutants, files and lines take turns; gate runs all', async () => {
  const repo = createRepo({ ...UNTESTED, 'verify.config.json': { mutation: { maxMutants: 4 } } });
  const sums = 'export const a = x > 1;\nexport const b = x > 2;\nexport const c = x > 3;\n';
  const { mutants, outcome } = await planChange(repo, { 'src/a.js': sums, 'src/b.js': sums });
  expect(mutants.map(({ place }) => place)).toEqual(['src/a.js:1', 'src/a.js:2', 'src/b.js:1', 'src/b.js:2']);
  expect(outcome.step('mutation').notes[1]).toMatch(/^20 more mutants were left out/);
  expect(repo.verify('gate', '--only', 'mutation').step('mutation').notes).toEqual(['0 of 24 mutants killed.']);
});

test('source text cannot break out of the HTML report, and Flow is mutated too', async () => {
  const repo = createRepo(UNTESTED);
  const { places } = await planChange(repo, {
    'src/page.js': "export const page = '</script><script>alert(1)';\n",
    'src/flow.js': '// @flow\nexport const next = (n: ?number): number => (n: any) + 1;\n',
  });
  expect(places).toEqual(['src/flow.js:2', 'src/page.js:1']);
  expect(repo.read('../report.html')).not.toContain('<script>alert(1)');
});

test('an expression that only gets a name is old, as is the unedited part of a pattern', async () => {
  const edits = {
    named: ['open();\nuse(days > 14);', 'const isLate = days > 14;\nopen();\nuse(isLate);'],
    pattern: ['open();\nuse(/^a+/);', 'const START = /^a+/;\nopen();\nuse(START);'],
    changed: ['use(days > 14);', 'const isOver = days > 21;\nuse(isOver);'],
    cut: ['open();\nuse(days > limit + grace);', 'const isPast = days > limit;\nopen();\nuse(isPast);'],
    end: ['use(days > limit + grace);', 'use(days > limit);'],
    front: ['use(grace + days > limit);', 'use(days > limit);'],
    argument: ['use(days > limit, extra);', 'use(days > limit);'],
    copied: ['use(days > 14);\nkeep();', 'use(days > 14);\nkeep();\nconst isDue = days > 14;'],
    swapped: ['const low = a - b,\n  high = a + b;', 'const low = a + b,\n  high = a - b;'],
    value: ['open();\nuse(20);', 'const rate = 20;\nopen();\nuse(rate);'],
    word: ['use(/^\\d+ (?:days|weeks) ago$/);', 'use(/^\\d+ (?:days|weeks|months) ago$/);'],
    digits: ['use(/^(?:days|weeks) ago: \\d+$/);', 'use(/^(?:days|weeks) ago: \\w+$/);'],
  };
  const [before, after] = bothVersions(
    edits,
    (name, code) => `function ${name}() {\n${code.replaceAll('use', name)}\nclose();\n}\n`,
  );

  const { outcome } = await planChange(createRepo({ ...UNTESTED, ...before }), after);

  const files = (findings) => findings.map((finding) => /src\/(\w+)/.exec(finding)[1]);
  expect(files(outcome.errors)).toEqual(['changed', 'copied', 'cut', 'digits', 'end', 'front', 'swapped', 'value']);
  expect(files(outcome.warnings)).toEqual(['argument', 'named', 'pattern', 'word']);
});
