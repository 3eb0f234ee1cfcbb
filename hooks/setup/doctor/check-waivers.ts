import { readWaivers } from '../../../lib/policy/waivers/read-waivers.js';
import { WAIVERS_FILE, type Waiver } from '../../../lib/policy/waivers/types.js';
import { recentReports } from '../../../lib/report/save-report.js';
import { TOOL_ERROR, type Report, type StepReport } from '../../../lib/report/types.js';
import { withJudgement, type Judgement } from '../../../lib/running/open-judgement.js';
import { runSteps } from '../../../lib/running/run-steps.js';
import type { PlannedStep } from '../../../lib/running/select-steps.js';
import { ignoreExpected } from '../../../lib/verify-error.js';
import { readText } from '../paths.js';
import { ok, warning, type Observation } from './observation.js';

/** Steps that run none of the project's tools, and so can be asked here. For the rest, the last gate speaks. */
const QUICK_STEPS = ['syntax', 'suppressions', 'tampering', 'rules', 'boundaries', 'dead-code'];

export async function checkWaivers(plan: readonly PlannedStep[], judgement: Judgement): Promise<Observation[]> {
  const waivers = await readWaivers(judgement.tree);
  const files = await judgement.tree.files();
  const quick = plan.filter(
    ({ step, leftOut }) =>
      !leftOut && QUICK_STEPS.includes(step.name) && waivers.some((waiver) => waiver.step === step.name),
  );
  const [now, earlier] = [await runAsGate(quick, judgement), lastGate(judgement)];

  const whyStale = ({ id, step, file }: Waiver): string | undefined => {
    if (now.some(({ findings }) => findings?.some((finding) => finding.id === id))) return undefined;
    if (file !== undefined && !files.has(file) && !judgement.views[0].changes.get(file))
      return `${file} no longer exists`;
    if (step && !plan.some((planned) => planned.step.name === step)) return `there is no step named ${step}`;
    const report = [...now, ...earlier].find(({ name }) => name === step);
    const isConclusive =
      report && !report.findings?.some((finding) => finding.id === id || finding.rule === TOOL_ERROR);
    return isConclusive ? 'the gate no longer reports its finding' : undefined;
  };
  const stale = waivers.flatMap((waiver) => {
    const reason = whyStale(waiver);
    return reason
      ? [warning(waiver.id, `This waiver is stale: ${reason}.`, `Delete it from ${WAIVERS_FILE}, line ${waiver.line}.`)]
      : [];
  });
  if (stale.length > 0) return stale;
  return [ok('waivers', waivers.length > 0 ? `${waivers.length}, none known to be stale.` : 'None.')];
}

async function runAsGate(plan: readonly PlannedStep[], { repository }: Judgement): Promise<StepReport[]> {
  if (plan.length === 0) return [];
  const options = { cwd: repository.root, command: 'gate' } as const;
  const run = (judgement: Judgement): Promise<StepReport[]> => runSteps(plan, judgement, options, performance.now());
  // With no default branch to compare with, there is no telling.
  return (await withJudgement(options, run).catch(ignoreExpected)) ?? [];
}

/** The steps that ran in the newest unsharded gate, if it judged this very tree. */
function lastGate({ state, tree }: Judgement): StepReport[] {
  for (const file of recentReports(state)) {
    try {
      const { scope, steps } = JSON.parse(readText(file)) as Report;
      if (scope.mode === 'gate' && !scope.shard && scope.tree === tree.id)
        return steps.filter(({ status }) => status !== 'skipped');
    } catch {
      // A damaged report says nothing about waivers.
    }
  }
  return [];
}
