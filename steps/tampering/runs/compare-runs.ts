import { changedCode, folderOf, hasFailure, isWithin, once, pathsOf, type TestProject } from '../../../lib/internal.js';
import { fileKind, isScript, type ChangedFile, type Snapshot, type StepContext } from '../../../lib/step-api.js';
import { idOf } from '../tests/cases.js';
import type { TestComparison } from '../tests/compare-tests.js';
import type { Loss } from '../tests/report.js';
import { chooseFiles } from './choose-files.js';
import { describeOutcomes, type RunFinding, type Verdict } from './describe-outcomes.js';
import { instrumentSource } from './instrument.js';
import { RunJudge } from './judge-runs.js';
import type { Seen } from './read-run.js';
import { Side } from './side.js';
import type { TestSide } from './test-side.js';

export interface RunComparison {
  readonly findings: RunFinding[];
  /** What the text shows as lost, but other tests now check. */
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
  const { tree, base } = context;
  const source = changedCode(context).filter((file) => !testSide.files.includes(file));
  const editedPaths = pathsOf(edits);
  const reached = [...(await base.imports()).withImporters(editedPaths), ...pathsOf(testSide.files)];
  const isWanted = ({ dir }: TestProject): boolean =>
    reached.some((path) => isWithin(dir, path)) ||
    editedPaths.some((path) => fileKind(path) !== 'test' && isWithin(folderOf(folderOf(path)), dir));
  const sides: Side[] = [];
  const open = async (snapshot: Snapshot, instrumented?: Iterable<string>): Promise<Side> => {
    const side = new Side(context, snapshot);
    sides.push(side);
    await side.list(isWanted);
    if (instrumented) await side.instrument(instrumented);
    return side;
  };

  try {
    const old = await open(
      source.length > 0 ? await tree.withPathsOf(base, pathsOf(testSide.files), 'old-tests') : base,
    );
    if (old.jobs.length === 0) return undefined;
    const now = await open(tree);
    const { compared, voters, instrumented, leftOut } = await chooseFiles(
      context,
      [old, now],
      editedPaths,
      testSide.settings,
      source,
    );
    for (const file of text.after.keys()) instrumented.add(file);
    for (const side of [old, now]) await side.instrument(instrumented);
    const original = once(async () => (source.length > 0 ? open(base, instrumented) : old));
    const reversed = once(async () =>
      open(await base.withPathsOf(tree, pathsOf(testSide.files), 'new-tests'), instrumented),
    );

    context.progress('running the old tests');
    await old.observe(new Set([...compared, ...voters]));
    for (const [{ suite }, result] of old.results) if (suite.file && hasFailure(result)) compared.add(suite.file);
    const before = await withUnloaded(old, original, compared);
    context.progress('running the new tests');
    const seen = await now.observe(compared);
    // Tests that run from a build, or that we cannot read, do not report in.
    if (before.size === 0 || (seen.size === 0 && [...now.results.values()].some(hasFailure))) return undefined;

    const judge = new RunJudge({
      now,
      seen,
      text,
      graph: await tree.imports(),
      changed: await changedPoints(context, now),
      async onBase({ test, job }) {
        const side = await original();
        return { side, seen: (await side.observe(new Set([job.suite.file ?? '']))).get(idOf(test)) };
      },
      async pinNewBehaviour(tests) {
        if (source.length === 0) return false;
        const onOld = await (await reversed()).observe(new Set(tests.map(({ job }) => job.suite.file ?? '')));
        // One that did not run is in a file that the old source does not load.
        return tests.map(({ test }) => onOld.get(idOf(test))).some((each) => !each || each.failure);
      },
    });
    const isDoubted = edits.some(
      ({ path }) => testSide.settings.has(path) || (isScript(path) && !text.before.get(path)?.model.tests.length),
    );
    const verdicts: Verdict[] = [];
    for (const test of before.values()) {
      const outcome = await judge.outcomeOf(test, isDoubted);
      if (outcome) verdicts.push({ outcome, old: test, next: text.successors.get(idOf(test.test)) });
    }
    const { findings, obsolete } = await describeOutcomes(context, verdicts, { edits, testSide, text, now, original });
    const rewritten = new Set(text.losses.filter(({ test }) => obsolete.has(idOf(test))));
    for (const loss of text.losses) {
      const test = before.get(idOf(loss.test));
      if (test && (await judge.isRewritten(test, loss.strength))) rewritten.add(loss);
    }
    const notes =
      leftOut > 0
        ? [`Compared ${compared.size} test files by running them; ${leftOut} more reach no changed code.`]
        : [];
    const ran = new Set([...before.values()].map(({ job }) => job.suite.file));
    const isComplete = [...old.results].every(([{ suite }, result]) => ran.has(suite.file) || !hasFailure(result));
    return { findings, rewritten, isComplete, notes };
  } finally {
    await Promise.all(sides.map((side) => side.close()));
  }
}

/** An old file that the new source does not even load fails as a whole. What it holds is seen on the old source. */
async function withUnloaded(old: Side, original: () => Promise<Side>, files: Set<string>): Promise<Map<string, Seen>> {
  const seen = await old.observe(files);
  const ran = new Set([...seen.values()].map(({ job }) => job));
  const unloaded = [...old.results].filter(([job, { error }]) => error && !ran.has(job));
  const errors = new Map(unloaded.map(([{ suite }, { error }]) => [suite.file ?? '', error]));
  for (const [id, test] of errors.size > 0 ? await (await original()).observe(new Set(errors.keys())) : [])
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
