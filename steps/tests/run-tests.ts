import {
  changedCode,
  inShard,
  isWithin,
  keepsWarm,
  plainRuns,
  runnableProjects,
  selectSuites,
  suiteKey,
  type SelectedProject,
  type SuiteResult,
  type TestProject,
} from '../../lib/internal.js';
import { fileKind, Limiter, StepResult, VerifyError, type FindingInput, type StepContext } from '../../lib/step-api.js';
import { BaseTests } from './base-tests.js';
import { describeFailure } from './describe-failure.js';
import { failuresIn, type SuiteRun } from './failures.js';
import { findOldFailures } from './old-failures.js';
import { requireWorkingTests } from './require-working-tests.js';

export async function runTests(context: StepContext): Promise<StepResult> {
  const all = await runnableProjects(context, context.tree);
  if (all.length === 0) return StepResult.skipped('no test runner found in package.json or verify.config.json');
  // Parsing refuses a script that is too large, at once. Jest would search it for imports for minutes.
  const written = context.changes.matching().filter((file) => ['source', 'test'].includes(fileKind(file)));
  await Promise.all(written.map((file) => context.changes.parse(file)));
  const { projects, notes } = await selectSuites(
    context,
    all,
    context.wholeProject ? 'everything' : changedCode(context),
  );

  const limiter = new Limiter();
  const outcomes = await Promise.all(
    projects.map((selected) =>
      limiter.use(async () => {
        const base = context.wholeProject ? undefined : new BaseTests(context, selected.project);
        try {
          await requireListedTests(context, selected.project, projects, all);
          return await runProject(context, selected, base);
        } finally {
          await base?.close();
          await selected.runner.finish(!keepsWarm(projects));
        }
      }),
    ),
  );
  const results = outcomes.flatMap((outcome) => outcome.results);
  const findings = outcomes.flatMap((outcome) => outcome.findings);
  if (results.length === 0) return StepResult.skipped(context.shard ? 'no tests in this shard' : 'no tests to run');
  const ranAny = results.some(({ tests }) => tests.some(({ status }) => status !== 'skipped'));
  if (!ranAny && findings.length === 0) return StepResult.skipped('every related test is marked as skipped');
  return StepResult.of({
    filesChecked: results.length,
    findings,
    notes,
  });
}

async function runProject(
  context: StepContext,
  selected: SelectedProject,
  base: BaseTests | undefined,
): Promise<{ results: SuiteResult[]; findings: FindingInput[] }> {
  const { project, runner } = selected;
  const suites = selected.selected.filter((suite) => inShard(context.shard, suiteKey(project, suite)));
  if (suites.length === 0) return { results: [], findings: [] };
  const results = await runner.runAll(context, suites, { onResult: (suite) => base?.startEarly(suite) });
  const runs = suites.map((suite, index): SuiteRun => ({ suite, result: results[index] as SuiteResult }));
  for (const { suite, result } of runs) plainRuns(context).set(suiteKey(project, suite), result);
  if (project.runner === 'command' && results.every(({ tests, error }) => tests.length === 0 && !error)) {
    const message = `\`${project.args.join(' ')}\` exited with 0, but says that it ran no tests.`;
    throw new VerifyError(message, 'Check the patterns by which it finds its tests.');
  }

  const failures = runs.flatMap(failuresIn);
  const old = base ? await findOldFailures(context, base, failures) : new Set();
  const findings = await Promise.all(
    failures.map((failure) => describeFailure(context, project, failure, old.has(failure))),
  );
  if (findings.length > 0 && findings.every(({ severity }) => severity === 'warning')) {
    await requireWorkingTests(context, selected, runs);
  }
  return { results, findings };
}

/** A runner that finds none of the test files that are plainly there would pass everything. */
async function requireListedTests(
  { tree }: StepContext,
  project: TestProject,
  listed: readonly SelectedProject[],
  all: readonly TestProject[],
): Promise<void> {
  const hasTests = ({ project: { dir }, suites }: SelectedProject): boolean =>
    suites.some(({ file = '' }) => dir === project.dir || (project.isImplied && isWithin(project.dir, file)));
  if (listed.some(hasTests)) return;
  const packages = await tree.packages();
  const isOwnTest = (file: string): boolean =>
    /\.(?:test|spec)\./.test(file) &&
    !/(?:^|\/)(?:e2e|cypress|playwright)[/.-]/.test(file) &&
    fileKind(file) === 'test' &&
    packages.ownerOf(file)?.dir === project.dir &&
    !all.some(({ dir }) => dir.length > project.dir.length && isWithin(dir, file));
  const missed = [...(await tree.files()).keys()].find(isOwnTest);
  if (missed === undefined) return;
  const message = `${project.runner} finds no tests to run, not even ${missed}.`;
  throw new VerifyError(message, 'Check the patterns by which it finds test files.');
}
