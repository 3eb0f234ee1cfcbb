import { once } from '../../basics/memo.js';
import { readChecks } from '../../project/checks/read-checks.js';
import type { Check } from '../../project/checks/types.js';
import type { StepContext } from '../../step-context.js';
import type { FindingInput, Severity, StepOutcome } from '../../step-result.js';
import { judgeLint } from '../linting/judge-lint.js';
import type { LintProblem } from '../linting/types.js';
import { prettier } from './adapter.js';

/** Judges the change by those of the checks that Prettier's adapter claims. It covers no file: it reads only layout. */
export async function checkFormatting(context: StepContext, checks: readonly Check[]): Promise<StepOutcome> {
  const ownChecks = (all: readonly Check[]): Check[] => all.filter(({ tools }) => tools.includes(prettier.name));
  if (ownChecks(checks).length === 0) return {};
  const baseChecks = once(async () =>
    ownChecks(await readChecks(context.base, [prettier], context.config.scripts?.skip)),
  );
  const lineup = { linter: prettier, checks: ownChecks(checks), baseChecks };
  const { linted, blocking, old, notes, unchecked } = await judgeLint(context, lineup);
  const as =
    (rule: string, severity: Severity) =>
    ({ message, file, line, column, hint }: LintProblem): FindingInput => ({
      rule,
      severity,
      message,
      file,
      line,
      column,
      hint,
      fingerprint: message,
    });
  const touched = old.filter(({ file }) => file === undefined || context.changes.get(file));
  const findings = [...blocking.map(as('script-failed', 'error')), ...touched.map(as('already-failing', 'warning'))];
  return { filesChecked: linted.length, findings, notes, unchecked };
}
