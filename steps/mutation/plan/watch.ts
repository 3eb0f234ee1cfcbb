import type { Node } from 'oxc-parser';
import type { Mutant, Span } from '../types.js';
import { movesBoundary } from './equivalents.js';
import type { Placeable, Wrap } from './places.js';
import { COMPARISON, hasEffect, holds, isCall, keyOf, RELATION } from './syntax.js';

const CONSTANT = /^(?:true|false)$/;

/**
 * Has a condition work out, beside its real value, what each of its mutants would give. Where the two never differ,
 * the mutant's run would be this run, and need not be made. The operands are evaluated once, as in the real code.
 */
export function watchOf(group: readonly Placeable[], text: string, idOf: (mutant: Mutant) => string): Wrap[] {
  const conditions = group.filter(
    ({ mutant, place }) => place && /^(?:ConditionalExpression|EqualityOperator)$/.test(mutant.mutator),
  );
  const { node, ancestors = [] } = conditions[0]?.place ?? {};
  if (!node || hasEffect(node)) return [];
  const operator = operatorOf(node, text);
  // A constant also skips the operands, and what a call does is not known.
  const maySkip = !holds(node, mayDoWork);
  const formulaOf = ({ mutant }: Placeable): string | undefined => {
    if (CONSTANT.test(mutant.replacement)) return maySkip ? `() => ${mutant.replacement}` : undefined;
    return operator && movesBoundary(mutant, node, text) ? `(a, b) => a ${toggleEqual(operator.text)} b` : undefined;
  };
  const watched = conditions.filter((each) => formulaOf(each) !== undefined);
  if (watched.length === 0 && !operator) return [];

  const [{ mutant: first }] = conditions as [Placeable];
  for (const { mutant } of watched) mutant.isWatched = true;
  if (operator && node.type === 'BinaryExpression') {
    const operands = [node.left, node.right].map((each) => ({
      code: text.slice(each.start, each.end),
      isLiteral: isLiteral(each),
    }));
    for (const { mutant } of conditions)
      mutant.comparison = { id: first.id, operands, isRelation: RELATION.test(operator.text) };
  }
  const { test } = (ancestors.findLast((outer) => keyOf(outer) !== keyOf(node)) ?? {}) as { test?: Span | null };
  const isTest = test && keyOf(test) === keyOf(node) && ancestors.at(-1)?.type !== 'SwitchCase';
  const real = operator ? `(a, b) => a ${operator.text} b` : `(a) => ${isTest ? '!!' : ''}a`;
  const formulas = watched.map((each) => `${idOf(each.mutant)}: ${formulaOf(each)}`).join(', ');
  const open = `stryWatch_9fa48(${idOf(first)}, { ${formulas} }, ${real}, () => [${operator ? '' : '('}`;
  const swap = operator && { ...operator, text: ',' };
  return [{ start: node.start, end: node.end, open, close: operator ? '])' : ')])', swap }];
}

function operatorOf(node: Node, text: string): (Span & { text: string }) | undefined {
  if (node.type !== 'BinaryExpression' || !COMPARISON.test(node.operator)) return undefined;
  const [, before] = /^([\s)]*)[<>=!]+[\s(]*$/.exec(text.slice(node.left.end, node.right.start)) ?? [];
  const start = node.left.end + (before?.length ?? 0);
  return before === undefined ? undefined : { start, end: start + node.operator.length, text: node.operator };
}

function toggleEqual(relation: string): string {
  return relation.endsWith('=') ? relation.slice(0, 1) : `${relation}=`;
}

function mayDoWork(node: Node): boolean {
  const deletes = node.type === 'UnaryExpression' && node.operator === 'delete';
  return deletes || isCall(node) || /^(?:TaggedTemplate|Import)Expression$|^JSX/.test(node.type);
}

function isLiteral(node: Node): boolean {
  return node.type === 'UnaryExpression' ? isLiteral(node.argument) : node.type === 'Literal';
}
