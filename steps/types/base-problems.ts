import fs from 'node:fs';
import path from 'node:path';
import {
  existsIn,
  importersOfChangedDependencies,
  projectChecks,
  recallProblems,
  rememberProblems,
  type Problem,
} from '../../lib/internal.js';
import { VerifyError, type StepContext } from '../../lib/step-api.js';
import { projectsOf } from './choose-projects.js';
import type { Project, Runner } from './runner.js';

/** The base's errors in the files that fail now, and in those whose code may have moved there. */
export async function baseProblems(runner: Runner, project: Project, problems: Problem[]): Promise<Problem[]> {
  const { context } = runner;
  const { changes } = context;
  const failing = problems.map(({ file = '' }) => changes.get(file)?.basePath ?? file);
  const mayHaveMoved = problems.some(({ file = '' }) => changes.get(file));
  const sources = mayHaveMoved ? [...changes.files, ...changes.ignored].flatMap(({ basePath }) => basePath ?? []) : [];
  const wanted = new Set([...failing, ...sources]);
  const old = await problemsIn(runner, await inBase(context, project), [...wanted]);
  const upgraded = await context.shared('importers of upgrades', () => importersOfChangedDependencies(context));
  return old.filter(({ file = '' }) => wanted.has(file) && !upgraded.has(file));
}

async function problemsIn(runner: Runner, project: Project, files: readonly string[]): Promise<Problem[]> {
  const { context } = runner;
  const { base, tree } = context;
  const subject = { ...project, context, snapshot: base };
  const known = await recallProblems(subject);
  const asked = new Set(known?.only ?? []);
  if (known && (!known.only || files.every((file) => asked.has(file)))) return known.problems;

  const { config } = project;
  // A tsconfig that neither tree has is generated, or not needed.
  if ((await existsIn(tree))(config) && !(await existsIn(base))(config)) return [];
  if (!fs.existsSync(path.join(await base.checkout(), project.check.dir))) return [];
  const only = [...new Set([...asked, ...files])];
  try {
    const checked = await runner.check(base, project, only);
    await rememberProblems(subject, checked);
    return checked.problems;
  } catch (error) {
    context.signal.throwIfAborted();
    // The change may be what mends the tool. A base that cannot be checked excuses nothing.
    if (error instanceof VerifyError) return [];
    throw error;
  }
}

/** The base is checked as its own script said, so that what a stricter flag finds is new. */
async function inBase({ base, tree, changes, config }: StepContext, project: Project): Promise<Project> {
  const moved = { ...project, config: changes.get(project.config)?.basePath ?? project.config };
  if (changes.matching('**/package.json').length === 0) return moved;
  const check = (await projectChecks(base, config)).find(({ id }) => id === project.check.id);
  const [former] = check ? await projectsOf(base, check) : [];
  if (!former) return moved;
  const named = await projectsOf(tree, project.check);
  const isOnlyOne = named.length === 1 && named[0]?.config === project.config;
  return { ...former, config: isOnlyOne ? former.config : moved.config };
}
