import type { Node } from 'oxc-parser';
import { isFunction, truthOf } from '../../../lib/internal.js';
import { contains } from './test-file.js';

/** Whether code is plainly out of reach: after a `return`, under `if (false)`, or in a local function that is never used. */
export function neverRuns(node: Node, ancestors: readonly Node[]): boolean {
  const path = [...ancestors, node];
  return ancestors.some((parent, at) => {
    const child = path[at + 1] as Node;
    if (parent.type === 'IfStatement')
      return child !== parent.test && truthOf(parent.test) === (child === parent.alternate);
    if (parent.type === 'BlockStatement' && child.type !== 'FunctionDeclaration')
      return parent.body.some(({ type, end }) => type === 'ReturnStatement' && end <= child.start);
    const name = functionNameAt(parent, child);
    const scope = name && ancestors.slice(0, at).findLast(isFunction);
    const isUse = (other: Node): boolean => other !== name && other.type === 'Identifier' && other.name === name?.name;
    // One at the top of the file may be exported.
    return scope !== undefined && !contains([scope], isUse);
  });
}

function functionNameAt(parent: Node, child: Node): (Node & { type: 'Identifier' }) | undefined {
  const isNamed = parent.type === 'FunctionDeclaration' || (parent.type === 'VariableDeclarator' && isFunction(child));
  return isNamed && parent.id?.type === 'Identifier' ? parent.id : undefined;
}
