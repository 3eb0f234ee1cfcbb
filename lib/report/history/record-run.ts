import { hash } from '../../basics/hash.js';
import { remember } from '../../basics/memo.js';
import { hasTaskFile } from '../../policy/task/task-store.js';
import type { Judgement } from '../../running/open-judgement.js';
import type { Report, StepReport } from '../types.js';
import { exitCodeOf } from '../verdict.js';
import { appendLine, historyDirs } from './history-files.js';
import type { RuleRecord, RunRecord, StepRecord } from './schema.js';

const MAX_RULES = 25;
const MAX_IDS = 20;

/** Adds a run to the local history. */
export function recordRun(report: Report, { repository, state, head, tree, views }: Judgement, whole: boolean): void {
  const record: RunRecord = {
    version: 1,
    at: new Date().toISOString(),
    worktree: hash(repository.gitDir).slice(0, 8),
    command: /^verify(?: loop| mutate| gate| --staged| --since)?/.exec(report.command)?.[0] ?? 'verify',
    whole,
    mode: report.scope.mode,
    head,
    baseTree: views[0].base.id,
    tree: tree.id,
    files: report.scope.files,
    exitCode: exitCodeOf(report),
    durationMs: report.durationMs ?? 0,
    task: hasTaskFile(state),
    steps: report.steps.filter(({ status }) => status !== 'skipped').map(stepRecord),
  };
  for (const dir of historyDirs(repository, state)) {
    try {
      return appendLine(dir, JSON.stringify(record));
    } catch {
      // A history that cannot be written does not change the verdict.
    }
  }
}

function stepRecord({ name, status, cached, durationMs, findings = [] }: StepReport): StepRecord {
  const rules = new Map<string, RuleRecord>();
  for (const { id, rule, severity, waived } of findings) {
    const level = waived === undefined ? severity : 'waived';
    const record = remember(rules, `${level} ${rule}`, (): RuleRecord => ({ rule, level, count: 0, ids: [] }));
    if (record.count++ < MAX_IDS) record.ids.push(id);
  }
  return { name, status, durationMs: cached ? undefined : durationMs, rules: [...rules.values()].slice(0, MAX_RULES) };
}
