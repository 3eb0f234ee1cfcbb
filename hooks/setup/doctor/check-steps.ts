import path from 'node:path';
import { findInstalled } from '../../../lib/project/installed-package.js';
import type { Judgement } from '../../../lib/running/open-judgement.js';
import type { PlannedStep } from '../../../lib/running/select-steps.js';
import { runnableProjects } from '../../../lib/testing/runnable-projects.js';
import { adapters, stepOf } from '../../../lib/tools/project-checks.js';
import { checksAsRun } from './describe-checks.js';
import { ok, problem, type Observation } from './observation.js';

const NO_RUNNER = 'no test runner was found; name one with "tests" in verify.config.json';

/** Says which steps a change to the code would run. It reads the tree, and runs no tool. */
export async function checkSteps(
  plan: readonly PlannedStep[],
  judgement: Judgement,
  install: string,
): Promise<Observation[]> {
  const { tree, policy, repository } = judgement;
  const { config } = policy;
  const checks = (await checksAsRun(judgement)).filter(({ notRun }) => !notRun);
  const runners = (await runnableProjects({ config, root: repository.root }, tree)).map(({ dir, runner }) => ({
    dir,
    tool: runner,
  }));
  const toolSteps = new Set(['scripts', ...adapters().map(({ step }) => step)]);

  return plan.map(({ step: { name }, leftOut }): Observation => {
    const runsTests = name === 'tests' || name === 'mutation';
    const isOwn = config.commands?.some((command) => command.name === name);
    const uses = runsTests
      ? runners
      : checks
          .filter((check) => stepOf(check) === name)
          .map(({ dir, adapter, program }) => ({ dir, tool: adapter ?? program }));
    const idle = runsTests ? NO_RUNNER : toolSteps.has(name) ? "none of the project's checks is for it" : undefined;
    const unconfigured =
      name === 'boundaries' && !config.boundaries ? 'no "boundaries" in verify.config.json' : undefined;
    const reason = leftOut ?? unconfigured ?? (uses.length === 0 && !isOwn ? idle : undefined);
    if (reason) return { name, status: 'skipped', message: `Will not run: ${reason}.` };
    const found = uses.map(({ dir, tool }) => {
      const needs = adapters().find((adapter) => adapter.name === tool)?.package;
      return { tool, needs, installed: needs && findInstalled(needs, path.join(repository.root, dir)) };
    });
    const missing = found.find(({ needs, installed }) => needs && !installed);
    if (missing)
      return problem(name, `The project uses ${missing.needs}, but it is not installed.`, `Run \`${install}\`.`);
    const labels = new Set(found.map(({ tool, installed }) => (installed ? `${tool} ${installed.version}` : tool)));
    return ok(name, labels.size > 0 ? `Will run, with ${[...labels].join(', ')}.` : 'Will run.');
  });
}
