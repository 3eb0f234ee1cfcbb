import {
  asCommand,
  changedCode,
  inShard,
  isWithin,
  keepsWarm,
  likeliestFirst,
  openRunner,
  pathsOf,
  runnableProjects,
  selectSuites,
  suiteKey,
  type SelectedProject,
  type TestProject,
} from '../../lib/internal.js';
import { fileKind, Limiter, StepResult, VerifyError, type FindingInput, type StepContext } from '../../lib/step-api.js';
import { coveredFiles } from './covered-files.js';
import { ProjectRun, type ProjectOutcome } from './project-run.js';
import { Tally } from './tally.js';

export async function runTests(context: StepContext): Promise<StepResult> {
  const all = await runnableProjects(context, context.tree);
  if (all.length === 0) return StepResult.skipped('no test runner found in package.json or verify.config.json');
  // Parsing refuses a script that is too large, at once. Jest would search it for imports for minutes.
  const written = context.changes.matching().filter((file) => ['source', 'test'].includes(fileKind(file)));
  await Promise.all(written.map((file) => context.changes.parse(file)));
  const selection = await selectSuites(context, all, context.wholeProject ? 'everything' : changedCode(context));
  const projects = await Promise.all(selection.projects.map((selected) => inOrder(context, selected)));

  const tally = new Tally(
    context,
    projects.flatMap(({ selected }) => selected),
  );
  const limiter = new Limiter();
  const outcomes = await Promise.all(
    projects.map((selected) =>
      limiter.use(async () => {
        try {
          if (!selected.unchecked?.length) await requireListedTests(context, selected.project, selection.projects, all);
          return await new ProjectRun(context, selected, tally).outcome();
        } finally {
          await selected.runner.finish(!keepsWarm(projects));
        }
      }),
    ),
  );
  return toResult(context, outcomes, selection.notes);
}

/** This shard's part of a project, with the suites that are likeliest to fail first. */
async function inOrder(context: StepContext, listed: SelectedProject): Promise<SelectedProject> {
  const selected = context.wholeProject && listed.hasThresholds ? await asWritten(context, listed) : listed;
  const suites = selected.selected.filter((suite) => inShard(context.shard, suiteKey(selected.project, suite)));
  if (context.wholeProject) return { ...selected, selected: suites };
  return { ...selected, selected: likeliestFirst(suites, pathsOf(changedCode(context)), await context.tree.imports()) };
}

/** A coverage threshold is about the whole run, which only the project's own command makes. */
async function asWritten(context: StepContext, selected: SelectedProject): Promise<SelectedProject> {
  await selected.runner.finish(true);
  const project = asCommand(selected.project);
  const runner = openRunner(context, context.tree, project);
  const listing = await runner.list(context);
  return { ...listing, project, runner, selected: listing.suites };
}

async function toResult(
  context: StepContext,
  outcomes: readonly ProjectOutcome[],
  notes: readonly string[],
): Promise<StepResult> {
  const results = outcomes.flatMap(({ runs }) => runs.map(({ result }) => result));
  const findings = withoutRepeats(outcomes.flatMap((outcome) => outcome.findings));
  const unchecked = outcomes.flatMap((outcome) => [...(outcome.selected.unchecked ?? []), ...outcome.unchecked]);
  if (findings.length === 0 && !results.some(({ tests }) => tests.some(({ status }) => status !== 'skipped'))) {
    const none = context.shard ? 'no tests in this shard' : 'no tests to run';
    return StepResult.skipped(results.length === 0 ? none : 'every related test is marked as skipped', { unchecked });
  }
  const recalled = outcomes.reduce((sum, outcome) => sum + outcome.recalled, 0);
  const saved = `${recalled} of ${results.length} related test files were not run again: nothing that they execute has changed.`;
  return StepResult.of({
    filesChecked: results.length - recalled,
    findings,
    notes: recalled > 0 ? [...notes, saved] : notes,
    unchecked,
    covered: await coveredFiles(context, outcomes),
  });
}

/** A script may run the same tests several times, such as once for each time zone. An old failure is told once. */
function withoutRepeats(findings: readonly FindingInput[]): FindingInput[] {
  const told = new Set<string>();
  return findings.filter(({ severity, file, line, fingerprint, message }) => {
    const key = JSON.stringify([severity, file, line, fingerprint || message]);
    return severity === 'error' || (!told.has(key) && told.add(key));
  });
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
