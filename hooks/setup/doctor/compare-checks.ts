import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { shorten } from '../../../lib/basics/shorten.js';
import { judge } from '../../../lib/judge.js';
import { inShell } from '../../../lib/project/checks/script-env.js';
import type { Check } from '../../../lib/project/checks/types.js';
import type { StepReport } from '../../../lib/report/types.js';
import { crashed } from '../../../lib/report/verdict.js';
import { openJudgement } from '../../../lib/running/open-judgement.js';
import { exec } from '../../../lib/running/processes/exec.js';
import { Supervisor } from '../../../lib/running/processes/supervisor.js';
import type { RunOptions } from '../../../lib/running/types.js';
import { projectChecks, stepOf } from '../../../lib/tools/project-checks.js';
import { VerifyError } from '../../../lib/verify-error.js';
import { builtInSteps } from '../../../steps/built-in.js';
import { ok, problem, type Observation } from './observation.js';
import { describeCheck, labelOf } from './describe-checks.js';

/** In place, these would never end, or would rewrite the user's snapshots. */
const UNSAFE_IN_TESTS = /\s(?:-u|--update(?:Snapshot|-snapshots)?|--watch(?:All)?(?:=true)?)(?=\s|$)/g;
const REPORT_IT = 'If the script is right, please report this. Meanwhile, a "commands" entry runs it as it is.';

/** Runs each scripted check in the working tree, and then the whole project through verify, and sets them side by side. */
export async function compareChecks(options: RunOptions & { signal: AbortSignal }): Promise<Observation[]> {
  const judgement = await openJudgement(options);
  const all = await projectChecks(judgement.tree, judgement.policy.config).finally(judgement.close);
  const scripted = all.filter(({ script }) => script !== undefined);
  const runnable = scripted.filter(({ notRun }) => !notRun);
  if (runnable.length === 0) return scripted.map(describeCheck);

  const failures = await runInPlace(runnable, judgement.repository.root, options);
  const gate = {
    command: 'gate',
    since: judgement.head ?? undefined,
    only: [...new Set(runnable.map(stepOf))],
  } as const;
  const { steps, error } = await judge({ ...options, ...gate }, builtInSteps());
  if (error) throw new VerifyError(error.message, error.hint);
  return scripted.map((check) => {
    const step = steps.find(({ name }) => name === stepOf(check));
    if (check.notRun || !step) return describeCheck(check);
    const isExplained = [...failures.keys()].some((other) => stepOf(other) === step.name);
    return compare(check, failures.get(check), step, isExplained);
  });
}

/** What each failing check printed last. */
async function runInPlace(
  checks: readonly Check[],
  root: string,
  options: RunOptions & { signal: AbortSignal },
): Promise<Map<Check, string>> {
  const failures = new Map<Check, string>();
  const supervisor = new Supervisor();
  options.onProgress?.({ type: 'plan', steps: ['in place'] });
  try {
    for (const check of checks) {
      const isTest = check.kind === 'tests';
      const env = { ...check.env, ...(isTest && { CI: 'true' }) };
      const text = isTest ? check.text.replace(UNSAFE_IN_TESTS, '') : check.text;
      options.onProgress?.({ type: 'progress', step: 'in place', text });
      const { exitCode, stdout, stderr } = await exec(supervisor, inShell(text), {
        cwd: path.join(root, check.dir),
        env,
        signal: options.signal,
      });
      if (exitCode !== 0) failures.set(check, stripVTControlCharacters(`${stdout}\n${stderr}`).trim().slice(-200));
    }
  } finally {
    await supervisor.close();
  }
  options.onProgress?.({ type: 'finish', result: { name: 'in place', status: 'success' } });
  return failures;
}

/** `isExplained`: some check of this step fails in place, so the step is right to fail. */
function compare(check: Check, failure: string | undefined, step: StepReport, isExplained: boolean): Observation {
  const { name, command } = labelOf(check);
  const blocks = step.status === 'failure';
  const first = step.findings?.[0];
  if (failure !== undefined && !blocks) {
    return problem(
      name,
      `${command} fails in place, but the ${step.name} step does not: ${shorten(failure, 200)}`,
      REPORT_IT,
    );
  }
  if (blocks && !isExplained) {
    const message = `${command} passes in place, but the ${step.name} step ${crashed(step) ? 'cannot run' : 'fails'}: ${first?.file ?? ''} ${shorten(first?.message ?? '', 200)}`;
    return problem(name, message, crashed(step) ? (first?.hint ?? REPORT_IT) : REPORT_IT);
  }
  const outcome = failure !== undefined ? 'fails both ways' : blocks ? 'passes in place' : 'passes both ways';
  return ok(name, `${command} ${outcome}.`);
}
