import { groupBy } from '../../basics/group-by.js';
import { summarize } from '../build-report.js';
import { nextActions } from '../next-actions.js';
import type { Finding, NextAction, Report, StepReport } from '../types.js';
import { distinctUnchecked } from '../unchecked.js';
import { wholeCommand } from './check-shards.js';

/** The report that one run of the whole gate would have given. */
export function mergeReports(shards: readonly [Report, ...Report[]]): Report {
  const [first] = shards;
  const all = shards.flatMap(({ steps }) => steps);
  const parts = groupBy(settleWaivers(all), ({ name }) => name);
  const failed = all.filter(({ status }) => status === 'failure');
  const blockedReasons = new Set(failed.map(({ name }) => `${name} failed`));
  const steps = [...parts.values()].flatMap((own) => mergeStep(own, blockedReasons) ?? []);

  const { shard, ...scope } = first.scope;
  const unchecked = distinctUnchecked(shards.flatMap((report) => report.unchecked ?? []));
  const omitted = first.summary.total - steps.length;
  return {
    version: 1,
    ok: shards.every(({ ok }) => ok) && failed.length === 0,
    command: wholeCommand(first),
    scope,
    steps,
    ...(omitted > 0 && { omitted }),
    ...(unchecked.length > 0 && { unchecked }),
    summary: summarize(steps),
    nextActions: mergedActions(shards, steps),
    durationMs: Math.max(...shards.map(({ durationMs = 0 }) => durationMs)),
  };
}

/** Each shard lists the branch's waivers that it had no use for. One that any shard used goes, and the rest stay once. */
function settleWaivers(steps: readonly StepReport[]): StepReport[] {
  const findings = steps.flatMap((step) => step.findings ?? []);
  const used = new Set(findings.flatMap(({ id, waived }) => (waived === undefined ? [] : id)));
  const listed = new Set<string>();
  const stays = ({ id, rule, message }: Finding): boolean => {
    if (rule !== 'branch-waiver') return true;
    const isNew = !listed.has(id) && !used.has(/waives (\w+)/.exec(message)?.[1] ?? '');
    listed.add(id);
    return isNew;
  };
  return steps.map((step) => (step.findings ? { ...step, findings: step.findings.filter(stays) } : step));
}

/** Undefined if the one shard that ran the step had to leave it out of its bounded report. */
function mergeStep(parts: readonly StepReport[], blockedReasons: ReadonlySet<string>): StepReport | undefined {
  // Once tests fail in any shard, a whole run would not have started mutation.
  const blocked = parts.find(({ skipReason = '' }) => blockedReasons.has(skipReason));
  const ran = parts.filter(({ status }) => status !== 'skipped');
  if (blocked || !ran[0]) return blocked ?? parts.find(({ skipReason }) => skipReason !== 'runs in shard 1');
  if (ran.length === 1) return ran[0];

  const sum = (key: 'filesChecked' | 'omitted'): number => ran.reduce((total, part) => total + (part[key] ?? 0), 0);
  const notes = [...new Set(ran.flatMap((part) => part.notes ?? []))];
  return {
    name: ran[0].name,
    status: ran.some(({ status }) => status === 'failure') ? 'failure' : 'success',
    durationMs: Math.max(...ran.map(({ durationMs = 0 }) => durationMs)),
    filesChecked: sum('filesChecked'),
    ...(sum('omitted') > 0 && { omitted: sum('omitted') }),
    findings: mergeFindings(ran.flatMap(({ findings = [] }) => findings)),
    ...(notes.length > 0 && { notes }),
  };
}

function mergeFindings(findings: readonly Finding[]): Finding[] {
  const key = ({ id, line, column, message }: Finding): string => JSON.stringify([id, line, column, message]);
  const compare = (a = '', b = ''): number => Number(a > b) - Number(a < b);
  const distinct = [...new Map(findings.map((finding) => [key(finding), finding])).values()];
  return distinct.sort(
    (a, b) => compare(a.severity, b.severity) || compare(a.file, b.file) || (a.line ?? 0) - (b.line ?? 0),
  );
}

function mergedActions(shards: readonly [Report, ...Report[]], steps: readonly StepReport[]): NextAction[] {
  const { command, scope } = shards[0];
  const since = command.includes(' --since ') ? (scope.base ?? undefined) : undefined;
  // Only the shards had the configuration, which says who may waive.
  const theirs = shards.flatMap((shard) => shard.nextActions).filter((action) => action.command.includes(' waive '));
  return nextActions({ command: 'gate', since }, steps, scope, {}).map(
    (action) => theirs.find((known) => known.command === action.command) ?? action,
  );
}
