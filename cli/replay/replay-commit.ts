import { judge } from '../../lib/judge.js';
import { findingsOf } from '../../lib/report/findings-of.js';
import { TOOL_ERROR, type Finding, type Report, type StepReport } from '../../lib/report/types.js';
import type { RunOptions } from '../../lib/running/types.js';
import { fileKind } from '../../lib/source/file-kind.js';
import { builtInSteps } from '../../steps/built-in.js';
import { startProgress } from '../progress/index.js';
import type { Commit } from './list-commits.js';
import { packagesDiffering } from './packages-differing.js';

export interface Replayed extends Commit {
  ok: boolean;
  /** What `verify` would have exited with. */
  exitCode: 0 | 1 | 2;
  durationMs: number;
  steps: Omit<StepReport, 'findings'>[];
  findings: (Finding & { step: string })[];
  unchecked: Report['unchecked'];
  /** Why it could not be verified. */
  error: Report['error'];
  /** Its dependencies that are not installed, or not as its lockfile has them. */
  packagesDiffering: string[];
  /** The source files that it changes, if mutation ran. */
  mutated: string[];
}

/** Judges one commit against its first parent. It reuses no verdict, so the time is what the hook would have taken. */
export async function replayCommit(commit: Commit, options: RunOptions): Promise<Replayed> {
  const started = performance.now();
  const { onProgress, stop } = await startProgress();
  const seen = { packagesDiffering: [] as string[], mutated: [] as string[] };
  const { ok, exitCode, report } = await judge(
    { ...options, commit: commit.commit, cache: false, onProgress, ownsProcess: true },
    builtInSteps(),
    async ({ steps }, { tree, repository, views }) => {
      seen.packagesDiffering = await packagesDiffering(tree, repository.root);
      if (steps.some(({ name, status }) => name === 'mutation' && status !== 'skipped'))
        seen.mutated = views[0].changes.matching().filter((file) => fileKind(file) === 'source');
    },
  ).finally(stop);

  const findings = findingsOf(report.steps);
  const crash = findings.find(({ rule }) => rule === TOOL_ERROR);
  return {
    ...commit,
    ok,
    exitCode,
    durationMs: Math.round(performance.now() - started),
    steps: report.steps.map(({ findings, ...step }) => step),
    findings,
    unchecked: report.unchecked,
    error: report.error ?? (crash && { message: crash.message, hint: crash.hint ?? '' }),
    ...seen,
  };
}
