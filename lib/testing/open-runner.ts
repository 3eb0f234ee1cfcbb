import type { Snapshot } from '../change/types.js';
import type { StepContext } from '../step-context.js';
import { TEST_RUNNERS } from '../tools/test-runners.js';
import { CommandRunner } from './command/command-runner.js';
import type { Runner, RunnerAdapter, TestProject } from './types.js';

export function adapterOf({ runner }: TestProject): RunnerAdapter | undefined {
  return TEST_RUNNERS.find(({ name }) => name === runner);
}

/** The runner of a project's tests in a snapshot. Steps share it, and so share its warm processes. */
export function openRunner(context: StepContext, snapshot: Snapshot, project: TestProject, copy?: string): Runner {
  return context.shared(
    `runner ${snapshot.id} ${project.id} ${copy}`,
    () => adapterOf(project)?.open(project, snapshot, copy) ?? new CommandRunner(project, snapshot, copy),
  );
}

/** A runner that may be given instrumented code. */
export function openTrialRunner(context: StepContext, project: TestProject): Runner {
  return openRunner(
    context,
    context.tree,
    project,
    adapterOf(project)?.swapsInMemory?.(project) ? undefined : 'mutation',
  );
}
