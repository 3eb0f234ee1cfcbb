import path from 'node:path';
import { digest, probeClient, unchecked } from '../../../lib/internal.js';
import { walk, type ParsedSource, type StepContext, type ToolWorker } from '../../../lib/step-api.js';
import { contains, type Mutant, type Span } from '../types.js';
import type { Unit } from './code-units.js';
import type { Instrumented, InstrumentRequest } from './instrumenter.worker.js';
import type { ChangedSource } from './new-behaviour.js';
import { SpanIndex } from './span-index.js';
import { statefulFunctions } from './stateful-functions.js';
import { hasStrykerComments, withoutUnapprovedDisables } from './stryker-comments.js';
import { withoutCastsOfLogic } from './uncast.js';

export interface MutatedFile {
  file: string;
  /** Runs as the real file does until a mutant is switched on. */
  code: string;
  mutants: Mutant[];
}

type Placed = Instrumented['mutants'][number];

/** The mutants of what is new in one file, and the code that holds them. */
export async function mutateFile(
  context: StepContext,
  changed: ChangedSource,
  instrumenter: () => ToolWorker,
): Promise<MutatedFile | undefined> {
  const { source } = changed;
  const arid = new SpanIndex(changed.arid);
  const fresh = [...changed.fresh].filter((unit) => arid.around(unit).length === 0);
  if (fresh.length === 0) return undefined;

  const blocks = new SpanIndex(blocksOf(source));
  // Stryker drops a node that lies only partly in a range, and reads no comment outside one.
  const scopes = hasStrykerComments(source)
    ? [{ start: 0, end: source.text.length }]
    : new SpanIndex(fresh.map((unit) => blocks.around(unit).at(-1) ?? unit)).outermost();
  const wanted = touchedParts(changed, fresh);
  const request: InstrumentRequest = {
    name: `source${path.extname(source.path)}`,
    text: withoutCastsOfLogic(await withoutUnapprovedDisables(context, source), source, wanted),
    wanted,
    scopes,
  };
  const { code, mutants: placed } = await instrumenter().call<Instrumented>('instrument', request);

  const prefix = `${digest(source.path).slice(0, 10)}:`;
  const meaningful = placed.filter((mutant) => arid.around(mutant).length === 0);
  const stateful = new SpanIndex(statefulFunctions(source));
  const lines = source.text.split('\n');
  const mutants = ofNewCode(meaningful, changed, fresh, blocks).map((mutant): Mutant => {
    const from = source.position(mutant.start);
    const line = changed.touched.firstIn(mutant) ?? from.line;
    const around = blocks.around(mutant);
    return {
      ...mutant,
      id: prefix + mutant.id,
      file: source.path,
      original: source.text.slice(mutant.start, mutant.end),
      from,
      to: source.position(mutant.end),
      line,
      lineText: lines[line - 1] ?? '',
      blocks: around,
      leavesState: stateful.around(mutant).length > 0,
      heading: /.*$/.exec(source.text.slice(0, around[0]?.start ?? 0).slice(-80))?.[0].trim() ?? '',
    };
  });
  return { file: source.path, code: unchecked(code) + probeClient(prefix), mutants };
}

/**
 * An expression's mutant counts if its statement is new and the edit touches it. Emptying a block counts if the
 * block is new, or if it is the only way to test a new statement in it.
 */
function ofNewCode(
  placed: readonly Placed[],
  { units, touched }: ChangedSource,
  fresh: readonly Unit[],
  blocks: SpanIndex<Span>,
): Placed[] {
  const unitIndex = new SpanIndex(units);
  const isFresh = new Set(fresh);
  const unmutated = new Set(fresh.filter(({ holes }) => holes.length === 0));
  const isBlock = ({ mutator }: Placed): boolean => mutator === 'BlockStatement';
  const ofExpressions = placed.filter((mutant) => {
    const unit = unitIndex.around(mutant).at(-1);
    if (isBlock(mutant) || !unit || !isFresh.has(unit) || touched.firstIn(mutant) === undefined) return false;
    unmutated.delete(unit);
    return true;
  });

  const blockAround = (unit: Unit): number | undefined =>
    blocks.around(unit).findLast((block) => !contains(unit, block))?.start;
  const holdingFresh = new Set(fresh.map(blockAround));
  const holdingUnmutated = new Set([...unmutated].map(blockAround));
  const unparsed = units.length === 1 && units[0]?.start === 0 && blocks.outermost().length === 0;
  const ofBlocks = placed.filter(
    (mutant) =>
      isBlock(mutant) &&
      (holdingUnmutated.has(mutant.start) ||
        ((unparsed || holdingFresh.has(mutant.start)) && touched.coversAll(mutant))),
  );
  return [...ofExpressions, ...ofBlocks].sort((a, b) => Number(a.id) - Number(b.id));
}

/** The touched lines of new statements. A large literal with one new line is not instrumented whole. */
function touchedParts({ source, touched }: ChangedSource, fresh: readonly Unit[]): Span[] {
  const parts: Span[] = [];
  for (const unit of new SpanIndex(fresh).outermost()) {
    for (let start = unit.start; start < unit.end;) {
      const end = Math.min(unit.end, source.text.indexOf('\n', start) + 1 || unit.end);
      // One character more takes in a gap after the line.
      if (touched.firstIn({ start, end: Math.min(end + 1, unit.end) }) !== undefined) {
        const last = parts.at(-1);
        if (last?.end === start) last.end = end;
        else parts.push({ start, end });
      }
      start = end;
    }
  }
  return parts;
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
