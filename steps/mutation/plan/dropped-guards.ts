import type { IfStatement, Node } from 'oxc-parser';
import { hunkAt } from '../../../lib/internal.js';
import { walk, type Hunk, type ParsedSource } from '../../../lib/step-api.js';
import { contains, type Mutation, type Span } from '../types.js';
import type { Unit } from './code-units.js';
import type { ChangedSource } from './new-behaviour.js';

/** Puts a statement back. Its span is the first character of what follows. */
export const DROPPED_GUARD = 'DroppedGuard';

/**
 * What a change takes away has no mutant, so these put it back: an `if` that threw or left early, and an operand of a
 * condition. If the tests pass either way, nothing pins the change.
 */
export function restoredGuards({ source, base, fresh, gone = [] }: ChangedSource, hunks: readonly Hunk[]): Mutation[] {
  if (!base || gone.length === 0) return [];
  const [removed, added] = [ifsAmong(base, gone), ifsAmong(source, [...fresh])];
  const code = ({ text }: ParsedSource, { start, end }: Span): string => text.slice(start, end);
  const hunkOf = (version: ParsedSource, side: keyof Hunk, { start }: Span): Hunk | undefined =>
    hunks[hunkAt(hunks, side, version.position(start).line)];
  return removed.flatMap((old): Mutation[] => {
    const hunk = hunkOf(base, 'before', old.test);
    const operands = operandsOf(old.test).map((each) => code(base, each));
    const { test } =
      added.find((each) => hunkOf(source, 'after', each.test) === hunk && operands.includes(code(source, each.test))) ??
      {};
    // A condition that is split into several statements has lost nothing.
    if (test && added.length <= removed.length)
      return [{ start: test.start, end: test.end, mutator: 'WeakenedGuard', replacement: code(base, old.test) }];

    const goesAlone = !gone.some((unit) => unit.start < old.start && contains(unit, old));
    if (!hunk || !addsNoCode(source, hunk) || !isGuard(old) || !goesAlone || added.length >= removed.length) return [];
    const start = statementAfter(source, hunk.after.start);
    return start === undefined ? [] : [{ start, end: start + 1, mutator: DROPPED_GUARD, replacement: code(base, old) }];
  });
}

function addsNoCode({ text }: ParsedSource, { after: { start, count } }: Hunk): boolean {
  const lines = text.split('\n').slice(start - 1, start - 1 + count);
  return lines.every((line) => /^\s*(?:\/\/|$)/.test(line));
}

function ifsAmong({ program }: ParsedSource, units: readonly Unit[]): IfStatement[] {
  const starts = new Set(units.map(({ start }) => start));
  const found: IfStatement[] = [];
  walk(program, (node) => void (node.type === 'IfStatement' && starts.has(node.start) && found.push(node)));
  return found;
}

function operandsOf(test: Node): Node[] {
  return test.type === 'LogicalExpression'
    ? [test.left, test.right].flatMap((each) => [each, ...operandsOf(each)])
    : [];
}

function isGuard({ consequent, alternate }: IfStatement): boolean {
  const last = consequent.type === 'BlockStatement' ? consequent.body.at(-1) : consequent;
  return !alternate && /^(?:Throw|Return|Continue)Statement$/.test(last?.type ?? '');
}

/** Where the first statement below a line starts, if that line ends between the statements of a block. */
function statementAfter(source: ParsedSource, line: number): number | undefined {
  const isBelow = (offset: number): boolean => source.position(offset).line > line;
  let innermost: Node | undefined;
  walk(source.program, (node) => !isBelow(node.start) && isBelow(node.end - 1) && !!(innermost = node));
  return innermost?.type === 'BlockStatement' ? innermost.body.find(({ start }) => isBelow(start))?.start : undefined;
}
