import type { Check } from '../../hooks/setup/doctor/check.js';
import { diagnose } from '../../hooks/setup/doctor/diagnose.js';
import { openProject } from '../../hooks/setup/project.js';
import { terminalLine } from '../../lib/report/terminal-text.js';
import { VerifyError } from '../../lib/verify-error.js';
import { containSteps } from '../contain-steps.js';
import { parseFlags } from '../parse-flags.js';
import { printAnswer } from '../print-answer.js';

const MARKS = { ok: '✓', skipped: '-', warning: '!', problem: '✗' };

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, { json: { type: 'boolean' } });
  if (positionals.length > 0)
    throw new VerifyError(`Unexpected argument "${positionals[0]}".`, 'Run `npx verify doctor`.');
  const project = await openProject(process.cwd());
  const diagnosis = await containSteps(() => diagnose(project));
  const { gate, agents, steps, waivers } = diagnosis;
  const ok = ![...gate, ...steps].some(({ status }) => status === 'problem');
  printAnswer(values.json, { ok, ...diagnosis }, [
    ...Object.entries({ Gate: gate, Agents: agents, Steps: steps, Waivers: waivers }).flatMap(describe),
    ok ? 'The gate will fire.' : `The gate will not work until each ${MARKS.problem} is fixed.`,
  ]);
  return ok ? 0 : 1;
}

function describe([title, checks]: [string, Check[]]): string[] {
  const width = checks.reduce((widest, { name }) => Math.max(widest, name.length), 0);
  const lines = checks.flatMap(({ name, status, message, fix }) => [
    `  ${MARKS[status]} ${name.padEnd(width)}  ${message}`,
    ...(fix ? [`    ${' '.repeat(width)}  Fix: ${fix}`] : []),
  ]);
  return lines.length > 0 ? [title, ...lines.map(terminalLine), ''] : [];
}
