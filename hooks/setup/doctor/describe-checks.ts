import { shorten } from '../../../lib/basics/shorten.js';
import type { Check } from '../../../lib/project/checks/types.js';
import { withJudgement, type Judgement } from '../../../lib/running/open-judgement.js';
import { projectChecks, stepOf } from '../../../lib/tools/project-checks.js';
import { checkerOf, hasCompiler } from '../../../lib/tools/type-checkers.js';
import { ignoreExpected } from '../../../lib/verify-error.js';
import type { Project } from '../project.js';
import { ok, type Observation } from './observation.js';

/** The project's checks, with what the tree alone cannot say: that a tsconfig has no compiler. */
export async function checksAsRun({ tree, policy, repository: { root } }: Judgement): Promise<Check[]> {
  const asRun = async (check: Check): Promise<Check> => {
    const checker = checkerOf(check);
    if (!checker || (await hasCompiler({ tree, root }, check, checker))) return check;
    return { ...check, notRun: 'TypeScript is neither declared nor installed' };
  };
  return Promise.all((await projectChecks(tree, policy.config)).map(asRun));
}

/** How one of the project's checks will be run: through an adapter, as written, or not at all. */
export function describeCheck(check: Check): Observation {
  const { adapter, objection, notRun } = check;
  const { name, command } = labelOf(check);
  if (notRun) return { name, status: 'skipped', message: `${command} is not run: ${notRun}.` };
  const how = adapter ? `through the ${adapter} adapter` : `as written${objection ? ` (${objection})` : ''}`;
  return ok(name, `${command} runs ${how}, in the ${stepOf(check)} step.`);
}

export function labelOf({ dir, script = '(no script)', text }: Check): { name: string; command: string } {
  return { name: dir === '' ? script : `${dir} ${script}`, command: `\`${shorten(text, 60)}\`` };
}

/** None while the configuration does not load, which `doctor` and every run report. */
export async function describeChecksOf({ repository }: Project): Promise<Observation[]> {
  const checks = await withJudgement({ cwd: repository.root }, checksAsRun).catch(ignoreExpected);
  return checks?.map(describeCheck) ?? [];
}
