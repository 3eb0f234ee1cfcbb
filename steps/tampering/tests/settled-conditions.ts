import type { Node } from 'oxc-parser';
import { groupBy, truthOf, unwrap, type Assertion } from '../../../lib/internal.js';
import type { Module } from './modules.js';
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
  const codeOf = ({ start, end }: Node): string => module.source.text.slice(start, end);
  const unless = (isFlipped: boolean, truth: boolean | undefined): boolean | undefined =>
    truth === undefined ? undefined : truth !== isFlipped;
  if (node.type === 'UnaryExpression' && node.operator === '!')
    return unless(true, settledTruth(node.argument, module));

  const isComparison = node.type === 'BinaryExpression' && /^(?:[!=]==?|instanceof)$/.test(node.operator);
  const assertion = lastAssertionOn(isComparison ? node.left : node, module);
  if (!assertion) return undefined;
  const [expected = ''] = assertion.expected.map(codeOf);
  const isNegated = assertion.flags.includes('not') || /^not(?!Ok)/.test(assertion.matcher);
  const isSomething = (SAYS_NOTHING.test(assertion.matcher) || NOTHING.test(expected)) === isNegated;
  if (!isComparison) return /^(?:0|''|"")$/.test(expected) ? undefined : isSomething;
  const other = codeOf(node.right);
  const isEqual = other === expected ? !isNegated : NOTHING.test(other) && isSomething ? false : undefined;
  return unless(node.operator.startsWith('!'), isEqual);
}

/** Among those that run before `subject` whenever it does. */
function lastAssertionOn(subject: Node, module: Module): Assertion | undefined {
  const codeOf = (node: Node | undefined): string => (node ? module.source.text.slice(node.start, node.end) : '');
  const assertions = bySubject.get(module) ?? groupBy(module.model.assertions, (each) => codeOf(each.subject));
  bySubject.set(module, assertions);
  return assertions.get(codeOf(subject))?.findLast(({ node, ancestors, complete }) => {
    const block = ancestors.at(-2);
    return complete && node.end <= subject.start && block?.type === 'BlockStatement' && contains(block, subject);
  });
}
