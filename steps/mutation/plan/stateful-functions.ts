import type { Node } from 'oxc-parser';
import { isFunction } from '../../../lib/internal.js';
import { walk, type ParsedSource } from '../../../lib/step-api.js';
import type { Span } from '../types.js';

const STORES = /^(?:set|add|push|unshift)$/;

/** The outermost functions that write to a variable or class of their module, such as a cache or a singleton. */
export function statefulFunctions({ program }: ParsedSource): Span[] {
  const ofModule = new Set<string>();
  const writes: { name: string; writer: Node }[] = [];
  walk(program, (node, ancestors) => {
    const writer = ancestors.find(isFunction);
    const declared = node.type === 'VariableDeclarator' || node.type === 'ClassDeclaration' ? node.id : undefined;
    if (!writer && declared?.type === 'Identifier') ofModule.add(declared.name);
    const name = rootName(targetOf(node));
    if (writer && name !== undefined) writes.push({ name, writer });
  });
  return writes.filter(({ name }) => ofModule.has(name)).map(({ writer }) => writer);
}

function targetOf(node: Node): Node | undefined {
  if (node.type === 'AssignmentExpression') return node.left;
  if (node.type === 'UpdateExpression') return node.argument;
  if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return undefined;
  const { object, property } = node.callee;
  return property.type === 'Identifier' && STORES.test(property.name) ? object : undefined;
}

/** `a` of `a.b[c]`. */
function rootName(node: Node | undefined): string | undefined {
  if (node?.type === 'MemberExpression') return rootName(node.object);
  return node?.type === 'Identifier' ? node.name : undefined;
}
