import { groupBy } from '../../lib/basics/group-by.js';
import type { Report } from '../../lib/report/types.js';
import type { Replayed } from './replay-commit.js';
import { suggest, type Suggestion } from './suggest.js';

export interface Replay {
  /** Newest first. */
  commits: Replayed[];
  summary: { total: number; passed: number; blocked: number; couldNotVerify: number; medianMs: number };
  /** In the order in which they run. `ran` and `blocked` count commits. */
  steps: { name: string; ran: number; blocked: number; medianMs: number }[];
  /** Those that blocked the most commits first. `errors` and `warnings` count findings. */
  rules: { step: string; rule: string; blocked: number; errors: number; warnings: number }[];
  suggestion: Suggestion | undefined;
  notes: string[];
  error: Report['error'];
}

export function summarize(commits: readonly Replayed[]): Omit<Replay, 'commits' | 'notes' | 'error'> {
  const [passed = 0, blocked = 0, couldNotVerify = 0] = [0, 1, 2].map(
    (code) => commits.filter(({ exitCode }) => exitCode === code).length,
  );
  const runs = groupBy(
    commits.flatMap(({ steps }) => steps),
    ({ name }) => name,
  );
  const steps = [...runs]
    .map(([name, all]) => ({ name, ran: all.filter(({ status }) => status !== 'skipped') }))
    .filter(({ ran }) => ran.length > 0)
    .map(({ name, ran }) => ({
      name,
      ran: ran.length,
      blocked: ran.filter(({ status }) => status === 'failure').length,
      medianMs: medianMs(ran),
    }));
  const rules = countRules(commits);
  const summary = { total: commits.length, passed, blocked, couldNotVerify, medianMs: medianMs(commits) };
  return { summary, steps, rules, suggestion: suggest(commits) };
}

function countRules(commits: readonly Replayed[]): Replay['rules'] {
  const findings = commits.flatMap(({ commit, findings }) => findings.map((finding) => ({ commit, ...finding })));
  const rules = [...groupBy(findings, ({ step, rule }) => `${step}/${rule}`).values()].map((all) => {
    const errors = all.filter(({ severity }) => severity === 'error');
    const { step = '', rule = '' } = all[0] ?? {};
    const blocked = new Set(errors.map(({ commit }) => commit)).size;
    return { step, rule, blocked, errors: errors.length, warnings: all.length - errors.length };
  });
  return rules.sort((a, b) => b.blocked - a.blocked || b.warnings - a.warnings);
}

function medianMs(timed: readonly { durationMs?: number }[]): number {
  return timed.map(({ durationMs = 0 }) => durationMs).sort((a, b) => a - b)[timed.length >> 1] ?? 0;
}
