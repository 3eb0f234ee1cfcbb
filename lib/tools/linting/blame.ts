import { groupBy } from '../../basics/group-by.js';
import { newProblems } from '../../change/new-problems.js';
import type { Snapshot } from '../../change/types.js';
import { readLeniently } from '../../source/within-limits.js';
import type { StepContext } from '../../step-context.js';
import type { LintProblem } from './types.js';

/** The files of the base that may have had these problems: their former selves, and those whose code has moved. */
export async function formerHomes(
  { changes, tree, base }: StepContext,
  problems: readonly LintProblem[],
): Promise<string[]> {
  const linesOf = async (snapshot: Snapshot, file: string): Promise<string[]> =>
    (await readLeniently(snapshot, file)).split('\n').map((line) => line.trim());
  const homes = new Set<string>();
  const failing = new Set<string | undefined>();
  for (const [file, group] of groupBy(problems, (problem) => problem.file)) {
    if (file === undefined) continue;
    homes.add(changes.get(file)?.basePath ?? file);
    const lines = changes.get(file) ? await linesOf(tree, file) : [];
    for (const { line = 0, wholeFile } of group) if (!wholeFile) failing.add(lines[line - 1]);
  }
  for (const file of changes.files.flatMap(({ basePath }) => basePath ?? [])) {
    if (homes.has(file) || failing.size === 0) continue;
    if ((await linesOf(base, file)).some((line) => line !== '' && failing.has(line))) homes.add(file);
  }
  const existing = await base.files();
  return [...homes].filter((file) => existing.has(file));
}

/**
 * The errors that the base lacks. An error that bulk suppressions hid there is new too, unless it only shows now
 * because a new one beside it broke their count.
 */
export async function newErrors(
  context: StepContext,
  errors: readonly LintProblem[],
  baseProblems: readonly LintProblem[],
): Promise<LintProblem[]> {
  const old = baseProblems.filter(({ severity }) => severity === 'error');
  const fresh = await newProblems(context, errors, old);
  if (!old.some(({ suppressed }) => suppressed)) return fresh;
  const groupOf = ({ file, rule }: LintProblem): string => `${rule} ${file}`;
  const explained = new Set(fresh.map(groupOf));
  const shown = await newProblems(
    context,
    errors,
    old.filter(({ suppressed }) => !suppressed),
  );
  return [...fresh, ...shown.filter((error) => !explained.has(groupOf(error)))];
}

/** The warnings to blame for going over the check's limit. `count` lints everything, so it is asked only if need be. */
export async function warningsOverLimit(
  context: StepContext,
  warnings: readonly LintProblem[],
  baseProblems: readonly LintProblem[],
  count: () => Promise<number>,
): Promise<LintProblem[]> {
  const limit = warnings[0]?.limit;
  if (limit === undefined) return [];
  // Under a limit of 0 they were errors.
  const old = baseProblems.filter((problem) => problem.severity === 'warning' || problem.limit === 0);
  const fresh = await newProblems(context, warnings, old);
  const oldLimit = old[0]?.limit ?? Infinity;
  const isLowered = limit < oldLimit && old.length <= oldLimit;
  if ((fresh.length === 0 && !isLowered) || (await count()) <= limit) return [];
  return fresh.length > 0 ? fresh : [...warnings];
}
