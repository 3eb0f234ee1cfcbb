import { Limiter } from '../../basics/limiter.js';
import { isWithin } from '../../basics/repository-paths.js';
import type { StepContext } from '../../step-context.js';
import { projectChecks } from '../../tools/project-checks.js';
import type { Listing, Runner, TestProject } from '../types.js';

/** With more projects than this, their processes are ended after each use, to bound memory. */
const MAX_WARM_PROJECTS = 3;

export interface ListedProject extends Listing {
  project: TestProject;
  runner: Runner;
}

export function keepsWarm(projects: readonly unknown[]): boolean {
  return projects.length <= MAX_WARM_PROJECTS;
}

/** Asks runners for their suites. Each file is left to one folder's runners, out of `all`. */
export async function listProjects(
  context: StepContext,
  wanted: readonly Runner[],
  all: readonly TestProject[],
): Promise<ListedProject[]> {
  const limiter = new Limiter();
  const list = async (runner: Runner): Promise<ListedProject> => {
    const { project } = runner;
    const [listing, files] = await Promise.all([runner.list(context), context.tree.files()]);
    if (!keepsWarm(wanted)) await runner.finish(true);
    const rivals = all.filter((other) => !isWithin(other.dir, project.dir) && !isPartOf(project, other));
    // Carried build output may hold stale copies of the tests.
    const isOwn = (file: string): boolean => files.has(file) && !rivals.some(({ dir }) => isWithin(dir, file));
    const skipsTypes =
      listing.suites.some((suite) => suite.repeatsTypeCheck) && (await checksTsconfig(context, project));
    const own = listing.suites.filter(
      ({ file, repeatsTypeCheck }) => (file === undefined || isOwn(file)) && !(repeatsTypeCheck && skipsTypes),
    );
    return { ...listing, project, runner, suites: own.sort((a, b) => ((a.file ?? '') < (b.file ?? '') ? -1 : 1)) };
  };
  const listed = await Promise.all(wanted.map((runner) => limiter.use(() => list(runner))));
  return listed.map((each) => {
    const outer = listed.filter(({ project }) => isPartOf(project, each.project));
    const taken = new Set(outer.flatMap(({ suites }) => suites.map(({ file }) => file)));
    return { ...each, suites: each.suites.filter(({ file }) => !taken.has(file)) };
  });
}

/** Whether the types step compiles the tsconfig.json of a project's folder. */
async function checksTsconfig({ tree, config }: StepContext, project: TestProject): Promise<boolean> {
  const namesAnother = (arg: string): boolean => !/^-|^(?:\.\/?)?(?:tsconfig\.json)?$|^(?:true|false)$/.test(arg);
  return (await projectChecks(tree, config)).some(
    ({ kind, adapter, dir, args }) => kind === 'types' && adapter && dir === project.dir && !args.some(namesAnother),
  );
}

/** A package with a configuration but no script may be one of the outer runner's `projects`, and work only from there. */
function isPartOf(outer: TestProject, inner: TestProject): boolean {
  const isNested = inner.dir !== outer.dir && isWithin(outer.dir, inner.dir);
  return isNested && inner.isImplied === true && inner.runner === outer.runner;
}
