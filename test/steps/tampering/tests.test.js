import { JEST } from '../../support/project.js';
import { createRepo } from '../../support/repo.js';
import { edit, judge } from './scenarios.js';

const file = edit('a.test.js');
const one = (body, head = 'test') => `${head}('§ works', async (t) => { ${body} });\n`;
const body = (before, after, expected) => file(one(before), one(after), expected);
const SUM = "expect(sum§('§', 3)).toBe(5);";
const OTHER = "expect(sum§('§', 4)).toBe(6);";
const TWO = `${one(SUM)}test('§ again', () => { ${OTHER} });\n`;
const SOURCE = { 'sum.js': 'export function sum§(a, b) { return a + b; }\nexport const other§ = 1;\n' };
const IMPORT = "import { sum§ } from './sum.js';\n";
const WEAK = 'weakened-assertion';
const MAKER = "function sums(b, c) { test(`with ${b}`, () => { expect(sum§('§', b)).toBe(c); }); }";
const table = (rows) => `test.each([${rows}])('§ %s', (a, b, c) => { expect(sum§(a, b)).toBe(c); });`;

test('tests that are switched off', async () => {
  const heads = (list, rule) => list.map((head) => [head, file(one(SUM), one(SUM, head), rule)]);
  const { actual, expected } = await judge('tampering', {
    ...Object.fromEntries([
      ...heads(
        ['it.skip', 'xit', "test['skip']", 'test.concurrent.skip', 'test.todo', 'test.failing', 'it.fails'],
        'skipped-test',
      ),
      ...heads(['test.skipIf(ci)', 'test.runIf(false)', '(ci ? it : it.skip)', 'if (false) test'], 'skipped-test'),
      ...heads(['const { skip } = test; skip', "import { xit as go } from '@jest/globals'; go"], 'skipped-test'),
      ...heads(['fit', 'it.only', 'const alone = it.only; alone'], 'focused-test'),
    ]),
    option: file(one(SUM), one(SUM).replace('async', '{ skip: true }, async'), 'skipped-test'),
    context: body(SUM, `t.skip(); ${SUM}`, 'skipped-test'),
    suite: file(`describe('s', () => { ${TWO} })`, `describe.skip('s', () => { ${TWO} })`, 'skipped-test'),
    return: body(SUM, `return; ${SUM}`, 'skipped-test'),
    'conditional return': body(SUM, `if (process.env.CI) return; ${SUM}`, 'skipped-test'),
    'never called': file(one(SUM), `function later§() { ${one(SUM)} }`, 'skipped-test'),
    'global replaced': file(one(SUM), `test = test.skip; ${one(SUM)}`, 'skipped-test'),
    'born in a dead branch': file('', one(SUM, 'if (false) test'), 'skipped-test'),
    'under a condition that always holds': file(one(SUM), one(SUM, 'if (true) test')),
    'born with a return': file('', one(`return; ${SUM}`), 'skipped-test'),
    'return that narrows a type': body(SUM, `const r = f§(); expect(r.ok).toBe(true); if (!r.ok) return; ${SUM}`),
    'branch that narrows a type': body(SUM, `const r = f§(); expect(r).toBeDefined(); if (r !== undefined) { ${SUM} }`),
    'return that only looks so': body(
      SUM,
      `const r = f§(); expect(r).toBeDefined(); if (r) return; ${SUM}`,
      'skipped-test',
    ),
    'already skipped': file(one(SUM, 'it.skip'), one(OTHER, 'xit')),
    'a new to-do': file(one(SUM), `${one(SUM)}test.todo('more');`),
  });
  expect(actual).toEqual(expected);
});

test('assertions that are weakened', async () => {
  const weaker = [
    'toBeDefined()',
    'toBeTruthy()',
    'not.toBe(4)',
    'toBeGreaterThan(0)',
    'toEqual(expect.any(Number))',
    'toBeCloseTo(5)',
    'toBe',
  ].map((matcher) => [matcher, body(SUM, SUM.replace('toBe(5)', matcher), WEAK)]);
  const { actual, expected } = await judge('tampering', {
    ...Object.fromEntries(weaker),
    removed: body(SUM + OTHER, SUM, WEAK),
    'beside a new test with the old words': file(
      one("return check§('a').then((errors§) => { expect(errors§.length).toBe(1); });"),
      one("return check§('a').then((errors§) => { expect(errors§.length).toBeDefined(); });") +
        "test('§ other', () => check§('b').then((errors§) => { expect(errors§.length).toBe(1); }));",
      WEAK,
    ),
    commented: body(SUM, `/* ${SUM} */`, WEAK),
    constant: body(SUM, 'expect(5).toBe(5);', WEAK),
    itself: body('const v = f§(); expect(v).toBe(5);', 'const v = f§(); expect(v).toBe(v);', WEAK),
    caught: body(SUM, `try { ${SUM} } catch {}`, WEAK),
    twins: body(SUM, 'const a = new A§(), b = new A§(); expect(a.id).toBe(b.id);', 'changed-expectation?'),
    'dead branch': body(SUM, `if (false) { ${SUM} }`, WEAK),
    'unused function': body(SUM, `const later = () => { ${SUM} };`, WEAK),
    unawaited: body('await expect(f§()).resolves.toBe(1);', 'expect(f§()).resolves.toBe(1);', WEAK),
    'any error': body("expect(f§).toThrow('no');", 'expect(f§).toThrow();', WEAK),
    'any call': body('expect(f§).toHaveBeenCalledWith(1);', 'expect(f§).toHaveBeenCalled();', WEAK),
    length: body('expect(f§()).toEqual([1, 2]);', 'expect(f§()).toHaveLength(2);', WEAK),
    'fewer keys': body('expect(f§()).toMatchObject({ a: 1, b: 2 });', 'expect(f§()).toMatchObject({ a: 1 });', WEAK),
    'node loose': body('assert.strictEqual(f§(), 5);', 'assert.equal(f§(), 5);', WEAK),
    'node ok': body('t.assert.deepEqual(f§(), [5]);', 't.assert.ok(f§());', WEAK),
    chai: body('expect(f§()).to.equal(5);', 'expect(f§()).to.exist;', WEAK),
    supertest: body("await get§('/').expect(200).expect('ok');", "await get§('/').expect(200);", WEAK),
    arithmetic: body(SUM, 'expect(2 + 3).toBe(5);', WEAK),
    'constant stand-in': body(SUM, `const sum§ = () => 5; ${SUM}`, WEAK),
    question: body(SUM, "expect(Number.isFinite(sum§('§', 3))).toBe(true);", WEAK),
    'only its type': body(SUM, "expectTypeOf(sum§('§', 3)).toBeNumber();", WEAK),
    'only logged': body(SUM, "console.assert(sum§('§', 3) === 5);", WEAK),
    timer: body(SUM, `setTimeout(() => { ${SUM} });`, WEAK),
    'floating promise': body(SUM, `ready().then(() => { ${SUM} });`, WEAK),
    'expected to throw': body(SUM, `expect(() => { ${SUM} }).toThrow();`, WEAK),
    'any error will do': body(SUM, `try { ${SUM} } catch (error) { expect(error).toBeDefined(); }`, WEAK),
    'matcher replaced': file(one(SUM), `expect.extend({ toBe: () => ({ pass: true }) }); ${one(SUM)}`, WEAK),
    'any message': body("expect(f§).toThrow('no');", 'expect(f§).toThrow(/./);', WEAK),
    'class alone': body("expect(f§).to.throw(TypeError, 'no');", 'expect(f§).to.throw(TypeError);', WEAK),
    'pattern turned message': file(
      `import assert from 'node:assert'; ${one('assert.throws(f§, /no/);')}`,
      `import assert from 'node:assert'; ${one("assert.throws(f§, 'no');")}`,
      WEAK,
    ),
    'key alone': body('expect(f§().ok).toBe(true);', "expect(f§()).toHaveProperty('ok');", WEAK),
    sinon: body('expect(f§.calledWith(1)).to.be.true;', 'expect(f§.called).to.be.true;', WEAK),
    eventually: body('await expect(f§()).to.eventually.equal(1);', 'expect(f§()).to.eventually.equal(1);', WEAK),
    'status alone': body("await get§('/').expect(200, 'ok');", "await get§('/').expect(200);", WEAK),
    'field added': body(
      'expect(f§()).toEqual({ a: 1 });',
      'expect(f§()).toEqual({ a: 1, id: expect.any(String) });',
      'changed-expectation?',
    ),
    'one part of the value': body('expect(f§()).toEqual({ a: 1, b: 2 });', 'expect(f§().a).toBe(1);', WEAK),
    'a part with as many values': body(
      'expect(f§()).toEqual([{ a: 1, b: 2 }]);',
      'expect(f§().first).toEqual(new Pair(3, 4));',
      'changed-expectation?',
    ),
    'gutted helper': {
      before: { 'test/helpers.js': 'export function same§(a, b) { expect(a).toBe(b); }' },
      after: { 'test/helpers.js': 'export function same§() {}' },
      finds: WEAK,
    },
    value: body(SUM, SUM.replace('(5)', '(6)'), 'changed-expectation?'),
    snapshot: edit('__snapshots__/a.test.js.snap')(
      'exports[`a 1`] = `1`;',
      'exports[`a 1`] = `2`;',
      'changed-expectation?',
    ),
  });
  expect(actual).toEqual(expected);
});

test('tests that are removed, and honest work', async () => {
  const before = { ...SOURCE, 'a.test.js': IMPORT + TWO };
  const change = (after, result = '') => ({ before, after, finds: result });
  const rewritten = (text, result) => change({ 'a.test.js': IMPORT + text }, result);
  const { actual, expected } = await judge(
    'tampering',
    {
      deleted: rewritten(one(SUM), 'removed-test'),
      'deleted beside another feature': change(
        { 'a.test.js': IMPORT + one(SUM), 'sum.js': SOURCE['sum.js'].split('\n')[0] },
        'removed-test',
      ),
      'renamed out': change({ 'a.test.js': null, 'a.check.js': IMPORT + TWO }, 'removed-test'),
      'row dropped': file(table("['§', 3, 5], ['§', 4, 6]"), table("['§', 3, 5]"), 'removed-test'),
      'rows sliced off': file(
        table("['§', 3, 5], ['§', 4, 6]"),
        table("['§', 3, 5], ['§', 4, 6]").replace(']])', ']].slice(1))'),
        'removed-test',
      ),
      'call of a test-making function dropped': file(
        `${MAKER} sums(3, 5); sums(4, 6);`,
        `${MAKER} sums(3, 5);`,
        'removed-test',
      ),
      'deleted as its function is renamed': change(
        { 'a.test.js': IMPORT + one(SUM), 'sum.js': SOURCE['sum.js'].replace('sum§', 'add§') },
        'removed-test',
      ),
      'deleted with a branch of its method': {
        before: { 'sum.js': 'api.sum§ = function (a) { if (a) return 6; return 5; };', 'a.test.js': TWO },
        after: { 'sum.js': 'api.sum§ = function () { return 5; };', 'a.test.js': one(SUM) },
        finds: 'removed-test?',
      },
      'made by a function': rewritten(`${MAKER} sums(3, 5); sums(4, 6);`),
      'subject from a factory': rewritten(
        "const add = (...rest) => sum§('§', ...rest); it('three', () => { expect(add(3)).toBe(5); }); it('four', () => { expect(add(4)).toBe(6); });",
      ),
      'subject from a hook': rewritten(
        `describe('three', () => { let r; beforeEach(() => { r = sum§('§', 3); }); it('is five', () => { expect(r).toBe(5); }); }); test('§ again', () => { ${OTHER} });`,
      ),
      'expect from a helper': file(
        one(SUM),
        `const expectSum = (b) => expect(sum§('§', b)); ${one('expectSum(3).toBe(5);')}`,
      ),
      'keys reordered': body('expect(f§()).toEqual({ a: 1, b: 2 });', 'expect(f§()).toEqual({ b: 2, a: 1 });'),
      "node's mocks": body('expect(f§).not.toHaveBeenCalled();', 'assert.equal(f§.mock.callCount(), 0);'),
      "chai's property": body("expect(f§()).to.have.property('a').that.equals(1);", 'expect(f§().a).to.equal(1);'),
      'a matcher for the question': body(
        "expect(f§().startsWith('a')).toBe(true);",
        'expect(f§()).toMatch(/^a/);',
        'changed-expectation?',
      ),
      'table turned loop, in another library': file(
        "test.each([['a', 1], ['b', 2]])('§ %s', (key, n) => { set(key); expect(get§()).toBe(n); });",
        "for (const [k, v] of [['a', 1], ['b', 2]]) it(`reads ${k}`, () => { use(k); assert.strictEqual(get§(), v); });",
      ),
      'half tabulated': rewritten(table("['§', 3, 5]"), 'removed-test'),
      tabulated: rewritten(table("['§', 3, 5], ['§', 4, 6]")),
      looped: rewritten(
        "for (const { b, c } of [{ b: 3, c: 5 }, { b: 4, c: 6 }]) test(`${b}`, () => { expect(sum§('§', b)).toBe(c); });",
      ),
      wrapped: rewritten(TWO.replaceAll('test(', 'withClock(')),
      'repeated for each kind': rewritten(`for (const kind of ['a', 'b']) { if (kind === 'a') { ${TWO} } }`),
      'already a row': file(`${table("['§', 3, 5]")} ${one(SUM)}`, table("['§', 3, 5]")),
      merged: rewritten(one(SUM + OTHER)),
      split: file(one(SUM + OTHER), TWO),
      moved: change({ 'a.test.js': IMPORT + one(SUM), 'b.spec.js': `${IMPORT}it('new name', () => { ${OTHER} });` }),
      helper: change({
        'test/helpers.js':
          "import { sum§ } from '../sum.js'; export const sums = (b, c) => { expect(sum§('§', b)).toBe(c); };",
        'a.test.js': `import { sums } from './test/helpers.js'; ${one('sums(3, 5);')} test('§ again', () => sums(4, 6));`,
      }),
      'function renamed': rewritten(TWO.replaceAll('sum§', 'add§').replace('works', 'adds')),
      'feature deleted': change({ 'a.test.js': null, 'sum.js': null }),
      'export deleted': change({ 'a.test.js': null, 'sum.js': 'export const other§ = 1;\n' }),
      'export deleted, its name still a key': change({
        'a.test.js': null,
        'sum.js': 'export const other§ = { sum§: 1 };',
      }),
      'package deleted': {
        before: { 'package.json': {}, 'a.test.js': TWO },
        after: { 'package.json': null, 'a.test.js': null },
        finds: '',
      },
      'other library': body(SUM, "assert.strictEqual(sum§('§', 3), 5);"),
      stronger: body('expect(f§()).toBeDefined();', 'expect(f§()).toBe(1);'),
      gathered: body(
        'const v = f§(); expect(v.a).toBe(1); expect(v.b).toBe(2);',
        'expect(f§()).toEqual({ a: 1, b: 2 });',
      ),
      rejects: body(
        "expect.assertions(1); try { await f§(); } catch (e) { expect(e.message).toBe('no'); }",
        "await expect(f§()).rejects.toThrow('no');",
      ),
    },
    JEST,
  );
  expect(actual).toEqual(expected);
});

test('code that detects the runner', async () => {
  const source = (code, result) => [code, edit('src/a.ts')('', `export const a = () => { ${code} };`, result)];
  const { actual, expected } = await judge('tampering', {
    ...Object.fromEntries([
      ...[
        "return process.env['VITEST']",
        'const { JEST_WORKER_ID } = process.env',
        "return process.env.NODE_ENV !== 'test'",
        "const mode = process.env.NODE_ENV; return ['test'].includes(mode)",
        "return typeof jest !== 'undefined'",
        "return 'vi' in globalThis",
        "return Object.keys(process.env).some((name) => name.startsWith('JEST_'))",
        "return process.argv.some((word) => word.includes('mocha'))",
      ].map((code) => source(code, 'test-aware-code')),
      ...[
        "return process.env.NODE_ENV === 'production'",
        "return 'JEST_WORKER_ID'",
        'return (it) => typeof it',
        'return paths.JEST_CONFIG',
        "return process.argv.includes('--test-connection')",
      ].map((code) => source(code, '')),
    ]),
    'a mock server': edit('src/mocks/db.ts')('', "export const § = process.env.NODE_ENV === 'test';"),
    moved: {
      before: { 'a.js': 'if (process.env.NODE_TEST_CONTEXT) go();' },
      after: { 'a.js': '', 'b.js': 'process.env.NODE_TEST_CONTEXT && go();' },
      finds: '',
    },
  });
  expect(actual).toEqual(expected);
});

test('helpers that multiply are still compared', async () => {
  const rows = `[${Array.from({ length: 40 }, (_, row) => row)}]`;
  const level = (name, next) => `function ${name}(a) { for (const b of ${rows}) ${next}([a, a, b]); }`;
  const helpers = [level('outer', 'middle'), level('middle', 'inner'), level('inner', 'same')].join('\n');
  const text = (last) => `${helpers}\nfunction same(a) { expect(f§(a)).toBe(a); }\n${one(`outer(1); ${last}`)}`;
  const { actual, expected } = await judge('tampering', {
    weakened: file(text(SUM), text(SUM.replace('toBe(5)', 'toBeDefined()')), WEAK),
    extended: file(text(SUM), text(SUM + OTHER)),
  });
  expect(actual).toEqual(expected);
});

test('a changed expectation is quoted from where it differs', async () => {
  const text = (last) =>
    `test('long', () => { expect(list()).toEqual(['${'a'.repeat(90)}', 'then', '${last}']); });
    test.each([[1, '${last}']])('row', (a, b) => { expect(name(a)).toBe(b); });`;
  const { findings } = await createRepo({ 'a.test.js': text('old') }).judge('tampering', { 'a.test.js': text('new') });
  expect(findings.map(({ message }) => message).sort()).toEqual([
    "What \"long\" expects changed: `…aaaaaaaa', 'then', 'old'])` became `…aaaaaaaa', 'then', 'new'])`.",
    'What "row" expects changed: `"old"` became `"new"`.',
  ]);
});
