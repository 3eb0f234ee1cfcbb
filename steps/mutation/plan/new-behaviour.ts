import { groupBy, ifWithinLimits } from '../../../lib/internal.js';
import { type ChangedFile, type Hunk, type ParsedSource, type StepContext } from '../../../lib/step-api.js';
import { AridCode } from './arid/arid-code.js';
import { isComponent, parseComponent } from './component-script.js';
import { isSource } from './mutable-files.js';
import { codeUnits, tokensOf, type Unit } from './code-units.js';
import { Renames } from './renames.js';
import { TouchedLines } from './touched-lines.js';

export interface ChangedSource {
  source: ParsedSource;
  /** The version that it replaces. */
  base?: ParsedSource;
  touched: TouchedLines;
  /** The same for `base`. */
  removedLines?: TouchedLines;
  /** Code that is never mutated. */
  arid: AridCode;
  units: Unit[];
  /** Those of `units` that are more than reformatted, moved or renamed. */
  fresh: Set<Unit>;
  /** The units of `base` that the change removes, and puts nowhere else. */
  gone?: Unit[];
}

/**
 * Matches each statement that the change adds with one that it removes, in any file. What is left over is new.
 * A file that is too large to parse is left out.
 */
export async function findNewBehaviour(context: StepContext, files: readonly string[]): Promise<ChangedSource[]> {
  const changed = context.changes.files.filter(({ path, type }) => type === 'file' && isSource(path));
  const wanted = new Set(files);
  const sides = await Promise.all(changed.map((file) => readSides(context, file)));
  const removed = new Set(sides.flatMap(({ before }) => [...(before?.fresh ?? [])]));
  const added = sides.flatMap(({ after }) => after ?? []);
  cancelMoved(removed, added);
  const oldSources = sides.flatMap(({ before }) => before?.source ?? []);
  const newSources = added.map(({ source }) => source);
  cancelRenamed(removed, added, new Renames(oldSources, newSources));
  return sides.flatMap(({ before, after }) => {
    if (!after || !wanted.has(after.source.path)) return [];
    return {
      ...after,
      removedLines: before?.touched,
      gone: [...(before?.fresh ?? [])].filter((unit) => removed.has(unit)),
    };
  });
}

function cancelMoved(removed: Set<Unit>, added: readonly ChangedSource[]): void {
  const textOf = (unit: Unit): string => JSON.stringify(tokensOf(unit));
  const byText = groupBy(removed, textOf);
  for (const { fresh } of added) {
    for (const unit of fresh) {
      const twin = byText.get(textOf(unit))?.pop();
      if (twin && removed.delete(twin)) fresh.delete(unit);
    }
  }
}

function cancelRenamed(removed: Set<Unit>, added: readonly ChangedSource[], renames: Renames): void {
  const shapeOf = (unit: Unit): string =>
    JSON.stringify(tokensOf(unit).map((token) => (typeof token === 'string' ? token : 0)));
  const byShape = groupBy(removed, shapeOf);
  for (const { fresh } of added) {
    for (const unit of fresh) {
      const alike = byShape.get(shapeOf(unit)) ?? [];
      const twin = alike.findIndex((old) => renames.explain(old, unit));
      if (twin === -1) continue;
      for (const old of alike.splice(twin, 1)) removed.delete(old);
      fresh.delete(unit);
    }
  }
}

async function readSides(
  { changes }: StepContext,
  { path, status }: ChangedFile,
): Promise<{ before?: ChangedSource; after?: ChangedSource }> {
  const asComponent = async (reading: Promise<string | undefined>): Promise<ParsedSource | undefined> => {
    const text = await reading;
    return text === undefined ? undefined : parseComponent(path, text);
  };
  const parse = async (): Promise<ParsedSource | undefined> =>
    isComponent(path) ? asComponent(changes.read(path)) : changes.parse(path);
  const [before, after, hunks, lines] = await Promise.all([
    ifWithinLimits(isComponent(path) ? asComponent(changes.readBase(path)) : changes.parseBase(path)),
    status === 'deleted' ? undefined : ifWithinLimits(parse()),
    changes.hunks(path),
    changes.changedLines(path),
  ]);
  const baseLines = hunks.flatMap(({ before: { start, count } }) => Array.from({ length: count }, (_, n) => start + n));
  return {
    before: before && side(before, new Set(baseLines), gapsOf(hunks, 'before')),
    after: after && { ...side(after, lines, gapsOf(hunks, 'after')), base: before },
  };
}

function gapsOf(hunks: readonly Hunk[], version: 'before' | 'after'): Set<number> {
  return new Set(hunks.filter((hunk) => hunk[version].count === 0).map((hunk) => hunk[version].start));
}

function side(source: ParsedSource, lines: ReadonlySet<number>, gaps: ReadonlySet<number>): ChangedSource {
  const touched = new TouchedLines(source, lines, gaps);
  // A dialect that only Babel reads, such as Flow, is one unit: every changed line of it counts.
  const whole: Unit = {
    start: 0,
    end: source.text.length,
    tokens: [source.text],
    guard: undefined,
    acts: true,
  };
  const arid = new AridCode(source);
  const units = source.errors.length > 0 ? [whole] : codeUnits(source, arid);
  return { source, touched, arid, units, fresh: new Set(units.filter((unit) => touched.firstIn(unit) !== undefined)) };
}
