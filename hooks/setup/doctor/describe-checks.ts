import { shorten } from '../../../lib/basics/shorten.js';
import type { Check as ProjectCheck } from '../../../lib/project/checks/types.js';
import { openJudgement } from '../../../lib/running/open-judgement.js';
import { projectChecks, stepOf } from '../../../lib/tools/project-checks.js';
import { VerifyError } from '../../../lib/verify-error.js';
import type { Project } from '../project.js';
import type { Check } from './check.js';

/** How one of the project's checks will be run: through an adapter, as written, or not at all. */
export function describeCheck(check: ProjectCheck): Check {
  const { adapter, objection, notRun } = check;
  const { name, command } = labelOf(check);
  if (notRun) return { name, status: 'skipped', message: `${command} is not run: ${notRun}.` };
  const how = adapter ? `through the ${adapter} adapter` : `as written${objection ? ` (${objection})` : ''}`;
  return { name, status: 'ok', message: `${command} runs ${how}, in the ${stepOf(check)} step.` };
}

export function labelOf({ dir, script = '(no script)', text }: ProjectCheck): { name: string; command: string } {
  return { name: dir === '' ? script : `${dir} ${script}`, command: `\`${shorten(text, 60)}\`` };
}

/** None while the configuration does not load, which `doctor` and every run report. */
export async function describeChecksOf({ repository }: Project): Promise<Check[]> {
  try {
    const judgement = await openJudgement({ cwd: repository.root });
    return (await projectChecks(judgement.tree, judgement.policy.config).finally(judgement.close)).map(describeCheck);
  } catch (error) {
    if (error instanceof VerifyError) return [];
    throw error;
  }
}
