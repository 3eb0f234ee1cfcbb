import { groupBy } from '../../basics/group-by.js';
import { TOOL_ERROR } from '../types.js';
import type { RuleRecord, RunRecord } from './schema.js';

export interface Spread {
  median: number;
  p90: number;
  max: number;
}

/** Distinct findings: one that is reported again and again counts once. */
export interface Caught {
  errors: number;
  warnings: number;
  waived: number;
}

export interface Stats {
  since: string | null;
  runs: { total: number; passed: number; blocked: number; couldNotVerify: number };
  commands: { command: string; runs: number; durationMs: Spread | null }[];
  steps: (Caught & { name: string; runs: number; failed: number; durationMs: Spread | null })[];
  rules: (Caught & { step: string; rule: string })[];
  redToGreen: { fixed: number; stillRed: number; rounds: Spread | null };
  /** A change is the work on top of one commit in one worktree. */
  tasks: { changes: number; withCriteria: number; share: number };
}

export function computeStats(runs: readonly RunRecord[]): Stats {
  const ended = (code: number): number => runs.filter(({ exitCode }) => exitCode === code).length;
  const stepRecords = runs.flatMap((run) => run.steps);
  const steps = [...groupBy(stepRecords, ({ name }) => name)].map(([name, records]) => {
    const found = records.flatMap(({ rules }) => rules).filter(({ rule }) => rule !== TOOL_ERROR);
    const rules = [...groupBy(found, ({ rule }) => rule)].map(([rule, all]) => ({ step: name, rule, ...caught(all) }));
    const total = (key: keyof Caught): number => rules.reduce((sum, rule) => sum + rule[key], 0);
    const summary = {
      name,
      runs: records.length,
      failed: records.filter(({ status }) => status === 'failure').length,
      errors: total('errors'),
      warnings: total('warnings'),
      waived: total('waived'),
      durationMs: spread(records.flatMap(({ durationMs }) => durationMs ?? [])),
    };
    return { summary, rules };
  });
  const withFiles = runs.filter(({ files }) => files > 0);
  const changes = [...groupBy(withFiles, ({ worktree, head }) => `${worktree} ${head}`)];
  const withCriteria = changes.filter(([, tries]) => tries.some(({ task }) => task)).length;
  return {
    since: runs[0]?.at ?? null,
    runs: { total: runs.length, passed: ended(0), blocked: ended(1), couldNotVerify: ended(2) },
    commands: [...groupBy(runs, ({ command }) => command)].map(([command, all]) => ({
      command,
      runs: all.length,
      durationMs: spread(all.map(({ durationMs }) => durationMs)),
    })),
    steps: steps.map(({ summary }) => summary),
    rules: steps.flatMap(({ rules }) => rules).sort((a, b) => b.errors - a.errors || b.warnings - a.warnings),
    redToGreen: redToGreen(runs),
    tasks: { changes: changes.length, withCriteria, share: withCriteria / (changes.length || 1) },
  };
}

function caught(records: readonly RuleRecord[]): Caught {
  const distinct = (wanted: RuleRecord['level']): number => {
    const matching = records.filter(({ level }) => level === wanted);
    // A flood records only its first ids, but all of its count.
    return matching.reduce(
      (most, { count }) => Math.max(most, count),
      new Set(matching.flatMap(({ ids }) => ids)).size,
    );
  };
  return { errors: distinct('error'), warnings: distinct('warning'), waived: distinct('waived') };
}

/** A round is one blocked run. A worktree is green again once every step that blocked has passed. */
function redToGreen(runs: readonly RunRecord[]): Stats['redToGreen'] {
  const fixed: number[] = [];
  let stillRed = 0;
  for (const [, own] of groupBy(runs, ({ worktree }) => worktree)) {
    const red = new Set<string>();
    let rounds = 0;
    for (const { exitCode, whole, steps } of own.filter(
      (run) => run.exitCode !== 2 && run.steps.length + run.files > 0,
    )) {
      if (exitCode === 1) rounds++;
      if (exitCode === 0 && whole) red.clear();
      for (const { name, status } of steps) red[status === 'failure' ? 'add' : 'delete'](name);
      if (rounds === 0 || red.size > 0) continue;
      fixed.push(rounds);
      rounds = 0;
    }
    if (rounds > 0) stillRed++;
  }
  return { fixed: fixed.length, stillRed, rounds: spread(fixed) };
}

function spread(values: readonly number[]): Spread | null {
  const sorted = values.toSorted((a, b) => a - b);
  const rank = (share: number): number => sorted[Math.ceil(share * sorted.length) - 1] ?? 0;
  return sorted.length === 0 ? null : { median: rank(0.5), p90: rank(0.9), max: rank(1) };
}
