import type { Snapshot } from '../change/types.js';
import { measuresCoverage } from '../project/checks/programs.js';
import type { StepContext } from '../step-context.js';
import { TEST_RUNNERS } from '../tools/test-runners.js';
import { asCommand } from './command/as-command.js';
import { CommandRunner } from './command/command-runner.js';
import type { Runner, RunnerAdapter, TestProject } from './types.js';

export function adapterOf({ runner }: TestProject): RunnerAdapter | undefined {
  return TEST_RUNNERS.find(({ name }) => name === runner);
}

/** The runner of a project's tests in a snapshot. Steps share it, and so share its warm processes. */
export function openRunner(context: StepContext, snapshot: Snapshot, project: TestProject, copy?: string): Runner {
  // A coverage threshold is about the whole run, which only the script's own command makes.
  const asWritten = context.wholeProject && project.check && measuresCoverage(project.check);
  return open(context, snapshot, asWritten ? asCommand(project) : project, copy);
}

/** A runner that may be given instrumented code. */
export function openTrialRunner(context: StepContext, project: TestProject): Runner {
  return open(context, context.tree, project, adapterOf(project)?.swapsInMemory?.(project) ? undefined : 'mutation');
}

function open(context: StepContext, snapshot: Snapshot, project: TestProject, copy: string | undefined): Runner {
  return context.shared(
    `runner ${project.runner} ${snapshot.id} ${project.id} ${copy}`,
    () => adapterOf(project)?.open(project, snapshot, copy) ?? new CommandRunner(project, snapshot, copy),
  );
}
