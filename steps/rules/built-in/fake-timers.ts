import type { Node } from 'oxc-parser';
import { chainOf, type Block } from '../../../lib/internal.js';
import { walk } from '../../../lib/step-api.js';
import { hooksAround, type TestFile } from './test-file.js';

const FAKES = /useFakeTimers|timers\.enable|clock\.install|FakeTimers\.install|fakeAsync/;
/** These need fake timers, which the runner's configuration may have switched on. */
const DRIVES = /\.(?:advanceTimers|runAllTimers|runOnlyPendingTimers)/;

/** Whether the clock is faked at a place in a test or a hook. */
export function hasFakeTimers(block: Block, at: Node, { model }: TestFile): boolean {
  const own = callsIn(block.node);
  const last = own.findLast(
    ({ name, start }) => start < at.start && (FAKES.test(name) || name.endsWith('useRealTimers')),
  );
  if (last) return FAKES.test(last.name);
  const statements = block.ancestors.flatMap((scope): Node[] =>
    scope.type === 'Program' || scope.type === 'BlockStatement' ? scope.body : [],
  );
  return (
    own.some(({ name }) => DRIVES.test(name)) ||
    hooksAround(block, model).some(({ node }) => callsIn(node).some(({ name }) => FAKES.test(name))) ||
    statements.some((node) => node.type === 'ExpressionStatement' && FAKES.test(dottedName(node.expression)))
  );
}

/** In source order. A function that is only named, as in `beforeEach(vi.useFakeTimers)`, counts too. */
function callsIn(root: Node): { name: string; start: number }[] {
  const calls: { name: string; start: number }[] = [];
  walk(root, (node) => {
    if (node.type === 'CallExpression' || node.type === 'MemberExpression')
      calls.push({ name: dottedName(node), start: node.start });
  });
  return calls;
}

function dottedName(node: Node): string {
  return chainOf(node)
    .links.map(({ name }) => name)
    .join('.');
}
