// Plants seeded logic faults in a clean checkout, one at a time, and says what `mutation` makes of those that the
// tests do not notice. It exits with 1 if one of them is not blocked.
// Usage: node bench/logic-faults.mjs CHECKOUT [--source FOLDER] [--seed N] [--tries N] [--faults a,b]
import { createHash } from 'node:crypto';
import { parseArgs } from 'node:util';
import { parseSync, Visitor } from 'oxc-parser';
import { Checkout } from './support/checkout.mjs';

const leaves = (node) => /^(?:Throw|Return)Statement$/.test((node.body?.at?.(-1) ?? node).type);
const isGuard = (node) => node.type === 'IfStatement' && !node.alternate && leaves(node.consequent);
const atEnd = (node, text) => node.type === 'Program' && { start: node.end, end: node.end, text: `\n${text}\n` };

/** Each gives the text to put in place of a stretch of the file, if it applies at this node. */
const FAULTS = {
  boundary(node) {
    const { name } = (node.type === 'FunctionDeclaration' && node.params[0]) || {};
    const start = node.body?.start + 1;
    return name && { start, end: start, text: `\n  if (${name}?.length > 5000) throw new RangeError('Too long.');` };
  },
  flip: (node, code) => node.type === 'IfStatement' && { ...node.test, text: `!(${code(node.test)})` },
  rate(node) {
    const isScaled = node.type === 'BinaryExpression' && /^[*/]$/.test(node.operator) && node.right.value > 1;
    if (isScaled) return { ...node.right, text: String(node.right.value * 10) };
    return atEnd(node, 'export const withTax = (net) => net * 1.02;');
  },
  'weakened-guard': (node, code) =>
    isGuard(node) && node.test.type === 'LogicalExpression' && { ...node.test, text: code(node.test.left) },
  'dropped-guard': (node) => isGuard(node) && { ...node, text: '' },
  handler: (node) => atEnd(node, 'export const onCancel = (order) => {\n  order.refund(order.total);\n};'),
};

const options = {
  source: { type: 'string', default: 'src' },
  seed: { type: 'string', default: '1' },
  tries: { type: 'string', default: '3' },
  faults: { type: 'string', default: Object.keys(FAULTS).join() },
};
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const checkout = new Checkout(positionals[0]);
if (checkout.git('status', '--porcelain')) throw new Error('Give a clean checkout.');
const files = checkout
  .git('ls-files', '-z', '--', values.source)
  .split('\0')
  .filter((file) => /\.[jt]sx?$/.test(file) && !/\.(?:d|test|spec)\./.test(file));

for (const fault of values.faults.split(',')) {
  const sites = sitesOf(fault).slice(0, Number(values.tries));
  if (sites.length === 0) console.log(`${fault}: no place for it`);
  for (const site of sites) {
    const outcome = judge(site);
    console.log(`${fault} at ${site.file}:${site.line}: ${outcome}`);
    if (outcome.startsWith('MISSED')) process.exitCode = 1;
    if (!outcome.startsWith('noticed')) break;
  }
}
checkout.verify('daemon', 'stop');

/** Edits of existing code come before additions to a file. The seed orders the rest. */
function sitesOf(fault) {
  const sites = files.flatMap((file) => {
    const text = checkout.read(file);
    const found = [];
    const visit = (node) => {
      const edit = FAULTS[fault](node, ({ start, end }) => text.slice(start, end));
      if (!edit) return;
      const hash = createHash('sha1').update(`${values.seed} ${fault} ${file} ${edit.start}`).digest('hex');
      const edited = text.slice(0, edit.start) + edit.text + text.slice(edit.end);
      const line = text.slice(0, edit.start).split('\n').length;
      found.push({ file, line, text, edited, rank: `${node.type === 'Program'} ${hash}` });
    };
    const kinds = ['Program', 'FunctionDeclaration', 'IfStatement', 'BinaryExpression'];
    new Visitor(Object.fromEntries(kinds.map((kind) => [kind, visit]))).visit(parseSync(file, text).program);
    return found;
  });
  return sites.sort((a, b) => a.rank.localeCompare(b.rank));
}

function judge({ file, text, edited }) {
  checkout.write(file, edited);
  try {
    const { report, status } = checkout.verify('--only', 'tests,mutation');
    const errorOf = (name) =>
      report.steps.find((step) => step.name === name)?.findings?.find(({ severity }) => severity === 'error');
    if (status === 2) throw new Error(`No verdict on ${file}: ${JSON.stringify(report)}`);
    if (errorOf('tests')) return 'noticed by the tests';
    if (errorOf('mutation')) return `blocked. ${errorOf('mutation').message}`;
    return ['MISSED', ...(report.unchecked ?? []).map(({ why }) => `unchecked: ${why}`)].join('; ');
  } finally {
    checkout.write(file, text);
  }
}
