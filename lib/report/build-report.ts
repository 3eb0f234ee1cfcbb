import { isShard } from '../running/check-options.js';
import type { Judgement } from '../running/open-judgement.js';
import type { RunOptions } from '../running/types.js';
import { commandLine } from './command-line.js';
import { nextActions } from './next-actions.js';
import type { Report, Scope, StepReport, StepRun } from './types.js';
import { listUnchecked, stepReport } from './unchecked.js';

export function buildReport(
  options: RunOptions,
  judgement: Judgement,
  runs: readonly StepRun[],
  durationMs: number,
): Report {
  const steps = runs.map(stepReport);
  const unchecked = listUnchecked(options, judgement.views[0].changes, runs);
  const summary = summarize(steps);
  return {
    version: 1,
    ok: summary.failure === 0,
    command: commandLine(options),
    scope: { ...judgement.scope, shard: options.shard },
    steps,
    ...(unchecked.length > 0 && { unchecked }),
    summary,
    nextActions: nextActions(options, steps, judgement.scope, judgement.policy.config),
    durationMs: Math.round(durationMs),
  };
}

/** The report of a run in which nothing could run. */
export function errorReport(options: RunOptions, error: NonNullable<Report['error']>, scope?: Scope): Report {
  const { command, staged, since, shard } = options;
  const mode = command === 'gate' ? 'gate' : since !== undefined ? 'since' : staged ? 'staged' : 'working';
  return {
    version: 1,
    ok: false,
    command: commandLine(options),
    scope: { mode, base: null, files: 0, ...scope, shard: isShard(shard) ? shard : undefined },
    steps: [],
    summary: summarize([]),
    nextActions: [{ command: `npx ${commandLine(options)}`, description: `Run again after this: ${error.hint}` }],
    error,
  };
}

export function summarize(steps: readonly StepReport[]): Report['summary'] {
  const count = (wanted: string): number => steps.filter(({ status }) => status === wanted).length;
  return { total: steps.length, success: count('success'), failure: count('failure'), skipped: count('skipped') };
}
