import { TOOL_ERROR, type Report, type StepReport } from './types.js';
import { clipText, plural } from './wording.js';

export interface Verdict {
  /** `incomplete` lets the change in, but must not be taken for a pass. */
  kind: 'verified' | 'incomplete' | 'blocked' | 'unverified';
  title: string;
  /** Counts and our own words only, so it needs no escaping. */
  detail: string;
}

export function crashed({ findings }: StepReport): boolean {
  return findings?.some(({ rule }) => rule === TOOL_ERROR) ?? false;
}

export function exitCodeOf({ ok, error, steps }: Report): 0 | 1 | 2 {
  if (ok) return 0;
  return error || steps.some(crashed) ? 2 : 1;
}

/** Such as "2 errors, 1 warning". Empty if there are no findings. */
export function tally(steps: readonly StepReport[]): string {
  const findings = steps.flatMap((step) => step.findings ?? []);
  const errors = findings.filter(({ severity }) => severity === 'error').length;
  const waived = findings.filter((finding) => finding.waived !== undefined).length;
  const warnings = findings.length - errors - waived;
  const omitted = steps.reduce((sum, step) => sum + (step.omitted ?? 0), 0);
  return list(
    errors > 0 && plural(errors, 'error'),
    warnings > 0 && plural(warnings, 'warning'),
    waived > 0 && `${waived} waived`,
    omitted > 0 && `${omitted} more not listed`,
  );
}

/** The outcome in words, the same in every format. It names what is unchecked only if it is told how to `quote`. */
export function verdictOf(report: Report, quote?: (text: string) => string): Verdict {
  const { steps, summary, scope } = report;
  const findings = tally(steps);
  if (exitCodeOf(report) === 2) {
    const detail = report.error ? 'no step ran' : `${plural(steps.filter(crashed).length, 'step')} could not finish`;
    return { kind: 'unverified', title: 'Could not verify', detail };
  }
  if (!report.ok) return { kind: 'blocked', title: 'Blocked', detail: findings || 'a step failed' };

  const deferred = steps.filter((step) => step.deferred).length;
  const outOfTime = deferred > 0 && `${plural(deferred, 'step')} ran out of time`;
  if (summary.success === 0) {
    const unchanged = scope.mode === 'staged' ? 'nothing is staged' : 'nothing has changed';
    const detail = outOfTime || (scope.files === 0 ? unchanged : 'every step was skipped');
    return { kind: 'incomplete', title: 'Nothing was checked', detail };
  }
  const detail = list(`${plural(summary.success, 'step')} passed`, outOfTime, findings);
  if (outOfTime) return { kind: 'incomplete', title: 'Partly checked', detail };
  const title = scope.shard ? `Shard ${scope.shard.index} of ${scope.shard.count} passed` : 'Verified';
  const { unchecked = [] } = report;
  if (unchecked.length === 0) return { kind: 'verified', title, detail };
  const [first = '', ...others] = new Set(unchecked.map(({ what }) => what));
  const named = quote && `${quote(clipText(first, 80))}${others.length > 0 ? ` and ${others.length} more` : ''}`;
  return {
    kind: 'verified',
    title: `${title}, except ${named ?? plural(others.length + 1, 'unchecked item')}`,
    detail,
  };
}

function list(...parts: (string | false)[]): string {
  return parts.filter(Boolean).join(', ');
}
