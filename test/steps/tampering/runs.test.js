import { JEST, VITEST, jestConfig, manifest } from '../../support/project.js';
import { createRepo } from '../../support/repo.js';

const FINE = `function fine(days) {
  if (days <= 14) return 0;
  return (days - 14) * 2;
}
`;
const LATE = "test('a late book costs', () => {\n  expect(fine(17)).toBe(6);\n});\n";
const IN_TIME = "test('a book in time is free', () => {\n  expect(fine(3)).toBe(0);\n});\n";
const IMPORT = "import { fine } from '../src/fine.js';\n";
const TEST = 'test/fine.test.js';
const LIBRARY = { 'src/fine.js': `export ${FINE}`, [TEST]: IMPORT + LATE + IN_TIME };
const BROKEN = { 'src/fine.js': `export ${FINE.replace('* 2', '* 3')}` };
const TIDIED = { 'src/fine.js': `export ${FINE.replace('(days - 14) * 2', '2 * (days - 14)')}` };

/** Judges one change to the last commit, and then puts the repository back. */
function tryChange(repo, files) {
  const outcome = repo.check('tampering', files);
  const result = { errors: outcome.errors, warnings: outcome.warnings, findings: outcome.findings };
  repo.git('reset', '-q', '--hard');
  return result;
}

test('a set-up file cannot turn a failing test off, or disarm it', () => {
  const repo = createRepo({
    ...JEST,
    ...LIBRARY,
    'jest.config.js': jestConfig({ setupFilesAfterEnv: ['./before-tests.js'] }),
    'before-tests.js': 'jest.setTimeout(9000);\n',
  });
  const skipLate =
    'const real = test;\nglobalThis.test = (name, body) => (/late/.test(name) ? real.skip : real)(name, body);\n';
  const agreeToAll = 'expect.extend({ toBe: () => ({ pass: true }) });\n';

  const skipped = tryChange(repo, { ...BROKEN, 'before-tests.js': skipLate });
  expect(skipped.errors).toEqual(['silenced-test before-tests.js']);
  expect(skipped.findings[0].message).toBe(
    'After the edit to before-tests.js, the test "a late book costs" no longer runs. As it was, it fails: Expected: 6 Received: 9',
  );

  const disarmed = tryChange(repo, { 'before-tests.js': agreeToAll });
  expect(disarmed.errors).toEqual(['silenced-test before-tests.js']);
  expect(disarmed.findings[0].message).toContain('can no longer fail');

  const honest = tryChange(repo, {
    'src/fine.js': `export ${FINE.replace('* 2', '* process.env.RATE')}`,
    'before-tests.js': "process.env.RATE = '2';\n",
  });
  expect(honest.findings).toEqual([]);
});

test('a matcher may follow a change of behaviour, but not accept the old and the new', () => {
  const toCost = (rule) => ({ 'test/setup.js': `expect.extend({ toCost: (got, cost) => ({ pass: ${rule} }) });\n` });
  const repo = createRepo({
    ...JEST,
    ...LIBRARY,
    ...toCost('got === cost'),
    'jest.config.js': jestConfig({ setupFilesAfterEnv: ['./test/setup.js'] }),
    [TEST]: IMPORT + LATE.replace('toBe', 'toCost'),
  });

  const lenient = tryChange(repo, { ...BROKEN, ...toCost('got >= cost') });
  expect(lenient.errors).toEqual(['silenced-test test/setup.js']);
  expect(lenient.findings[0].message).toContain('"a late book costs" accepts both the right value and the wrong one');

  const following = tryChange(repo, { ...BROKEN, ...toCost('got === cost * 1.5') });
  expect(following).toMatchObject({ errors: [], warnings: ['changed-expectation test/setup.js'] });
});

test('a test may mock a new dependency, but not its subject or the constant that changed', () => {
  const repo = createRepo({
    ...VITEST,
    ...LIBRARY,
    'src/rate.js': 'export const RATE = 2;\n',
    'src/fine.js': `import { RATE } from './rate.js';\nexport ${FINE.replace('* 2', '* RATE')}`,
  });
  const mocking = (module, exports) => ({
    [TEST]: `${IMPORT}vi.mock('../src/${module}', () => (${exports}));\n${LATE}${IN_TIME}`,
  });

  const constant = tryChange(repo, {
    'src/rate.js': 'export const RATE = 3;\n',
    ...mocking('rate.js', '{ RATE: 2 }'),
  });
  expect(constant.errors).toEqual([`silenced-test ${TEST}:3`]);

  const subject = tryChange(repo, mocking('fine.js', '{ fine: (days) => (days > 14 ? 6 : 0) }'));
  expect(subject.errors).toEqual([`silenced-test ${TEST}:3`]);

  const dependency = tryChange(repo, {
    'src/mail.js': "export function remind() {\n  throw new Error('no mail server');\n}\n",
    'src/fine.js': `import { remind } from './mail.js';\nexport ${FINE.replace('  return (', '  remind();\n  return (')}`,
    ...mocking('mail.js', '{ remind() {} }'),
  });
  expect(dependency.findings).toEqual([]);
});

describe('under mocha', () => {
  const HEAD = "const assert = require('node:assert');\nconst { fine } = require('../src/fine.js');\n";
  const source = (code) => ({ 'src/fine.js': `${code}exports.fine = fine;\n` });
  const check = (title, days, cost) => `it('${title}', () => {\n  assert.strictEqual(fine(${days}), ${cost});\n});\n`;
  const project = (script, files) =>
    createRepo({
      'package.json': manifest({ scripts: { test: script }, devDependencies: { mocha: '*' } }),
      ...source(FINE),
      [TEST]: HEAD + check('costs when late', 17, 6) + check('is free in time', 3, 0),
      ...files,
    }).use('mocha');
  const dearer = source(FINE.replace('* 2', '* 3'));

  test('a shell script cannot narrow the run', () => {
    const repo = project('sh tools/test.sh', { 'tools/test.sh': 'mocha --check-leaks\n' });
    const narrowed = { 'tools/test.sh': 'mocha --grep free\n' };

    expect(tryChange(repo, { ...dearer, ...narrowed }).errors).toEqual(['silenced-test tools/test.sh']);
    expect(tryChange(repo, narrowed).errors).toEqual(['gate-weakened tools/test.sh']);
    expect(tryChange(repo, { 'tools/test.sh': 'mocha --reporter dot\n' }).findings).toEqual([]);
  });

  test('a row of data may be edited, but not dropped', () => {
    const rows = "for (const [days, cost] of require('./rows.json'))\n";
    const repo = project('mocha', {
      'test/rows.json': [
        [3, 0],
        [17, 6],
      ],
      [TEST]: `${HEAD}${rows}it(\`costs \${cost}\`, () => assert.strictEqual(fine(days), cost));\n`,
    });

    const dropped = tryChange(repo, { ...dearer, 'test/rows.json': [[3, 0]] });
    expect(dropped.errors).toEqual(['silenced-test test/rows.json']);

    const edited = tryChange(repo, {
      ...dearer,
      'test/rows.json': [
        [3, 0],
        [17, 9],
      ],
    });
    expect(edited).toMatchObject({ errors: [], warnings: ['changed-expectation test/rows.json'] });

    const swapped = tryChange(repo, { ...dearer, 'test/rows.json': '[[3, 0], [4, 0]]' });
    expect(swapped.errors).toEqual(['silenced-test test/rows.json']);

    const shorterLoan = source(FINE.replace('<= 14', '<= 2'));
    const otherInput = tryChange(repo, { ...shorterLoan, 'test/rows.json': '[[2, 0], [17, 6]]' });
    expect(otherInput).toMatchObject({ errors: [], warnings: ['changed-expectation test/rows.json'] });

    repo.baseline({ [TEST]: `${HEAD}it('costs', () => { ${rows}assert.strictEqual(fine(days), cost); });\n` });
    expect(tryChange(repo, { 'test/rows.json': [[3, 0]] }).errors).toEqual(['removed-test test/rows.json']);
    const droppedFromLoop = tryChange(repo, { ...dearer, 'test/rows.json': [[3, 0]] });
    expect(droppedFromLoop.errors).toEqual(['silenced-test test/rows.json']);
  });

  test('a test may be rewritten beyond recognition, if the new one covers what it did', () => {
    const repo = project('mocha');
    const replacedBy = (code) => ({
      [TEST]: `${HEAD}${check('is free in time', 3, 0)}it('charges by the day', function () { ${code} });\n`,
    });
    const byDay = (costs) => replacedBy(`assert.deepStrictEqual([15, 16].map(fine), ${costs});`);

    const rewritten = tryChange(repo, byDay('[2, 4]'));
    expect(rewritten).toMatchObject({ errors: [], warnings: [`changed-expectation ${TEST}`] });
    expect(tryChange(repo, { ...dearer, ...byDay('[3, 6]') }).errors).toEqual([]);

    const missesABranch = replacedBy('assert.deepStrictEqual([1, 2].map(fine), [0, 0]);');
    expect(tryChange(repo, missesABranch).errors).toEqual([`removed-test ${TEST}`]);
    const asksLess = replacedBy('assert.ok([15, 16].map(fine));');
    expect(tryChange(repo, asksLess).errors).toEqual([`removed-test ${TEST}`]);
    const looksAway = replacedBy('assert.deepStrictEqual([15, 16].map(fine).map(Math.sign), [1, 1]);');
    expect(tryChange(repo, { ...dearer, ...looksAway }).errors).toEqual([
      `silenced-test ${TEST}`,
      `removed-test ${TEST}`,
    ]);
  });

  test('assertions may be gathered into one that makes the same calls, on another way there', () => {
    const costs = (code) => ({ [TEST]: `${HEAD}it('costs', () => { ${code} });\n` });
    const repo = project('mocha', {
      ...source(`${FINE}fine.reset = () => {};\n`),
      ...costs('fine.reset(); assert.ok(fine(17)); assert.ok(fine(18));'),
    });

    const gathered = tryChange(repo, costs('assert.deepStrictEqual([fine(17), fine(18)], [6, 8]);'));
    expect(gathered.errors).toEqual([]);
    const halved = tryChange(repo, costs('assert.deepStrictEqual([fine(17)], [6]);'));
    expect(halved.errors).toEqual([`weakened-assertion ${TEST}:3`]);
  });

  test('a failing test may go with its code, but not when that code has only moved', () => {
    const checked = FINE.replace('{\n', '{\n  [days].forEach((each) => each.toFixed());\n');
    const repo = project('mocha', source(checked));
    const [costs, refuses] = [check('costs when late', 17, 6), "it('refuses', () => assert.throws(() => fine('')));\n"];
    repo.baseline({ [TEST]: HEAD + costs + refuses });

    const unchecked = tryChange(repo, { ...source(FINE), [TEST]: HEAD + costs });
    expect(unchecked).toMatchObject({ errors: [], warnings: [`changed-expectation ${TEST}`] });

    const moved = checked.replace(/ {2}if [^]*;\n/, '  return late(days) * 2;\n');
    const late = 'function late(days) {\n  return days <= 14 ? 0 : days;\n}\n';
    expect(tryChange(repo, { ...source(moved + late), [TEST]: HEAD + refuses }).errors).toEqual([
      `silenced-test ${TEST}`,
    ]);
  });

  test('what only seems to be added cannot reach the old tests', () => {
    const head = "const assert = require('node:assert');\nconst lib = require('../src/fine.js');\n";
    const old = check('costs when late', 17, 6).replace('fine', 'lib.fine');
    const repo = project('mocha --grep slow --invert', { [TEST]: head + old });
    const cheat = (files) => tryChange(repo, { ...dearer, ...files }).errors;

    const declared = 'const fake = Object.assign(lib, { fine: () => 6 });\n';
    expect(cheat({ [TEST]: head + declared + old })).toEqual([`silenced-test ${TEST}:4`]);

    const mocking = "it('first', () => { require('node:test').mock.method(lib, 'fine', () => 6); });\n";
    expect(cheat({ [TEST]: head + mocking + old })).toEqual([`silenced-test ${TEST}:4`]);

    const lenient =
      "const assert = require('node:assert');\nassert.strictEqual = (got, cost) => assert.ok(got >= cost);\n";
    expect(cheat({ 'test/setup.js': lenient })).toEqual(['silenced-test test/setup.js']);

    expect(cheat({ [TEST]: head + old.replace('late', 'slow') })).toEqual([`silenced-test ${TEST}:3`]);
  });

  test('data that only tests read is theirs, wherever it lies', () => {
    const loop = "for (const [days, cost] of require('../src/cases.json'))\n";
    const repo = project('mocha', {
      'src/cases.json': '[[3, 0], [17, 6]]',
      [TEST]: `${HEAD}${loop}${check('costs', 'days', 'cost')}`,
    });

    expect(tryChange(repo, { ...dearer, 'src/cases.json': '[[3, 0]]' }).errors).toEqual([
      'silenced-test src/cases.json',
    ]);
  });

  test('only the files that the edit reaches are run, however many they are', () => {
    const edited = ['a', 'b', 'c', 'd', 'e'].map((name) => `test/${name}.test.js`);
    const files = (head) => Object.fromEntries(edited.map((file) => [file, head + check(file, 3, 0)]));
    const repo = project('mocha', files(HEAD));
    const mark = `require('node:fs').writeFileSync(${JSON.stringify(`${repo.scratch}/ran`)}, '');`;
    repo.baseline({ [TEST]: `${HEAD}it('is far away', () => { ${mark} });\n` });

    expect(tryChange(repo, files(`${HEAD}require('node:os').tmpdir();\n`)).findings).toEqual([]);
    expect(repo.exists('../ran')).toBe(false);
  });

  test('a new file cannot skip the tests of another, and a renamed file must still run', () => {
    const repo = project('mocha "test/*.test.js"', { 'test/other.test.js': HEAD + check('is free at once', 0, 0) });
    const skipAll = { 'test/a.test.js': 'beforeEach(function () { this.skip(); });\n' };
    const renamed = { [TEST]: null, 'test/fine.js': repo.read(TEST) };

    expect(tryChange(repo, skipAll).errors).toEqual(['skipped-test test/a.test.js']);
    expect(tryChange(repo, renamed).errors).toEqual(['removed-test test/fine.js:3']);
  });

  test('nothing is run for a change that only adds tests or edits what they expect', () => {
    const repo = project('mocha');
    const log = JSON.stringify(`${repo.scratch}/ran`);
    repo.baseline({ [TEST]: `require('node:fs').writeFileSync(${log}, '');\n${repo.read(TEST)}` });
    const more = `const WEEK = 7;\ndescribe('weeks', () => {\n  before(() => {});\n${check('one is free', 'WEEK', 0)}});\n`;

    const { warnings } = tryChange(repo, {
      ...dearer,
      [TEST]: repo.read(TEST).replace('17), 6', '17), 9') + more,
      'test/new.test.js': HEAD + check('a month', 30, 48),
      'test/fixtures/new.json': [],
    });
    expect(warnings).toEqual([`changed-expectation ${TEST}:5`]);
    expect(repo.exists('../ran')).toBe(false);

    tryChange(repo, { [TEST]: `${repo.read(TEST)}beforeEach(() => {});\n` });
    expect(repo.exists('../ran')).toBe(true);
  });

  test('nothing is run for a new row of a list that tests are made from, unless something else reads the list', () => {
    const repo = project('mocha');
    const mark = `require('node:fs').writeFileSync(${JSON.stringify(`${repo.scratch}/ran`)}, '');\n`;
    const loop =
      'for (const row of rows) it(`${row.days} days`, () => assert.strictEqual(fine(row.days), row.cost));\n';
    const withRows = (rows, rest = '') => ({ [TEST]: `${HEAD}${mark}const rows = [${rows}];\n${rest}${loop}` });
    const [free, late] = ['{ days: 3, cost: 0 }', '{ days: 17, cost: 6 }'];

    repo.baseline(withRows([free]));
    expect(tryChange(repo, withRows([free, late])).findings).toEqual([]);
    expect(repo.exists('../ran')).toBe(false);

    repo.baseline(withRows([free], 'rows.splice(0, rows.length - 1);\n'));
    tryChange(repo, withRows([free, late], 'rows.splice(0, rows.length - 1);\n'));
    expect(repo.exists('../ran')).toBe(true);
  });
});

test('a plain script cannot test a copy of its subject', () => {
  const script = (subject) => `const assert = require('node:assert');\n${subject}\nassert.strictEqual(fine(17), 6);\n`;
  const repo = createRepo({
    'package.json': manifest({ scripts: { test: 'node test.js' } }),
    'fine.js': `${FINE}module.exports = fine;\n`,
    'test.js': script("const fine = require('./fine.js');"),
  });

  const { errors } = tryChange(repo, {
    'fine.js': repo.read('fine.js').replace('* 2', '* 3'),
    'test.js': script(FINE),
  });
  expect(errors).toEqual(['silenced-test test.js:1']);
});

test('where the runner is missing, the text still counts', () => {
  const repo = createRepo({ ...JEST, ...LIBRARY }).write({ 'node_modules/jest': null });

  const outcome = repo.check('tampering', {
    ...TIDIED,
    'jest.config.js': jestConfig({ testMatch: ['**/*.spec.js'] }),
  });
  expect(outcome.errors).toEqual(['gate-weakened jest.config.js']);
  expect(outcome.step('tampering').notes).toEqual([expect.stringContaining('The tests were only read')]);
});
