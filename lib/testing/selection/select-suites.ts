import path from 'node:path';
import { hash } from '../../basics/hash.js';
import { isWithin } from '../../basics/repository-paths.js';
import { changedCode } from '../../change/changed-code.js';
import type { ChangedFile } from '../../change/types.js';
import type { Area } from '../../project/areas.js';
import { isUninstalledAside } from '../../project/uninstalled-aside.js';
import { fileKind } from '../../source/file-kind.js';
import type { StepContext } from '../../step-context.js';
import { openRunner } from '../open-runner.js';
import type { Runner, Suite, TestProject } from '../types.js';
import { keepsWarm, listProjects, type ListedProject } from './list-projects.js';
import { isStyleOrProse, reachOf, type Reach, type ChangeReach } from './reach.js';

export interface SelectedProject extends ListedProject {
  /** Those of `suites` that the change could affect. */
  selected: Suite[];
}

export interface Selection {
  projects: SelectedProject[];
  /** Why the run is wider than the change's imports, and what it leaves out. */
  notes: string[];
}

/** The suites that `changed` could affect, or with `everything` all of them. Doubt leads to more suites. */
export async function selectSuites(
  context: StepContext,
  all: readonly TestProject[],
  changed: readonly ChangedFile[] | 'everything',
  runnerOf = (project: TestProject): Runner => openRunner(context, context.tree, project),
): Promise<Selection> {
  // A lone project is sure to be needed, so it starts while the graph is built.
  const [lone] = all.length === 1 && all[0]?.dir === '' ? all : [];
  if (lone)
    runnerOf(lone)
      .list(context)
      .catch(() => {});
  const reach = changed === 'everything' ? undefined : await reachOf(context, changed);
  const notes = new Set<string>();
  const wanted: TestProject[] = [];
  for (const project of all.filter((candidate) => !reach || mayBeAffected(candidate, all, reach))) {
    if (await isUninstalledAside(context, project.dir)) notes.add(`${project.dir} is left out: it is not installed.`);
    else wanted.push(project);
  }

  const listed = await listProjects(context, wanted.map(runnerOf), all);
  for (const { note } of [...wanted, ...listed]) if (note) notes.add(note);
  const isAffected = reach && (await affectedSuites(context, listed, reach, notes));
  const projects = listed.map((each) => ({
    ...each,
    selected: each.suites.filter((suite) => !isAffected || isAffected(each, suite)),
  }));
  return { projects, notes: [...notes] };
}

/** A path that stands for a suite: its file, or for a command, a file in its project's folder. */
function placeOf(project: TestProject, suite?: Suite): string {
  return suite?.file ?? path.posix.join(project.dir, 'package.json');
}

function mayBeAffected(project: TestProject, all: readonly TestProject[], { traces }: Reach): boolean {
  const place = placeOf(project);
  const isOuter = all.some(({ dir }) => dir !== project.dir && isWithin(project.dir, dir));
  if (project.dir === '' || isOuter) return true;
  return traces.some(
    ({ importers, area }) =>
      area.holds(place) || area.isInDependent(place) || [...importers].some((file) => isWithin(project.dir, file)),
  );
}

async function affectedSuites(
  context: StepContext,
  listed: readonly ListedProject[],
  { traces, opaque }: Reach,
  notes: Set<string>,
): Promise<(project: ListedProject, suite: Suite) => boolean> {
  const suiteFiles = new Set(listed.flatMap(({ suites }) => suites.flatMap(({ file }) => file ?? [])));
  const reached = new Set<string>();
  const widened = new Map<Area, string>();
  const withDependents = new Set<Area>();
  for (const trace of traces.filter(({ isDeletedTest }) => !isDeletedTest)) {
    for (const file of trace.importers) reached.add(file);
    const doubt = trace.doubt ?? doubtGivenSuites(trace, listed, suiteFiles);
    if (doubt && !widened.has(trace.area)) widened.set(trace.area, doubt);
    const isLoneStyleOrProse = isStyleOrProse(trace.file) && trace.importers.size === 1;
    if (!fileKind(trace.file).startsWith('test') && !isLoneStyleOrProse) withDependents.add(trace.area);
  }
  for (const [{ name }, doubt] of widened) notes.add(`Widened to every test of ${name}: ${doubt}.`);
  for (const { name, dependents } of withDependents) {
    if (dependents.length > 0) notes.add(`Widened to what depends on ${name}: ${dependents.join(', ')}.`);
  }
  if (widened.size > 0) {
    // Tests may lie outside the area whose code they import.
    const inWidened = [...(await context.tree.files()).keys()].filter((file) => inAny(widened.keys(), file));
    for (const file of (await context.tree.imports()).withImporters(inWidened)) reached.add(file);
  }

  const isKnown = ({ project }: ListedProject, suite: Suite): boolean => {
    const place = placeOf(project, suite);
    if (reached.has(place) || inAny(widened.keys(), place)) return true;
    if ([...withDependents].some((area) => area.isInDependent(place))) return true;
    return suite.file === undefined && [...reached].some((file) => isWithin(project.dir, file));
  };
  const unseen = listed.flatMap((each) =>
    each.suites.filter((suite) => opaque.has(suite.file ?? '') && !isKnown(each, suite)),
  );
  if (unseen.length > 0)
    notes.add(`Widened to ${unseen.length} test files that load code in ways that imports do not show.`);
  for (const { file = '' } of unseen) reached.add(file);

  const files = traces.map(({ file }) => file);
  for (const each of listed.filter((project) => !project.suites.every((suite) => isKnown(project, suite)))) {
    for (const file of await relatedByRunner(context, each, files)) reached.add(file);
    if (!keepsWarm(listed)) await each.runner.finish(true);
  }
  return isKnown;
}

/** The runner has to follow every test's imports for this, and its answer holds until the change imports something else. */
async function relatedByRunner(
  context: StepContext,
  { project, runner, suites }: ListedProject,
  files: readonly string[],
): Promise<string[]> {
  const graph = await context.tree.imports();
  const changed = changedCode(context).map(({ path: file }) => [
    file,
    graph.importsOf(file).map(({ specifier }) => specifier),
  ]);
  const question = hash(context.base.id, changed, files, project, suites, await context.toolsFingerprint());
  const last = context.kept(`related tests ${project.id} ${hash(files)}`, () => ({
    question: '',
    answer: [] as string[],
  }));
  const isPlain = changedCode(context).every(({ path: file }) => /^(?:source|test)/.test(fileKind(file)));
  if (last.question !== question || !isPlain)
    Object.assign(last, { question, answer: await runner.related(context, files) });
  return last.answer;
}

function doubtGivenSuites(
  { file, importers }: ChangeReach,
  listed: readonly ListedProject[],
  suiteFiles: ReadonlySet<string>,
): string | undefined {
  const setup = listed.flatMap(({ setupFiles }) => setupFiles).find((setupFile) => importers.has(setupFile));
  if (setup) return setup === file ? `${file} sets up every test` : `${setup} imports ${file}`;
  if (isStyleOrProse(file)) return undefined;
  for (const importer of importers) if (suiteFiles.has(importer)) return undefined;
  // A command's tests are not listed, so any test file may be one of them.
  const hasCommand = listed.some(
    ({ project, suites }) => suites.some((suite) => !suite.file) && isWithin(project.dir, file),
  );
  if (hasCommand && [...importers].some((importer) => fileKind(importer) === 'test')) return undefined;
  return `no test imports ${file}`;
}

function inAny(areas: Iterable<Area>, file: string): boolean {
  for (const area of areas) if (area.holds(file)) return true;
  return false;
}
