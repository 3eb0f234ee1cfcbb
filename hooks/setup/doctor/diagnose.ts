import { withJudgement } from '../../../lib/running/open-judgement.js';
import { selectSteps } from '../../../lib/running/select-steps.js';
import { configuredSteps } from '../../../lib/judge.js';
import { VerifyError } from '../../../lib/verify-error.js';
import { builtInSteps } from '../../../steps/built-in.js';
import { hasInstallScript } from '../install-script.js';
import { detectManager, MANAGERS } from '../managers/index.js';
import { installCommand, isInstalled, type Project } from '../project.js';
import { checkAgents } from './check-agents.js';
import { checkGitHooks } from './check-git-hooks.js';
import { checkSteps } from './check-steps.js';
import { checkWaivers } from './check-waivers.js';
import { problem, RUN_INIT, warning, type Observation } from './observation.js';
import { checksAsRun, describeCheck } from './describe-checks.js';

interface Diagnosis {
  gate: Observation[];
  agents: Observation[];
  steps: Observation[];
  checks: Observation[];
  waivers: Observation[];
}

export async function diagnose(project: Project): Promise<Diagnosis> {
  const gate = [...checkGitHooks(project), ...checkInstall(project)];
  const diagnosis: Diagnosis = { gate, agents: checkAgents(project), steps: [], checks: [], waivers: [] };
  await withJudgement({ cwd: project.repository.root }, async (judgement) => {
    const { config } = judgement.policy;
    const plan = await selectSteps(await configuredSteps(judgement, builtInSteps()), config, {}, () => undefined);
    diagnosis.steps = await checkSteps(plan, judgement, `${project.packageManager} install`);
    diagnosis.checks = (await checksAsRun(judgement)).map(describeCheck);
    diagnosis.waivers = await checkWaivers(plan, judgement);
  }).catch((error: unknown) => {
    if (!(error instanceof VerifyError)) throw error;
    gate.push(problem('configuration', error.message, error.hint));
  });
  return diagnosis;
}

function checkInstall(project: Project): Observation[] {
  const checks: Observation[] = [];
  if (!isInstalled(project)) {
    const message = 'verifybuild is not installed in this worktree, so the hooks block every commit unchecked.';
    checks.push(problem('package', message, `Run \`${installCommand(project, 'verifybuild')}\`.`));
  }
  if (!hasInstallScript(project) && !MANAGERS[detectManager(project)].activatesOnInstall(project)) {
    checks.push(warning('teammates', 'Installing the dependencies does not install the hooks.', RUN_INIT));
  }
  return checks;
}
