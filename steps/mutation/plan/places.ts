import type { Node } from 'oxc-parser';
import { walk, type ParsedSource } from '../../../lib/step-api.js';
import type { Mutant, Mutation, Span } from '../types.js';
import { isPropertyName, keyOf } from './syntax.js';

/** The node that a mutant replaces. A dialect that only Babel reads has none. */
export interface Place {
  node: Node;
  ancestors: readonly Node[];
}

/** Text to put around a stretch of the code, and perhaps in place of something within it. */
export interface Wrap extends Span {
  open: string;
  close: string;
  swap?: Span & { text: string };
}

export interface Placeable {
  mutant: Mutant;
  place: Place | undefined;
}

export function placesOf({ program }: ParsedSource, mutations: readonly Mutation[]): Map<string, Place> {
  const wanted = new Set(mutations.map(keyOf));
  const places = new Map<string, Place>();
  walk(program, (node, ancestors) => {
    if (node.type !== 'TemplateElement' && wanted.has(keyOf(node)))
      places.set(keyOf(node), { node, ancestors: [...ancestors] });
  });
  return places;
}

export function isInChain({ mutator }: Mutation): boolean {
  return mutator === 'OptionalChaining' || mutator === 'MethodExpression';
}

/** The smallest node at which a mutant can be switched on at run time; undefined if there is none. */
export function siteOf(mutation: Mutation, { node, ancestors }: Place): Node | undefined {
  const parent = ancestors.at(-1);
  const isName = isPropertyName(node, parent) || /^(?:Import|Export)(?!Default)|^TSModule/.test(parent?.type ?? '');
  if (isName || node.type === 'ForStatement') return undefined;
  if (mutation.mutator === 'ArrowFunction' && node.type === 'ArrowFunctionExpression') return node.body;
  if (parent?.type === 'TaggedTemplateExpression') return parent;
  // Brackets would end what `?.` skips.
  const chainAt = ancestors.findLastIndex(({ type, start }) => type === 'ChainExpression' && start === node.start);
  if (!isInChain(mutation) || chainAt === -1) return node;
  const user = ancestors[chainAt - 1];
  const needsReference =
    (user?.type === 'UnaryExpression' && user.operator === 'delete') ||
    (user?.type === 'CallExpression' && user.callee === ancestors[chainAt]);
  return needsReference ? undefined : ancestors[chainAt];
}
