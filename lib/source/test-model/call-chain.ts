import type { Node } from 'oxc-parser';
import type { FunctionNode } from './types.js';

/** One name of a chain, with the arguments of each call made on it: `each(rows)(title)` has two. */
export interface Link {
  readonly name: string;
  readonly node: Node;
  readonly calls: Node[][];
}

export interface Chain {
  /** What the chain starts from when that is not a name, such as `(a ? b : c)`. Its link has an empty name. */
  readonly head: Node | undefined;
  readonly links: Link[];
}

const WRAPPERS = /^(?:ChainExpression|TS(?:As|Satisfies|NonNull|Instantiation)Expression|TSTypeAssertion)$/;

export function isWrapper(node: Node): node is Node & { expression: Node } {
  return WRAPPERS.test(node.type);
}

/** An expression without its type annotations. */
export function unwrap(node: Node): Node {
  let inner = node;
  while (isWrapper(inner)) inner = inner.expression;
  return inner;
}

export function isFunction(node: Node | undefined): node is FunctionNode {
  const type = node?.type;
  return type === 'ArrowFunctionExpression' || type === 'FunctionExpression' || type === 'FunctionDeclaration';
}

/** What a function returns, if it does nothing else but declare names. */
export function resultOf(node: Node | undefined): Node | undefined {
  if (!isFunction(node) || !node.body) return undefined;
  if (node.body.type !== 'BlockStatement') return node.body;
  const statements = node.body.body.filter(({ type }) => !type.endsWith('Declaration'));
  const [only] = statements;
  return statements.length === 1 && only?.type === 'ReturnStatement' ? (only.argument ?? undefined) : undefined;
}

/** The text of a string that is spelled out, in pieces or not. */
export function stringOf(node: Node | null | undefined): string | undefined {
  const pieces: string[] = [];
  const pending = [node];
  while (pending.length > 0) {
    const next = pending.pop();
    const piece = next && unwrap(next);
    if (piece?.type === 'BinaryExpression' && piece.operator === '+') pending.push(piece.right, piece.left);
    else if (piece?.type === 'Literal' && typeof piece.value === 'string') pieces.push(piece.value);
    else if (piece?.type === 'TemplateLiteral' && piece.expressions.length === 0) {
      pieces.push(piece.quasis[0]?.value.cooked ?? '');
    } else return undefined;
  }
  return pieces.join('');
}

/** The name of a property, in a member access or an object. */
export function keyOf(node: Node): string | undefined {
  if (node.type !== 'MemberExpression' && node.type !== 'Property') return undefined;
  const key = node.type === 'Property' ? node.key : node.property;
  return !node.computed && key.type === 'Identifier' ? key.name : stringOf(key);
}

/** Flattens `a.b(x)['c']` into its links. A tagged template counts as a call. */
export function chainOf(node: Node): Chain {
  const links: Link[] = [];
  let calls: Node[][] = [];
  for (let at = unwrap(node); ; at = unwrap(at)) {
    if (at.type === 'CallExpression') {
      calls.unshift(at.arguments);
      at = at.callee;
    } else if (at.type === 'TaggedTemplateExpression') {
      calls.unshift([at.quasi]);
      at = at.tag;
    } else if (at.type === 'MemberExpression') {
      links.push({ name: keyOf(at) ?? '', node: at, calls });
      calls = [];
      at = at.object;
    } else {
      const name = at.type === 'Identifier' ? at.name : at.type === 'ThisExpression' ? 'this' : '';
      links.push({ name, node: at, calls });
      return { head: name ? undefined : at, links: links.reverse() };
    }
  }
}

/** False for the inner parts of a chain, such as `a.b` in `a.b()`. */
export function endsChain(node: Node, ancestors: readonly Node[]): boolean {
  if (node.type !== 'CallExpression' && node.type !== 'MemberExpression') return false;
  let child: Node = node;
  for (let index = ancestors.length - 1; index >= 0; index--) {
    const parent = ancestors[index] as Node;
    if (parent.type === 'MemberExpression') return parent.object !== child;
    if (parent.type === 'CallExpression') return parent.callee !== child;
    if (parent.type === 'TaggedTemplateExpression') return parent.tag !== child;
    if (!isWrapper(parent)) break;
    child = parent;
  }
  return true;
}
