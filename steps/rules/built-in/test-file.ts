import type { Node } from 'oxc-parser';
import type { Block, TestModel } from '../../../lib/internal.js';
import { walk, type ParsedSource, type Snapshot } from '../../../lib/step-api.js';

/** One version of a test file. */
export interface TestFile {
  readonly snapshot: Snapshot;
  readonly source: ParsedSource;
  readonly model: TestModel;
}

/** What a built-in rule objects to. `code` and `label` are as in Match; `code` defaults to the node's text. */
export interface Smell {
  readonly node: Node;
  readonly message: string;
  readonly code?: string;
  readonly label?: string;
}

export function textOf({ text }: ParsedSource, { start, end }: Node): string {
  return text.slice(start, end);
}

/** Whether the test holds for any node at or below the roots. */
export function contains(roots: readonly Node[], test: (node: Node, ancestors: readonly Node[]) => boolean): boolean {
  let found = false;
  for (const root of roots) {
    walk(root, (node, ancestors) => {
      found ||= test(node, ancestors);
      return !found;
    });
  }
  return found;
}

/** The hooks that run around a test. */
export function hooksAround(block: Block, { hooks }: TestModel): Block[] {
  const suites = new Set<Block | undefined>([undefined]);
  for (let at = block.parent; at; at = at.parent) suites.add(at);
  return hooks.filter(({ parent }) => suites.has(parent));
}

/** The name of what a call calls: the `b` of `a.b()`. */
export function calledName(node: Node): string {
  if (node.type !== 'CallExpression') return '';
  const name = node.callee.type === 'MemberExpression' ? node.callee.property : node.callee;
  return name.type === 'Identifier' ? name.name : '';
}
