import path from 'node:path';
import { walk, type ParsedSource, type StepContext } from '../../../lib/step-api.js';
import type { Mutation, Span } from '../types.js';
import { decidesIfMissing } from './arid/courtesies.js';
import type { Unit } from './code-units.js';
import { scriptName } from './component-script.js';
import { restoredGuards } from './dropped-guards.js';
import { Edits } from './edits.js';
import { isEquivalent } from './equivalents.js';
import type { ListRequest } from './instrumenter.worker.js';
import { legibleToStryker } from './legible-to-stryker.js';
import type { ChangedSource } from './new-behaviour.js';
import { ofNewCode } from './of-new-code.js';
import { isTunedData, ownMutations, withFormerNumbers } from './own-mutants.js';
import { isInChain, placesOf, siteOf, type Place, type Placeable } from './places.js';
import { onlyAdmitsMissing } from './presence-checks.js';
import { SpanIndex } from './span-index.js';
import { statefulFunctions } from './stateful-functions.js';
import { hasStrykerComments, isDisabled, withoutUnapprovedDisables } from './stryker-comments.js';
import { keyOf } from './syntax.js';

export interface MutatedFile {
  file: string;
  text: string;
  mutants: Placeable[];
  /** New statements that no mutant speaks for. */
  unmutated: Unit[];
}

/** The mutants of what is new in one file. */
export async function mutateFile(
  context: StepContext,
  changed: ChangedSource,
  list: (request: ListRequest) => Promise<Mutation[]>,
): Promise<MutatedFile> {
  const { source, base, arid, fresh } = changed;
  const [text, hunks] = await Promise.all([context.changes.read(source.path), context.changes.hunks(source.path)]);
  const blocks = new SpanIndex(blocksOf(source));
  // Stryker drops a node that lies only partly in a range, and reads no comment outside one.
  const scopes = hasStrykerComments(source)
    ? [{ start: 0, end: text.length }]
    : new SpanIndex([...fresh].map((unit) => blocks.around(unit).at(-1) ?? unit)).outermost();
  const approved = await withoutUnapprovedDisables(context, source, base);
  const request: ListRequest = {
    name: `source${path.extname(scriptName(source.path, text))}`,
    text: legibleToStryker(approved, source, [...fresh]),
    scopes,
  };
  const listed = [...fresh].some(({ acts }) => acts) ? await list(request) : [];
  const own = ownMutations(source, arid.conditions).filter((each) => changed.touched.firstIn(each) !== undefined);
  const edits = new Edits(base?.text ?? '', source.text, hunks);
  const all = [...listed, ...withFormerNumbers(own, edits).filter((each) => !isDisabled(each, source, approved))];
  const places = placesOf(source, all);
  const worthTesting = all.filter((each) => !arid.spares(each) && canFail(each, text, places.get(keyOf(each))));

  const { counted, unmutated } = ofNewCode(worthTesting, changed, edits, blocks, places);
  for (const each of restoredGuards(changed, hunks))
    if (!isDisabled(each, source, approved)) counted.push({ ...each, at: each, isOld: false, standsIn: false });
  const stateful = new SpanIndex(statefulFunctions(source));
  const lines = text.split('\n');
  const mutants = counted.map(({ at, ...mutation }): Placeable => {
    const from = source.position(mutation.start);
    const line = changed.touched.firstIn(at) ?? from.line;
    const around = blocks.around(mutation);
    const mutant = {
      ...mutation,
      id: '',
      file: source.path,
      original: text.slice(mutation.start, mutation.end),
      from,
      to: source.position(mutation.end),
      line,
      lineText: lines[line - 1] ?? '',
      blocks: around,
      leavesState: stateful.around(mutation).length > 0,
      heading: /.*$/.exec(text.slice(0, around[0]?.start ?? 0).slice(-80))?.[0].trim() ?? '',
    };
    return { mutant, place: places.get(keyOf(mutation)) };
  });
  return { file: source.path, text, mutants, unmutated };
}

/** It can be switched on, and then does something that a test should notice. */
function canFail(mutation: Mutation, text: string, place: Place | undefined): boolean {
  if (isEquivalent(mutation, text, place) || (place && onlyAdmitsMissing(mutation, place))) return false;
  if (place && mutation.mutator === 'OptionalChaining' && !decidesIfMissing(place.node, place.ancestors)) return false;
  if (place) return siteOf(mutation, place) !== undefined && !isTunedData(place.node, place.ancestors);
  const original = text.slice(mutation.start, mutation.end);
  return !/^(?:case|default|for)\b/.test(original) && !(isInChain(mutation) && original.includes('?.'));
}

function blocksOf({ program }: ParsedSource): Span[] {
  const blocks: Span[] = [];
  walk(program, (node) => {
    const isBody = node.type === 'BlockStatement' || node.type === 'SwitchCase';
    if (isBody || (node.type === 'ArrowFunctionExpression' && node.expression))
      blocks.push({ start: node.start, end: node.end });
  });
  return blocks;
}
