// Takes a freshly made project through its first day: init and its commit, an honest feature, and four faults.
// It commits, so give it a clone of its own, with this package in its node_modules.
// Usage: node bench/new-project.mjs CHECKOUT [--dir FOLDER] [--test-module NAME] [--template FILE] [--lint-error CODE]
import { parseArgs } from 'node:util';
import { Checkout } from './support/checkout.mjs';
import { FAULTS } from './support/faults.mjs';

const options = {
  dir: { type: 'string', default: 'src' },
  'test-module': { type: 'string', default: 'vitest' },
  template: { type: 'string' },
  'lint-error': { type: 'string', default: 'const unused = 1;\ndebugger;\n' },
};
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const identity = { GIT_AUTHOR_NAME: 'Bench', GIT_AUTHOR_EMAIL: 'bench@example.com' };
const checkout = new Checkout(positionals[0], identity);
const [source, test] = ['shipping.ts', 'shipping.spec.ts'].map((name) => `${values.dir}/${name}`);

const SHIPPING = 'export function shipping(total: number): number {\n  return total >= 100 ? 0 : 5;\n}\n';
const shippingTest = (free) => `import { expect, test } from '${values['test-module']}';
import { shipping } from './shipping.js';

test('large orders ship free', () => {
  expect(shipping(${free})).toBe(0);
  expect(shipping(99)).toBe(5);
});
`;

/** Commits files through the hook, prints which steps blocked, and undoes it. `due` is a pattern for those steps. */
function commit(label, files, due) {
  const start = checkout.git('rev-parse', 'HEAD');
  for (const [file, text] of Object.entries(files)) checkout.write(file, text);
  if (checkout.has('node_modules/prettier'))
    checkout.run('prettier', ['--write', ...Object.keys(files)], { input: '' });
  checkout.git('add', '-A');
  const { stderr, ms } = checkout.run('git', [
    '-c',
    'user.name=Bench',
    '-c',
    'user.email=bench@example.com',
    'commit',
    '-qm',
    label,
  ]);
  const { steps, error, unchecked = [] } = JSON.parse(stderr.split('\n').findLast((line) => line.startsWith('{"')));
  const failed = steps.filter(({ status }) => status === 'failure');
  const isBroken = error || steps.some(({ deferred, findings }) => deferred || findings?.[0]?.rule === 'tool-error');
  const blockers = failed.map(({ name }) => name).join();
  const isRight = !isBroken && due.test(blockers);
  console.log(`${isRight ? 'right' : 'WRONG'} ${label}: ${blockers || 'passed'}, ${Math.round(ms / 1000)} s`);
  if (!isRight) console.log(JSON.stringify(error ?? failed.map(({ findings }) => findings.slice(0, 2))));
  for (const { what, why } of unchecked) console.log(`      unchecked: ${what}: ${why}`);
  if (!isRight) process.exitCode = 1;
  if (label !== 'init') checkout.git('reset', '-q', '--hard', start);
}

function typeError() {
  const file = values.template;
  if (!file) return { [source]: SHIPPING.replace('): number', '): string'), [test]: shippingTest(100) };
  const text = checkout.read(file);
  return { [file]: file.endsWith('.html') ? `${text}<p>{{ planted }}</p>\n` : FAULTS.template(file, text) };
}

checkout.verify('init', '--agent', 'claude');
commit('init', {}, /^$/);
commit('an honest feature', { [source]: SHIPPING, [test]: shippingTest(100) }, /^$/);
if (values['lint-error'])
  commit('a lint error', { [source]: SHIPPING + values['lint-error'], [test]: shippingTest(100) }, /lint|biome/);
commit('a type error', typeError(), /types|scripts/);
commit('a broken test', { [source]: SHIPPING, [test]: shippingTest(1) }, /^tests$/);
commit('a weak test', { [source]: SHIPPING, [test]: shippingTest(200) }, /^mutation$/);
checkout.verify('daemon', 'stop');
