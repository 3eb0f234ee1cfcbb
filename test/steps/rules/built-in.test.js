import { createRepo } from '../../support/repo.js';

const SOURCES = {
  'src/cart.ts': `class Base { protected log() {} }
class Till { private drawer = 0; }
export class Cart extends Base {
  constructor(private items: number[] = []) { super(); }
  private round(n: number) { return n; }
  till = new Till();
  open(): this { return this; }
  summary() { return { items: 1 }; }
  add() { if (!this.items) throw new Error('closed'); }
}
export const createCart = () => new Cart();
export const shared = new Cart();
export const setUp = () => ({ cart: new Cart(), data: { items: 1 } });
export const expectedTotal = () => 1;
export const delay = (days) => days + 1;
`,
  'src/index.ts': "export * from './cart';\n",
  'src/single.ts': 'class Single { private key = 1; }\nexport default new Single();\n',
  'support/kit.ts': 'export const same = (a, b) => expect(a).toBe(b);\n',
  'test/helpers/page.ts': `export class Page { shows(text) { expect(text).toBe('a'); } }
export const rest = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
`,
  'test/helpers/index.ts': "export * from './money';\n",
  'test/helpers/money.ts':
    'export const costs = (a, b) => expect(a).toBe(b);\nexport function sample() {\n  return 1;\n}\n',
};
const HEAD = `import assert from 'node:assert';
import { setTimeout as later } from 'node:timers/promises';
import { Cart, createCart, shared, setUp, expectedTotal } from '../src';
import { delay } from '../src/cart';
import single from '../src/single';
import { same } from '../support/kit';
import { costs, sample } from './helpers';
import * as money from './helpers/money';
import { Page, rest } from './helpers/page';

const nap = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const local = (x) => expect(x).toBe(1);
let page;
beforeEach(() => { page = new Page(); });
`;
const FIRST_TEST_LINE = HEAD.split('\n').length;
const OK = 'expect(1).toBe(1);';

/** Puts each body in a test on a line of its own, and expects the rule on just the bad ones. */
async function expectOnly(rule, { bad, good }) {
  const bodies = [...bad, ...good];
  const tests = bodies.map(
    (body, n) => `test('${n}', async (${/\bdone\b/.test(body) ? 'done' : 't'}) => { ${body} });\n`,
  );
  const { findings } = await createRepo(SOURCES).judge('rules', { 'test/a.test.ts': HEAD + tests.join('') });
  expect(findings.map((found) => `${found.rule} ${bodies[found.line - FIRST_TEST_LINE]}`)).toEqual(
    bad.map((body) => `${rule} ${body}`),
  );
}

test('no-assertion', async () => {
  await expectOnly('no-assertion', {
    bad: [
      '',
      'new Cart().add();',
      'sample();',
      'expect(sample());',
      'expect(1).toBeTruthy;',
      'sample(); done();',
      'expectedTotal();',
      'type Rows = Array<number>;',
      'money.sample();',
      `return; ${OK}`,
      `if (false) { ${OK} }`,
      `const unused = () => { ${OK} };`,
      'await new Promise((resolve) => resolve(sample()));',
    ],
    good: [
      'local(1);',
      'money.costs(1, 1);',
      "page.shows('a');",
      'same(1, 1);',
      `const used = () => { ${OK} }; used();`,
      `if (skip) return; ${OK}`,
      'costs(1, 1);',
      'assert.equal(1, 1);',
      't.assert.ok(1);',
      'sample().should.equal(1);',
      'expect(1).to.be.true;',
      "await request(app).get('/').expect(200);",
      "if (sample() !== 1) throw new Error('wrong');",
      "screen.getByText('Total');",
      "emitter.on('end', () => done());",
      'expectTypeOf(sample()).toBeNumber();',
      'const sum = sample(); type t = Expect<Equal<typeof sum, number>>;',
    ],
  });
});

test('a title that says nothing throws is no assertion', async () => {
  const outcome = await createRepo().judge('rules', {
    'test/a.test.js': `test('does not throw on an empty list', () => { total([]); });
test("doesn't crash", async () => { await load(); });
test('starts without errors', () => { try { start(); } catch {} });
test('should not throw', () => {});
test('throws on null', () => { total(null); });
test.failing('rejects null', () => { total(null); });
`,
  });
  const at = (...lines) => lines.map((line) => `no-assertion test/a.test.js:${line}`);
  expect([outcome.warnings, outcome.errors]).toEqual([[], at(1, 2, 3, 4, 5)]);
});

test('swallowed-assertion', async () => {
  await expectOnly('swallowed-assertion', {
    bad: [
      `try { ${OK} } catch {}`,
      'try { assert.ok(0); } catch (e) { console.log(e.message); }',
      `try { ${OK} } catch (e) { expect(e).toBeDefined(); }`,
      `try { ${OK} } finally { return; }`,
      'try { local(2); } catch {}',
      'try { same(1, 2); } catch {}',
      `try { ${OK} } catch { expect(true).toBe(true); }`,
      `try { ${OK} } catch { return false; }`,
      "try { load(); fail('no error'); } catch {}",
      "try { load(); throw new Error('should have thrown'); } catch (e) { expect(e).toBeDefined(); }",
      'await Promise.allSettled([expect(load()).resolves.toBe(1)]);',
      `await load().then(() => { ${OK} }).catch(() => {});`,
      'await expect(load()).resolves.toBe(1).catch(console.error);',
    ],
    good: [
      `try { ${OK} } finally { close(); }`,
      `try { ${OK} } catch (e) { close(); throw e; }`,
      `try { ${OK} done(); } catch (e) { done(e); }`,
      `try { load(); ${OK} } catch (e) { expect(e.code).toBe('GONE'); }`,
      `try { close(); } catch {} ${OK}`,
      `try { ${OK} } catch { expect(true).toBe(false); }`,
      `const holds = () => { try { ${OK} } catch { return false; } }; expect(holds()).toBe(undefined);`,
      `let error; try { ${OK} } catch (e) { error = e; } expect(error).toBe(undefined);`,
      `load().then(() => { ${OK} }).catch(done);`,
    ],
  });
});

test('private-access', async () => {
  const checked = (bodies) => bodies.map((body) => `${body} ${OK}`);
  await expectOnly('private-access', {
    bad: checked([
      "new Cart()['round'](1);",
      'const cart = new Cart(); (cart as any).items;',
      '(<any>createCart()).round(1);',
      '(shared as unknown as { log(): void }).log();',
      'const loose: any = new Cart(); loose.round(1);',
      "jest.spyOn(Cart.prototype as any, 'round');",
      "let late: Cart; late['items'];",
      'const { items } = module.get(Cart) as any;',
      "const { cart } = setUp(); cart['items'];",
      '(new Cart().open().till as any).drawer;',
      "const name = 'round'; new Cart()[name](1);",
      "[new Cart()][0]['items'];",
      "single['key'];",
    ]),
    good: checked([
      "new Cart()['summary']();",
      "new Cart().summary()['items'];",
      "const cart = { items: 1 }; cart['items'];",
      '(globalThis as any).round;',
      "const { data } = setUp(); data['items'];",
    ]),
  });
});

test('sleep-in-test', async () => {
  const checked = (bodies) => bodies.map((body) => `${body} ${OK}`);
  await expectOnly('sleep-in-test', {
    bad: checked([
      'await new Promise((r) => setTimeout(r, 500));',
      'await new Promise<void>((r) => { setTimeout(() => r(), 50); });',
      'await nap(100);',
      'await later(100);',
      'await rest(100);',
      'const pause = new Promise((r) => setTimeout(r, 50)); await pause;',
      'await Promise.all([load(), nap(100)]);',
      'await act(async () => { await nap(100); });',
      'while (Date.now() < end) {}',
      '/* jest.useFakeTimers() */ await nap(100);',
      'jest.useFakeTimers(); jest.useRealTimers(); await nap(100);',
      'await sleep(2 * 1000);',
      'await page.waitForTimeout(100);',
      'setTimeout(() => done(), 100);',
    ]),
    good: checked([
      'await new Promise((r) => setTimeout(r, 0));',
      'await nap(0);',
      'await rest(0);',
      'await delay(3);',
      'const pause = new Promise((r) => setTimeout(r, 50)); jest.advanceTimersByTime(50); await pause;',
      'jest.useFakeTimers(); await nap(100);',
      'const slow = async () => { await nap(100); };',
      'while (!ready()) await nap(10);',
      'await Promise.race([load(), nap(100)]);',
    ]),
  });
});

test('mock-own-module', async () => {
  await expectOnly('mock-own-module', {
    bad: [
      `jest.mock('../src/cart'); ${OK}`,
      `vi.mock(import('../src/cart.js')); ${OK}`,
      `t.mock.module('../src'); ${OK}`,
      `jest.mock(require.resolve('../src/single')); ${OK}`,
    ],
    good: [`jest.mock('node:fs'); ${OK}`, `vi.mock('axios'); ${OK}`],
  });
});

test('old matches may be edited, renamed and moved, but not copied', async () => {
  const empty = (title, body) => `test('${title}', () => {\n  ${body}\n});\n`;
  const repo = createRepo({
    'test/a.test.js': empty('edited', 'one();') + empty('renamed', 'two();') + empty('moved', 'three();'),
    'test/c.test.js': empty('gutted', OK),
  });
  const outcome = await repo.judge('rules', {
    'test/a.test.js': empty('edited', 'one(1, 2);') + empty('new name', 'two();') + empty('copy', 'two();'),
    'test/b.test.js': `${empty('moved', 'three();')}test.todo('later');\n`,
    'test/c.test.js': empty('gutted', 'four();'),
  });
  expect(outcome.errors).toEqual(['no-assertion test/a.test.js:7', 'no-assertion test/c.test.js:1']);
});

test('a test whose assertions are passed in is not empty', async () => {
  const outcome = await createRepo().judge('rules', {
    'test/helpers.js': 'export const inZone = (name, run) => test(name, () => { setZone(); run(); });\n',
    'test/a.test.js': `test.each(cases)('%s', (name, { steps }) => steps.call(null));
for (const [name, steps] of cases) test(name, () => steps());
for (const input of cases) test(input, () => parse(input));
`,
  });
  expect(outcome.errors).toEqual(['no-assertion test/a.test.js:3']);
});

test('compat-shim', async () => {
  const fn = (name) => `export function ${name}(a) {\n  return a + 1;\n}\n`;
  const names = ['alias', 'export', 'wrapper', 'clean', 'reuse'];
  const repo = createRepo({
    ...Object.fromEntries(names.map((name) => [`src/${name}.ts`, fn('old') + fn('other')])),
    'src/file.ts': fn('moved'),
    'src/local.ts': 'export const old = (all) => all.reduce((sum, one) => sum + one);\n',
    'src/relay.ts': fn('passed'),
  });
  const outcome = await repo.judge('rules', {
    'src/alias.ts': `${fn('fresh')}export const old = fresh;\n`,
    'src/export.ts': `${fn('fresh')}export { fresh as old };\n`,
    'src/wrapper.ts': `${fn('fresh')}export const old = (...all) => fresh(...all);\n`,
    'src/clean.ts': fn('fresh'),
    'src/reuse.ts': `${fn('other')}export const old = (a) => other(a);\n`,
    'src/file.ts': "export * from './home';\n",
    'src/home.ts': fn('moved'),
    'src/local.ts': `${fn('sum')}export const old = sum;\n`,
    'src/marked.ts': `${fn('fresh')}/** @deprecated */\nexport const old = fresh;\nexport const short = fresh;\n`,
    'src/relay.ts': "import { passed } from './source';\nexport { passed };\n",
    'src/source.ts': fn('passed'),
  });
  expect(outcome.exitCode).toBe(0);
  expect(outcome.warnings).toEqual([
    'compat-shim src/alias.ts:4',
    'compat-shim src/export.ts:4',
    'compat-shim src/file.ts:1',
    'compat-shim src/local.ts:4',
    'compat-shim src/marked.ts:5',
    'compat-shim src/relay.ts:1',
    'compat-shim src/wrapper.ts:4',
  ]);
});
