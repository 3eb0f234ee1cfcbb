import type { Node } from 'oxc-parser';
import { isFunction } from '../../../../lib/internal.js';
import { bare, COMPARISON, holds, isDecision, isEmpty, lastName } from '../syntax.js';
import type { Marks } from './marks.js';

/** What a type checker or a class asks for, and what says no more than that a value may be missing. */
export function markCourtesies(node: Node, ancestors: readonly Node[], marks: Marks): void {
  const parent = ancestors.at(-1);
  if (node.type === 'LogicalExpression' && node.operator !== '&&' && isEmpty(node.right)) {
    marks.shells.push(node, bare(node.right));
  } else if (node.type === 'VariableDeclarator' && node.init && isEmpty(node.init)) {
    const isVariable = parent?.type === 'VariableDeclaration' && parent.kind !== 'const';
    if (isVariable || ancestors.some(isFunction)) marks.shells.push(node.init);
  } else if (node.type === 'MethodDefinition' && node.kind === 'constructor') {
    if (node.value.body?.body.every(storesName)) marks.shells.push(node.value.body);
  } else if (node.type === 'AssignmentPattern' && isEmpty(node.right)) {
    marks.shells.push(node.right);
  } else if (node.type === 'ConditionalExpression' && narrowsCaught(node.test)) {
    const isPlain = (branch: Node): boolean => !holds(branch, (each) => isDecision(each) || isAnswer(each));
    if ([node.consequent, node.alternate].every(isPlain)) marks.hide(node, 'message');
  }
}

/** A `?.` only passes a missing value on, unless a condition then goes by it, as in `user?.role !== 'guest'`. */
export function decidesIfMissing(node: Node, ancestors: readonly Node[]): boolean {
  if (node.type !== 'MemberExpression' || lastName(node.object) === 'current') return false;
  const user = ancestors.findLast(({ type }) => !/^(?:Member|Call|Chain|TSNonNull|TSAs)Expression$/.test(type));
  if (user?.type === 'BinaryExpression') return COMPARISON.test(user.operator);
  if (user?.type === 'UnaryExpression') return user.operator === '!';
  if (user?.type === 'LogicalExpression') return user.operator !== '??' && !isEmpty(user.right);
  const { test } = (user ?? {}) as { test?: Node | null };
  return !!test && node.end <= test.end;
}

/** `this.store = store` */
function storesName(statement: Node): boolean {
  const { expression } = statement as { expression?: Node };
  return expression?.type === 'AssignmentExpression' && expression.right.type === 'Identifier';
}

/** As in `error instanceof Error ? error.message : String(error)`. */
function narrowsCaught(test: Node): boolean {
  return test.type === 'BinaryExpression' && test.operator === 'instanceof' && lastName(test.right) === 'Error';
}

/** Such as the status in `result instanceof Error ? 500 : 200`. */
function isAnswer(node: Node): boolean {
  return node.type === 'Literal' && !String(node.value).includes(' ');
}
