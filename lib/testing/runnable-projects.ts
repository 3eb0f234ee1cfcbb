import type { Snapshot } from '../change/types.js';
import type { Check } from '../project/checks/types.js';
import type { StepContext } from '../step-context.js';
import { projectChecks } from '../tools/project-checks.js';
import { asCommand } from './command/as-command.js';
import { packagesImplying } from './implied-runner.js';
import { adapterOf } from './open-runner.js';
import type { TestProject } from './types.js';

/** The test projects of a snapshot, each with a runner that can judge it. It runs no tool. */
export async function runnableProjects(
  { config, root }: Pick<StepContext, 'config' | 'root'>,
  snapshot: Snapshot,
): Promise<TestProject[]> {
  const { tests = {} } = config;
  const runner = tests.runner ?? (tests.command && 'command');
  const checks = (await projectChecks(snapshot, config)).filter(
    ({ kind, notRun, tools }) => kind === 'tests' && !notRun && (runner === undefined || tools.includes(runner)),
  );
  const projects = checks.map((check, at) => toProject(check, checks.slice(0, at)));
  if (runner && runner !== 'command') {
    // The configured runner also stands in for a script that starts another.
    for (const dir of await packagesImplying(snapshot, checks, runner, [`${runner}.config`]))
      projects.push({ id: `${dir} 0`, dir, runner, args: [], nodeArgs: [], env: {}, isImplied: true });
  }
  if (runner && projects.length === 0) {
    const { all } = await snapshot.packages();
    const dir = runner !== 'command' && all.length === 1 ? (all[0]?.dir ?? '') : '';
    const args = runner === 'command' ? (tests.command ?? []) : [];
    projects.push({ id: `${dir} 0`, dir, runner, args, nodeArgs: [], env: {} });
  }
  return projects
    .map((project) => ({ ...project, env: { ...project.env, ...tests.env } }))
    .map((project) => adapterOf(project)?.refine?.(project, root) ?? project);
}

function toProject(check: Check, earlier: readonly Check[]): TestProject {
  const { dir, adapter, args, nodeArgs, env, script } = check;
  const id = `${dir} ${earlier.filter((other) => other.dir === dir).length}`;
  const project = { id, dir, check, env, runner: adapter ?? 'command', args, nodeArgs, isImplied: !script };
  return adapter ? project : asCommand(project);
}
