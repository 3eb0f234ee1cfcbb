import type { Node } from 'oxc-parser';
import { groupBy, once } from '../../../lib/internal.js';
import { walk } from '../../../lib/step-api.js';
import { contains, type Mutant, type Mutation, type Span } from '../types.js';
import { isMarkup } from './arid/presentation.js';
import type { Unit } from './code-units.js';
import type { Edits } from './edits.js';
import type { ChangedSource } from './new-behaviour.js';
import { isInChain, type Place } from './places.js';
import { SpanIndex } from './span-index.js';
import { keyOf } from './syntax.js';

const EMPTIES = /^(?:ArrowFunction|ObjectLiteral|ArrayDeclaration)$/;

/** `at` is the code that it is about. */
type Counted = Mutation & Pick<Mutant, 'isOld' | 'standsIn'> & { at: Span };

/**
 * An expression's mutant counts if its statement is new and the edit touches its lines. Emptying a new block counts.
 * Emptying an old block, function or literal counts only as a stand-in, for an edit with no mutant of its own.
 */
export function ofNewCode(
  mutations: readonly Mutation[],
  changed: ChangedSource,
  edits: Edits,
  blocks: SpanIndex<Span>,
  places: ReadonlyMap<string, Place>,
): { counted: Counted[]; unmutated: Unit[] } {
  const { units, fresh, touched } = changed;
  const removed = once(() => removedCode(changed));
  const unitIndex = new SpanIndex(units);
  const ofExpressions = mutations.filter((each) => !isBlock(each) && touched.firstIn(each) !== undefined);
  const byUnit = groupBy(ofExpressions, (each) => unitIndex.around(each).at(-1));
  const counted = new Map<Mutation, Counted>();
  const unmutated = new Set<Unit>();
  for (const unit of fresh) {
    const own = (byUnit.get(unit) ?? []).map((mutation): [Mutation, Counted] => {
      const place = places.get(keyOf(mutation));
      const isEdited = edits.touch(brokenPart(mutation, place?.node, edits)) && !isHoisted(place, removed, edits.text);
      const standsIn = isEdited && emptiesOldCode(mutation, place?.node, edits);
      return [mutation, { ...mutation, at: mutation, isOld: !isEdited || standsIn, standsIn }];
    });
    const hasNew = own.some(([, { isOld }]) => !isOld);
    for (const [mutation, each] of own) {
      const isTuned = mutation.mutator === 'NumberLiteral' && each.isOld;
      if (!isTuned && !(hasNew && each.standsIn)) counted.set(mutation, each);
    }
    if (unit.acts && !hasNew && !own.some(([, { standsIn }]) => standsIn)) unmutated.add(unit);
  }

  const blockAround = (unit: Unit): number | undefined =>
    blocks.around(unit).findLast((block) => !contains(unit, block))?.start;
  const byBlock = groupBy(
    units.filter(({ acts }) => acts),
    blockAround,
  );
  const isUnparsed = units.length === 1 && units[0]?.start === 0 && blocks.outermost().length === 0;
  for (const block of mutations.filter(isBlock)) {
    const inside = byBlock.get(block.start) ?? [];
    const bare = inside.filter((unit) => unmutated.delete(unit));
    const isNew =
      opensAnew(block, edits) && (isUnparsed || (inside.length > 0 && inside.every((unit) => fresh.has(unit))));
    // A call or an assignment that replaces nothing is new behaviour, wherever it is put.
    const added = bare.find((unit) => unit.isCommand && edits.add(unit));
    const at = isNew ? block : (added ?? bare[0]);
    if (at) counted.set(block, { ...block, at, isOld: !isNew && !added, standsIn: !isNew && !added });
  }
  return { counted: mutations.flatMap((each) => counted.get(each) ?? []), unmutated: [...unmutated] };
}

function opensAnew({ start }: Span, edits: Edits): boolean {
  return edits.touch({ start, end: start + 1 });
}

/** An arrow function that is put around old code is old, and so is a template whose own text is unchanged. */
function emptiesOldCode(mutation: Mutation, node: Node | undefined, edits: Edits): boolean {
  if (node?.type === 'TemplateLiteral') {
    const starts = [node.start, ...node.expressions.map(({ end }) => end)];
    return !starts.some((start, at) => edits.touch({ start, end: node.expressions[at]?.start ?? node.end }));
  }
  const parts = node?.type === 'ArrowFunctionExpression' ? [node, node.body] : [mutation];
  return EMPTIES.test(mutation.mutator) && !parts.every((part) => opensAnew(part, edits));
}

function isBlock({ mutator }: Mutation): boolean {
  return mutator === 'BlockStatement';
}

/** An expression that only gets a name. One that had a name, or is a lone value, may have been swapped for another. */
function isHoisted(place: Place | undefined, removed: () => ReadonlySet<string>, text: string): boolean {
  const named = place?.ancestors.findLast(({ type }) => type === 'VariableDeclarator');
  if (named?.type !== 'VariableDeclarator' || !named.init) return false;
  const isLoneValue = named.init.type === 'Literal' && !('regex' in named.init);
  return !isLoneValue && removed().has(codeOf(text, named.init)) && !removed().has(codeOf(text, named.id));
}

/** The names, patterns and expressions that lie on a line which the change takes away. */
function removedCode({ base, removedLines }: ChangedSource): Set<string> {
  const found = new Set<string>();
  if (!base) return found;
  walk(base.program, (node) => {
    const line = removedLines?.firstIn(node);
    const isOnIt = line === base.position(node.start).line && line === base.position(node.end).line;
    if (isOnIt) found.add(codeOf(base.text, node));
    return line !== undefined;
  });
  return found;
}

function codeOf(text: string, { start, end }: Span): string {
  return text.slice(start, end);
}

/** Dropping `.trim()` or `?.` says nothing of what comes before it, nor a pattern's mutant of the rest of the pattern. */
function brokenPart(mutation: Mutation, node: Node | undefined, { text }: Edits): Span {
  // Whether markup is shown does not depend on what is in it.
  if (node?.type === 'LogicalExpression' && isMarkup(node.right)) return { start: node.start, end: node.right.start };
  const { replacement, mutator } = mutation;
  let { start, end } = mutation;
  if (isInChain(mutation) || mutator === 'Regex')
    while (start < end && text[start] === replacement[start - mutation.start]) start++;
  if (mutator === 'Regex') while (end > start + 1 && text[end - 1] === replacement.at(end - 1 - mutation.end)) end--;
  return { start, end };
}
