import { hasFailure, pathsOf } from '../../../lib/internal.js';
import { isScript, type ChangedFile, type StepContext } from '../../../lib/step-api.js';
import { idOf } from '../tests/cases.js';
import type { TestComparison } from '../tests/compare-tests.js';
import { removedFeatures } from '../tests/removed-features.js';
import type { Loss } from '../tests/report.js';
import { blame } from './blame.js';
import { chooseFiles } from './choose-files.js';
import { describeOutcomes, type RunFinding } from './describe-outcomes.js';
import { instrumentSource } from './instrument.js';
import { RunJudge, type Verdict } from './judge-runs.js';
import type { Seen } from './read-run.js';
import type { Side } from './side.js';
import { Sides } from './sides.js';
import type { TestSide } from './test-side.js';

export interface RunComparison {
  readonly findings: RunFinding[];
  /** What the text shows as lost, but other tests now check, or that went with its code. */
  readonly rewritten: ReadonlySet<Loss>;
  /** Whether every old test file that was compared could be run. */
  readonly isComplete: boolean;
  readonly notes: string[];
}

/**
 * Runs the old tests and the new ones on the new source, and compares what each executed and how it ended. `edits` are
 * the files that may have changed what an old test does. Undefined if the tests cannot be run.
 */
export async function compareRuns(
  context: StepContext,
  testSide: TestSide,
  edits: readonly ChangedFile[],
  text: TestComparison,
): Promise<RunComparison | undefined> {
  const { settings } = testSide;
  const sides = new Sides(context, testSide, pathsOf(edits));
  try {
    const old = await sides.old();
    if (old.jobs.length === 0) return undefined;
    const now = await sides.now();
    const { compared, voters, instrumented, leftOut } = await chooseFiles(
      context,
      [old, now],
      pathsOf(edits),
      settings,
      sides.source,
    );
    await sides.instrument([...new Set([...instrumented, ...text.after.keys()])]);

    context.progress('running the old tests');
    await old.observe(new Set([...compared, ...voters]));
    for (const [{ suite }, result] of old.results) if (suite.file && hasFailure(result)) compared.add(suite.file);
    const before = await withUnloaded(sides, compared);
    // Tests that run from a build, or that we cannot read, do not report in.
    if (before.size === 0) return undefined;
    context.progress('running the new tests');
    const seen = await now.observe(compared);
    if (seen.size === 0 && [...now.results.values()].some(hasFailure)) return undefined;

    const suspects = { edits, settings, now, graph: await context.base.imports() };
    const judge = new RunJudge({
      sides,
      now,
      seen,
      text,
      graph: await context.tree.imports(),
      changed: await changedPoints(context, now),
      isDoubted: edits.some(
        ({ path }) => settings.has(path) || (isScript(path) && !text.before.get(path)?.model.tests.length),
      ),
      blame: (test) => blame(test, text.successors.get(idOf(test.test)), suspects),
      fateOf: await removedFeatures(context),
    });
    const verdicts: Verdict[] = [];
    for (const test of before.values()) verdicts.push(...(await judge.verdictsOn(test)));
    const rewritten = new Set<Loss>();
    for (const loss of text.losses) {
      const test = before.get(idOf(loss.test));
      const isObsolete = verdicts.some((verdict) => verdict.old === test && verdict.isObsolete);
      if (test && (isObsolete || (await judge.isRewritten(test, loss.claim)))) rewritten.add(loss);
    }
    const ran = new Set([...before.values()].map(({ job }) => job.suite.file));
    return {
      findings: await describeOutcomes(context, verdicts, text, now),
      rewritten,
      isComplete: [...old.results].every(([{ suite }, result]) => ran.has(suite.file) || !hasFailure(result)),
      notes:
        leftOut > 0
          ? [`Compared ${compared.size} test files by running them; ${leftOut} more reach no changed code.`]
          : [],
    };
  } finally {
    await sides.close();
  }
}

/** An old file that the new source does not even load fails as a whole. What it holds is seen on the old source. */
async function withUnloaded(sides: Sides, files: Set<string>): Promise<Map<string, Seen>> {
  const old = await sides.old();
  const seen = await old.observe(files);
  const ran = new Set([...seen.values()].map(({ job }) => job));
  const unloaded = [...old.results].filter(([job, { error }]) => error && !ran.has(job));
  const errors = new Map(unloaded.map(([{ suite }, { error }]) => [suite.file ?? '', error]));
  for (const [id, test] of errors.size > 0 ? await (await sides.original()).observe(new Set(errors.keys())) : [])
    if (!seen.has(id)) seen.set(id, { ...test, failure: errors.get(test.job.suite.file ?? '') });
  return seen;
}

async function changedPoints({ changes }: StepContext, now: Side): Promise<Set<string>> {
  const changed = new Set<string>();
  for (const path of new Set([...now.points.values()].map(({ file }) => file))) {
    if (!changes.get(path)) continue;
    const source = await changes.parseBase(path);
    const before = source && instrumentSource({ ...source, path }).points;
    for (const [id, { file, text }] of now.points) if (file === path && before?.get(id)?.text !== text) changed.add(id);
  }
  return changed;
}
