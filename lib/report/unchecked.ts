import type { ChangeSet } from '../change/types.js';
import type { RunOptions } from '../running/types.js';
import { fileKind } from '../source/file-kind.js';
import type { Unchecked } from '../step-result.js';
import type { StepReport, StepRun } from './types.js';

const OTHER_CODE =
  /\.(?:vue|svelte|astro|py|rb|php|go|rs|java|kts?|scala|swift|cs|c|cc|cpp|h|hpp|m|exs?|erl|lua|pl|dart|zig|sh|bash|ps1|sql)$/;
/** What `init` writes. */
const OWN_FILE = /^\.(?:verify|husky|githooks)\//;

/** What the steps named, what they had no time for, and the changed code that none of them looked at. */
export function listUnchecked(options: RunOptions, changes: ChangeSet, runs: readonly StepRun[]): Unchecked[] {
  const named = runs.flatMap(({ name, deferred, skipReason = '', unchecked = [] }) =>
    deferred ? [...unchecked, { what: `the ${name} step`, why: skipReason }] : unchecked,
  );
  const covered = new Set([...runs.flatMap((run) => run.covered ?? []), ...named.map(({ what }) => what)]);
  const uncovered = (hasEveryStep(options, runs) ? changes.matching() : [])
    .filter((file) => isCode(file) && !covered.has(file))
    .map((what) => ({ what, why: 'no linter, type checker or test covers it' }));
  return distinctUnchecked([...named, ...uncovered]);
}

export function distinctUnchecked(all: readonly Unchecked[]): Unchecked[] {
  return [...new Map(all.map((entry) => [`${entry.what}\0${entry.why}`, entry])).values()];
}

export function stepReport({ unchecked, covered, ...report }: StepRun): StepReport {
  return report;
}

/** A step that was left out, or cut short, might have covered the file. */
function hasEveryStep({ command, only, skip = [], shard }: RunOptions, runs: readonly StepRun[]): boolean {
  const isCutShort = ({ deferred, status, covered }: StepRun): boolean =>
    deferred === true || (status === 'failure' && covered === undefined);
  return command !== 'mutate' && !only && !shard && skip.every((name) => name === 'mutation') && !runs.some(isCutShort);
}

function isCode(file: string): boolean {
  const kind = fileKind(file);
  return (kind === 'source' || (kind === 'other' && OTHER_CODE.test(file))) && !OWN_FILE.test(file);
}
