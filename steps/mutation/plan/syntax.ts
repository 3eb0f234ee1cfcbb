import type { Node } from 'oxc-parser';
import { walk } from '../../../lib/step-api.js';
import type { Span } from '../types.js';

export const RELATION = /^[<>]=?$/;
export const COMPARISON = /^(?:[<>]=?|[=!]==?)$/;

export function keyOf({ start, end }: Span): string {
  return `${start}-${end}`;
}

/** Puts text in place of spans that are in order and apart. */
export function applyEdits(text: string, edits: readonly (Span & { text: string })[]): string {
  const pieces = edits.map((edit, at) => text.slice(edits[at - 1]?.end ?? 0, edit.start) + edit.text);
  return pieces.join('') + text.slice(edits.at(-1)?.end ?? 0);
}

/** Whether a node, or anything in it, passes a test. */
export function holds(root: Node, test: (node: Node) => boolean): boolean {
  let found = false;
  walk(root, (node) => !(found ||= test(node)));
  return found;
}

/** It does work of its own, calls aside. */
export function hasEffect(root: Node): boolean {
  return holds(root, (node) => /^(?:Assignment|Update|Await|Yield)Expression$/.test(node.type));
}

export function isCall(node: Node | null | undefined): node is Node & { type: 'CallExpression' | 'NewExpression' } {
  return node?.type === 'CallExpression' || node?.type === 'NewExpression';
}

/** The name in `a.name` or `{ name: a }`, which is no variable. */
export function isPropertyName(node: Node, parent: Node | undefined): boolean {
  const { key, property, computed } = (parent ?? {}) as Record<string, unknown>;
  return (node === key || node === property) && !computed;
}

/** An expression without the casts, `!` and `await` around it. */
export function bare(node: Node): Node {
  if (node.type === 'AwaitExpression' || (node.type === 'UnaryExpression' && node.operator === 'void'))
    return bare(node.argument);
  const isWrapper = /^(?:TS(?:As|Satisfies|NonNull)|Chain)Expression$/.test(node.type);
  return isWrapper ? bare((node as Node & { expression: Node }).expression) : node;
}

/** `a`, `b` and `c` of `a.b(x).c`. */
export function namesInChain(chain: Node): string[] {
  const node = bare(chain);
  if (node.type === 'MemberExpression') return [...namesInChain(node.object), lastName(node.property)];
  if (isCall(node)) return namesInChain(node.callee);
  return node.type === 'MetaProperty' ? [node.meta.name, node.property.name] : [lastName(node)];
}

/** The variable, property or parameter to which a node gives a value, and that value. */
export function bindingOf(node: Node): { name: string; value: Node } | undefined {
  const { id, key, left, init, value, right } = node as unknown as Record<string, Node | null | undefined>;
  const isBinding = /^(?:VariableDeclarator|Property(?:Definition)?|Assignment(?:Pattern|Expression))$/.test(node.type);
  const [target, given] = isBinding ? [id ?? key ?? left, init ?? value ?? right] : [];
  if (!target || !given) return undefined;
  return { name: target.type === 'Literal' ? String(target.value) : lastName(target), value: given };
}

/** `max retry count` of `maxRetryCount` or `MAX_RETRY_COUNT`. */
export function wordsIn(name: string): string {
  return (name.match(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+/g) ?? []).join(' ').toLowerCase();
}

export function isText(node: Node): boolean {
  if (node.type === 'BinaryExpression') return node.operator === '+' && (isText(node.right) || isText(node.left));
  if (node.type === 'ConditionalExpression') return isText(node.consequent) && isText(node.alternate);
  if (node.type === 'LogicalExpression') return isText(node.right);
  if (node.type === 'CallExpression') return /^(?:join|format|sprintf|stringify)$/.test(lastName(node.callee));
  return node.type === 'TemplateLiteral' || (node.type === 'Literal' && typeof node.value === 'string');
}

/** `c` of `a.b.c`. */
export function lastName(node: Node): string {
  if (node.type === 'MemberExpression') return lastName(node.property);
  if (node.type === 'TSNonNullExpression' || node.type === 'ChainExpression') return lastName(node.expression);
  if (node.type === 'CallExpression') return lastName(node.callee);
  return node.type === 'Identifier' || node.type === 'PrivateIdentifier' ? node.name : '';
}

export function isDecision({ type }: Node): boolean {
  return /^(?:Conditional|Logical|Binary)Expression$/.test(type);
}

/** Nothing, in one of its spellings. `false` is an answer. */
export function isEmpty(value: Node): boolean {
  const node = bare(value);
  if (node.type === 'ArrayExpression') return node.elements.length === 0;
  if (node.type === 'ObjectExpression') return node.properties.length === 0;
  return node.type === 'Literal' ? /^(?:''|""|0|null)$/.test(node.raw ?? '') : lastName(node) === 'undefined';
}

/** The statement in a block of one. */
export function loneStatement(node: Node): Node {
  return node.type === 'BlockStatement' && node.body.length === 1 ? (node.body[0] as Node) : node;
}
