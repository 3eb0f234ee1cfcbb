import {
  missingFileHint,
  nameOfCheck,
  newProblems,
  projectChecks,
  rememberBase,
  shorten,
  type Check,
} from '../../lib/internal.js';
import type { FindingInput, StepContext, StepOutcome } from '../../lib/step-api.js';
import type { OutputProblem } from './problems-in-output.js';
import { runScript, type ScriptRun } from './run-script.js';

const MAX_FINDINGS = 200;

/** Runs a check, and if it fails, compares what it says with what it says of the base. */
export async function judgeScript(context: StepContext, check: Check): Promise<StepOutcome> {
  const run = await runScript(context, context.tree, check);
  if (run.exitCode === 0) return {};
  const name = nameOfCheck(check);
  const missingFile = await missingFileHint(context, run.tail);
  // The base's copy lacks an ignored file too, so its failure there says nothing.
  const old = context.wholeProject || missingFile?.includes('"carry"') ? undefined : await runOnBase(context, check);
  const telling = (problems: readonly OutputProblem[]): OutputProblem[] =>
    problems.filter(({ isWarning }) => !isWarning || /warnings/.test(check.text));
  const fresh = old?.exitCode ? await newProblems(context, telling(run.problems), old.problems) : run.problems;

  if (old?.exitCode && fresh.length === 0) {
    const message = `${name} fails as it did before the change: ${summaryOf(run)}`;
    const namesPlaces = run.problems.some(({ file }) => file !== undefined);
    return {
      findings: [{ rule: 'already-failing', severity: 'warning', message, fingerprint: check.id }],
      unchecked: namesPlaces ? [] : [{ what: name, why: 'it fails without this change too, and names no file' }],
    };
  }
  const hint = missingFile ?? `Fix what \`${shorten(check.text, 80)}\` reports.`;
  const placed = fresh.filter(({ file }) => file !== undefined);
  const findings = (telling(placed).length > 0 ? telling(placed) : placed)
    .slice(0, MAX_FINDINGS)
    .map(({ file, line, column, message }): FindingInput => ({
      rule: 'script-failed',
      file,
      line,
      column,
      message: `${check.script}: ${message}`,
      hint,
    }));
  const message = `${name} exited with ${run.exitCode}: ${summaryOf({ ...run, problems: fresh })}`;
  return {
    findings: findings.length > 0 ? findings : [{ rule: 'script-failed', message, hint, fingerprint: check.id }],
  };
}

/** Undefined where the base has no such check, or cannot run it: that excuses nothing. */
async function runOnBase(context: StepContext, { id }: Check): Promise<ScriptRun | undefined> {
  const check = (await projectChecks(context.base, context.config)).find((old) => old.id === id && !old.notRun);
  if (!check) return undefined;
  return rememberBase(context, ['script', id], () => runScript(context, context.base, check)).catch(() => {
    context.signal.throwIfAborted();
    return undefined;
  });
}

function summaryOf({ problems, tail }: ScriptRun): string {
  const said = problems
    .map(({ message }) => message)
    .slice(0, 5)
    .join(' ');
  return shorten(said || tail, 1000) || 'it printed nothing.';
}
