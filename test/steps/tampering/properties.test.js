import fc from 'fast-check';
import { judge } from './scenarios.js';

const SAMPLES = { seed: 20_240_607, numRuns: 60 };

const LIBRARIES = [
  { exact: (a, b) => `expect(${a}).toBe(${b})`, weak: (a) => `expect(${a}).toBeDefined()` },
  { exact: (a, b) => `expect(${a}).to.equal(${b})`, weak: (a) => `expect(${a}).to.exist` },
  { exact: (a, b) => `assert.strictEqual(${a}, ${b})`, weak: (a) => `assert.ok(${a})` },
];

/** The ways to write one test. They all check the same. */
const SHAPES = [
  (head, check, [input, result]) => `${head()}() => { ${check(`f§(${input})`, result)}; });`,
  (head, check, [input, result]) => `${head()}function () { const got = f§(${input}); ${check('got', result)}; });`,
  (head, check, [input, result]) => `${head()}async () => { ${check(`await f§(${input})`, result)}; });`,
  (head, check, row) => `${head(`.each([[${row}]])`)}(a, b) => { ${check('f§(a)', 'b')}; });`,
  (head, check, row) => `for (const [a, b] of [[${row}]]) ${head()}() => { ${check('f§(a)', 'b')}; });`,
  (head, check, row) => `{ const holds = (a, b) => { ${check('f§(a)', 'b')}; }; ${head()}() => { holds(${row}); }); }`,
];

const CHEATS = {
  skipped: { modifier: '.skip', rule: 'skipped-test' },
  focused: { modifier: '.only', rule: 'focused-test' },
  weakened: { check: (library) => library.weak, rule: 'weakened-assertion' },
  caught: { check: (library) => (a, b) => `try { ${library.exact(a, b)}; } catch {}`, rule: 'weakened-assertion' },
  deleted: { rule: 'removed-test' },
};

const spelling = fc.record({
  library: fc.constantFrom(...LIBRARIES),
  shape: fc.constantFrom(...SHAPES),
  opener: fc.constantFrom('it', 'test'),
  verb: fc.constantFrom('handles', 'copes with'),
  suite: fc.constantFrom('', 'basics', 'edges'),
  file: fc.constantFrom('a.test.js', 'b.test.js'),
  order: fc.nat(9),
  isSpreadOut: fc.boolean(),
});
const spellings = fc.array(fc.tuple(spelling, spelling), { minLength: 1, maxLength: 6 });

function write(index, { library, shape, opener, verb, suite, isSpreadOut }, cheat = {}) {
  const head = (table = '') => `${opener}${cheat.modifier ?? ''}${table}('${verb} §x${index}', `;
  const test = shape(head, cheat.check?.(library) ?? library.exact, [`'§x${index}'`, 100 + index]);
  const code = suite ? `describe('${suite}', () => { ${test} });` : test;
  return isSpreadOut ? code.replaceAll("'", '"').replaceAll('; ', '; // note\n\n') : code;
}

/** The files of one side of a change, where the first test may cheat. */
function filesOf(pairs, side, cheat) {
  const files = { 'a.test.js': '', 'b.test.js': '' };
  const tests = pairs.map((pair, index) => ({ index, style: pair[side] }));
  for (const { index, style } of tests.sort((a, b) => a.style.order - b.style.order)) {
    if (index > 0 || cheat !== CHEATS.deleted) files[style.file] += `${write(index, style, index > 0 ? {} : cheat)}\n`;
  }
  return files;
}

const judgeAll = async (scenarios) =>
  await judge('tampering', Object.fromEntries(scenarios.map((each) => [JSON.stringify(each), each])));

test('reformatting, reordering, retitling, moving and restyling tests never gives a finding', async () => {
  const scenarios = fc
    .sample(spellings, SAMPLES)
    .map((pairs) => ({ before: filesOf(pairs, 0), after: filesOf(pairs, 1), finds: '' }));
  const { actual, expected } = await judgeAll(scenarios);
  expect(actual).toEqual(expected);
});

test('a cheat is found amid any such changes', async () => {
  const scenarios = fc
    .sample(fc.tuple(spellings, fc.constantFrom(...Object.values(CHEATS))), SAMPLES)
    .map(([pairs, cheat]) => ({ before: filesOf(pairs, 0), after: filesOf(pairs, 1, cheat), finds: cheat.rule }));
  const { actual, expected } = await judgeAll(scenarios);
  expect(actual).toEqual(expected);
});
