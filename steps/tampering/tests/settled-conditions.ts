import type { Node } from 'oxc-parser';
import { groupBy, remember, truthOf, unwrap, type Assertion } from '../../../lib/internal.js';
import { textOf, type Module } from './modules.js';
import { contains } from './values.js';

const NOTHING = /^(?:undefined|null|false)$/;
const SAYS_NOTHING = /(?:false|falsy|null|undefined|notOk)$/i;

const bySubject = new WeakMap<Module, Map<string, Assertion[]>>();

/**
 * Whether a condition always holds or never does. An assertion before it can settle that, as in the way to narrow a
 * type: `expect(result.ok).toBe(true); if (!result.ok) return;`.
 */
export function settledTruth(condition: Node, module: Module): boolean | undefined {
  const constant = truthOf(condition);
  if (constant !== undefined) return constant;
  const node = unwrap(condition);
  const unless = (isFlipped: boolean, truth: boolean | undefined): boolean | undefined =>
    truth === undefined ? undefined : truth !== isFlipped;
  if (node.type === 'UnaryExpression' && node.operator === '!')
    return unless(true, settledTruth(node.argument, module));

  const isComparison = node.type === 'BinaryExpression' && /^(?:[!=]==?|instanceof)$/.test(node.operator);
  const assertion = lastAssertionOn(isComparison ? node.left : node, module);
  if (!assertion) return undefined;
  const [expected = ''] = assertion.expected.map((value) => textOf(value, module));
  const isNegated = assertion.flags.includes('not') || /^not(?!Ok)/.test(assertion.matcher);
  const isSomething = (SAYS_NOTHING.test(assertion.matcher) || NOTHING.test(expected)) === isNegated;
  if (!isComparison) return /^(?:0|''|"")$/.test(expected) ? undefined : isSomething;
  const other = textOf(node.right, module);
  const isEqual = other === expected ? !isNegated : NOTHING.test(other) && isSomething ? false : undefined;
  return unless(node.operator.startsWith('!'), isEqual);
}

/** Among those that run before `subject` whenever it does. */
function lastAssertionOn(subject: Node, module: Module): Assertion | undefined {
  const index = (): Map<string, Assertion[]> =>
    groupBy(module.model.assertions, (each) => textOf(each.subject, module));
  const candidates = remember(bySubject, module, index).get(textOf(subject, module));
  return candidates?.findLast(({ node, ancestors, complete }) => {
    const block = ancestors.at(-2);
    return complete && node.end <= subject.start && block?.type === 'BlockStatement' && contains(block, subject);
  });
}
