import { projectChecks, spareChecks, TYPE_CHECKERS, type Check } from '../../lib/internal.js';
import { StepResult, type StepContext } from '../../lib/step-api.js';
import { mainProjects, spareProjects } from './choose-projects.js';
import { judgeProject, type Verdict } from './judge-project.js';
import { outcomeOf } from './outcome.js';
import { findReach } from './reach.js';
import { Runner, type Project } from './runner.js';

/** Checks the projects that the change reaches, and then, under a spare one, each file that those left out. */
export async function checkTypes(context: StepContext): Promise<StepResult> {
  const checks = (await projectChecks(context.tree, context.config)).filter(({ kind }) => kind === 'types');
  const claimed = checks.filter(({ adapter }) => adapter !== undefined);
  const spare = await spareChecks(context.tree, checks, TYPE_CHECKERS);
  if (claimed.length + spare.length === 0) return StepResult.skipped(whyNothingRuns(checks));

  const reach = findReach(context, claimed);
  const runner = new Runner(context);
  const verdicts: Verdict[] = [];
  const judge = async (projects: AsyncIterable<Project>): Promise<void> => {
    for await (const project of projects) {
      if (verdicts.length > 0) context.soFar(await outcomeOf(context, verdicts));
      context.progress(project.config);
      verdicts.push(await judgeProject(runner, project));
    }
  };
  try {
    await judge(mainProjects(runner, claimed, reach));
    await judge(spareProjects(runner, spare, reach, verdicts));
  } finally {
    runner.release();
  }
  if (verdicts.length === 0) return StepResult.skipped('no project with a type checker installed covers the change');
  const outcome = await outcomeOf(context, verdicts);
  if (outcome.filesChecked === 0 && outcome.findings?.length === 0) {
    return StepResult.skipped('the tsconfig covers no file', outcome);
  }
  return StepResult.of({ ...outcome, notes: [...reach.notes, ...(outcome.notes ?? [])] });
}

function whyNothingRuns(checks: readonly Check[]): string {
  const [check] = [...checks.filter(({ notRun }) => !notRun), ...checks];
  if (!check) return 'the project has no tsconfig.json';
  if (check.notRun) return `\`${check.text}\` is not run, as ${check.notRun}`;
  return `the scripts step runs \`${check.text}\`${check.objection ? `, as ${check.objection}` : ''}`;
}
