import { compareChecks } from '../../hooks/setup/doctor/compare-checks.js';
import { diagnose } from '../../hooks/setup/doctor/diagnose.js';
import { openProject } from '../../hooks/setup/project.js';
import { VerifyError } from '../../lib/verify-error.js';
import { containSteps } from '../contain-steps.js';
import { describeSection, MARKS } from '../describe-section.js';
import { parseFlags } from '../parse-flags.js';
import { printAnswer } from '../print-answer.js';
import { startProgress } from '../progress/index.js';

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, { json: { type: 'boolean' }, compare: { type: 'boolean' } });
  if (positionals.length > 0)
    throw new VerifyError(`Unexpected argument "${positionals[0]}".`, 'Run `npx verify doctor`.');
  if (values.compare) return compare(values.json);
  const project = await openProject(process.cwd());
  const diagnosis = await containSteps(() => diagnose(project));
  const { gate, agents, steps, checks, waivers } = diagnosis;
  const ok = ![...gate, ...steps].some(({ status }) => status === 'problem');
  const sections = { Gate: gate, Agents: agents, Steps: steps, Checks: checks, Waivers: waivers };
  printAnswer(values.json, { ok, ...diagnosis }, [
    ...Object.entries(sections).flatMap(([title, found]) => describeSection(title, found)),
    ok ? 'The gate will fire.' : `The gate will not work until each ${MARKS.problem} is fixed.`,
  ]);
  return ok ? 0 : 1;
}

async function compare(json: boolean | undefined): Promise<number> {
  const { onProgress, stop } = await startProgress();
  const checks = await containSteps((signal) => compareChecks({ cwd: process.cwd(), signal, onProgress })).finally(
    stop,
  );
  const ok = !checks.some(({ status }) => status === 'problem');
  const agreement =
    checks.length > 0 ? "verify agrees with the project's own checks." : 'No script of the project is a check.';
  printAnswer(json, { ok, checks }, [
    ...describeSection('Checks', checks),
    ok ? agreement : `verify disagrees with each ${MARKS.problem}.`,
  ]);
  return ok ? 0 : 1;
}
