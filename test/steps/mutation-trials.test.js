import { JEST, LOAN, VITEST, loanTest, manifest } from '../support/project.js';
import { createRepo } from '../support/repo.js';

const mutate = (repo, files) => repo.stage(files).verify('mutate', '--staged');
const NODE_TEST = { 'package.json': manifest({ scripts: { test: 'node --test' } }) };
const nodeTest = (body) => `const assert = require('node:assert');\nrequire('node:test')('it', () => {\n${body}\n});\n`;

test('code with a switch for every mutant runs as the real code does', () => {
  const outcome = mutate(createRepo(JEST), {
    'src/odd.js': `'use strict'
class Function {}
class Error {}
const seen = []
const see = (value) => (seen.push(value), value)
see(1) > see(2) || see(3)
const shelf = { books: [' A '], first() { return this.books?.[0].trim().length } }
const tag = (parts) => parts.length
function kind(n) { 'use strict'
  switch (n) { case 2: { return 'two' } default: return this === undefined }
}
const named = () => ({ name: named.name })
exports.all = async (none) => [
  seen, shelf.first(), none?.books.slice(1).length, tag\`a\${1}b\`, kind(2), kind(3), named(),
  (await none) === undefined, (1 + 1) /* two */ > (1), delete none?.gone,
]
`,
    'odd.test.js': `test('odd', async () =>
  expect(await require('./src/odd').all()).toEqual([[1, 2, 3], 1, undefined, 2, 'two', true, { name: 'named' }, true, true, true]));\n`,
  });
  expect(outcome.report.unchecked ?? []).toEqual([]);
  expect(outcome.errors.filter((error) => !error.startsWith('survived'))).toEqual([]);
});

test('a survivor names the values that tests tried, but none that could be a secret', () => {
  const repo = createRepo(NODE_TEST);
  repo.env.FROM_OUTSIDE = 'swordfish';
  const outcome = mutate(repo, {
    'rules.js': `exports.isLate = (days, limit) => days > limit;
exports.isStaff = (role) => role === 'staff';
exports.isKnown = (word) => word === 'open';
exports.opens = (pin) => pin > 1000;
`,
    'rules.test.js': nodeTest(`const { isLate, isStaff, isKnown, opens } = require('./rules');
assert.deepStrictEqual([isLate(3, 14), isLate(20, 14), isStaff('guest')], [false, true, false]);
assert.deepStrictEqual([isKnown(process.env.FROM_OUTSIDE), opens(4921), opens(7)], [false, true, false]);`),
  });
  expect(outcome.findings.map(({ message }) => message.match(/ Reached.*?\./)?.[0] ?? '')).toEqual([
    ' Reached with days = 3 and 20, and limit = 14; never equal.',
    " Reached with role = 'guest'; never 'staff'.",
    '',
    '',
  ]);
});

test('a mutant that never changes a value needs no run, and a renamed variable needs none at all', () => {
  const repo = createRepo(JEST);
  repo.env.LOG = repo.path('../runs.log');
  const logged = `require('fs').appendFileSync(process.env.LOG, \`\${process.verifyProbe().mutant} \`);\n${loanTest(3)}`;
  const tried = () => new Set(repo.read('../runs.log').match(/:\d+/g)).size;

  const first = mutate(repo, { 'src/loan.ts': LOAN, 'test/loan.test.ts': logged });
  expect([first.step('mutation').notes, tried()]).toEqual([['4 of 5 mutants killed.'], 4]);

  repo.write({ '../runs.log': '' });
  const renamed = mutate(repo, { 'src/loan.ts': LOAN.replaceAll('days', 'daysOut') });
  expect(renamed.findings[0].message).toMatch(/`daysOut >= 14`\. Reached with daysOut = 3 and 15/);
  expect(repo.read('../runs.log')).toBe('');

  expect(mutate(repo, { 'src/loan.ts': LOAN.replace('14', '3') }).errors).toEqual([]);
});

test('a mutant that skips what would have thrown is run', () => {
  const outcome = mutate(createRepo({ ...JEST, 'src/open.js': 'exports.isOpen = (shelf) => shelf;\n' }), {
    'src/open.js': 'exports.isOpen = (shelf) => shelf.state !== 1;\n',
    'open.test.js': `const { isOpen } = require('./src/open');
test('open', () => expect(isOpen({})).toBe(true));
test('none', () => expect(isOpen).toThrow());\n`,
  });
  expect(outcome.step('mutation').notes).toEqual(['3 of 3 mutants killed.']);
});

test('an old gap on the edited line warns, and a new one blocks', () => {
  const repo = createRepo({ ...JEST, 'src/loan.ts': LOAN, 'test/loan.test.ts': loanTest(3) });
  const guarded = LOAN.replace('days > 14', 'days > 14 && days < 99');
  const outcome = mutate(repo, { 'src/loan.ts': guarded });
  expect(outcome.findings.map(({ severity, message }) => `${severity} ${message.match(/`.*?`/)}`).sort()).toEqual([
    'error `days < 99`',
    'warning `days > 14`',
  ]);
});

test.each([
  [
    'jest, after the tests step',
    JEST,
    (body) => `const assert = require('node:assert');\ntest('it', () => {\n${body}\n});\n`,
  ],
  ['node:test', NODE_TEST, nodeTest],
])('with %s, a file left by one run does not save the next mutant', (_, runner, asTest) => {
  const outcome = createRepo(runner).check('tests,mutation', {
    'receipt.js': `const fs = require('node:fs');
exports.open = function (folder) {
  fs.mkdirSync(folder, { recursive: Boolean(folder) });
};
`,
    'receipt.test.js': asTest(
      "require('./receipt').open('out/receipts');\nassert(require('fs').existsSync('out/receipts'));",
    ),
  });
  expect([outcome.errors, outcome.step('mutation').notes]).toEqual([[], ['2 of 2 mutants killed.']]);
});

test('the script of a Svelte component is mutated', () => {
  const repo = createRepo({
    ...VITEST,
    'vitest.config.js': `import { compile } from 'svelte/compiler';
const transform = (code, filename) => (filename.endsWith('.svelte') ? compile(code, { filename, generate: 'server' }).js : null);
export default { plugins: [{ name: 'svelte', transform }], test: { globals: true } };\n`,
  }).use('svelte');
  const outcome = mutate(repo, {
    'src/Loan.svelte': `<script module lang="ts">
  export const LIMIT = 14;
</script>
<script lang="ts">
  let { days }: { days: number } = $props();
  const isLate = $derived(days > LIMIT);
</script>
<p>{isLate}</p>
`,
    'src/Old.svelte': '<script>\n  export let days;\n  $: fee = days * 2;\n</script>\n<p>{fee}</p>\n',
    'loan.test.js': `import { render } from 'svelte/server';
import Loan from './src/Loan.svelte';
import Old from './src/Old.svelte';
const text = (component, days) => render(component, { props: { days } }).body.replace(/<.*?>/g, '');
test('loan', () => expect([text(Loan, 3), text(Loan, 15), text(Old, 3)]).toEqual(['false', 'true', '6']));\n`,
  });
  expect([outcome.errors, outcome.step('mutation').notes]).toEqual([
    ['survived src/Loan.svelte:6'],
    ['5 of 6 mutants killed.'],
  ]);
});
