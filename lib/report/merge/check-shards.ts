import { VerifyError } from '../../verify-error.js';
import type { ReportFile } from '../report-file.js';
import type { ShardFile } from './read-shards.js';

const SAME_COMMIT =
  'Run every shard on the same commit, and write reports outside the working tree or to a git-ignored folder.';

/** The command of the whole run that a shard was part of. */
export function wholeCommand({ command }: ReportFile): string {
  return command.replace(/ --shard \S+$/, '');
}

/** The reports in shard order, if they are exactly the shards of one run. */
export function checkShards(shards: readonly ShardFile[]): [ReportFile, ...ReportFile[]] {
  const [first] = shards;
  if (!first) throw new VerifyError('No shard reports were found.', 'Run `npx verify merge FILE-OR-FOLDER...`.');
  const byIndex = new Map<number, ShardFile>();
  const count = first.report.scope.shard?.count ?? 0;
  for (const shard of shards) {
    const index = checkAlone(shard);
    checkAlike(first, shard);
    const twin = byIndex.get(index);
    if (twin) {
      const message = `Shard ${index}/${count} is repeated: in ${twin.file} and ${shard.file}.`;
      throw new VerifyError(message, 'Pass one report for each shard.');
    }
    byIndex.set(index, shard);
  }
  if (byIndex.size < count) {
    const candidates = Array.from({ length: Math.min(count, byIndex.size + 10) }, (_, at) => at + 1);
    const missing = candidates.filter((index) => !byIndex.has(index)).map((index) => `${index}/${count}`);
    const message = `Shard ${missing.join(', ')} is missing: only ${byIndex.size} of ${count} reported.`;
    throw new VerifyError(message, 'Re-run its job, and have it save its report even when the gate fails.');
  }
  const ordered = [...byIndex].sort(([a], [b]) => a - b).map(([, { report }]) => report);
  return ordered as [ReportFile, ...ReportFile[]];
}

function checkAlone({ file, report: { error, scope } }: ShardFile): number {
  if (error) throw new VerifyError(`The shard in ${file} could not verify: ${error.message}`, error.hint);
  if (!scope.shard || !scope.tree || scope.shard.index < 1 || scope.shard.index > scope.shard.count) {
    throw new VerifyError(`${file} is not the report of a shard.`, 'Merge only runs of `verify gate --shard I/N`.');
  }
  return scope.shard.index;
}

function checkAlike(first: ShardFile, other: ShardFile): void {
  const aspects: [problem: string, of: (report: ReportFile) => unknown, hint: string][] = [
    ['judged another tree', ({ scope }) => scope.tree, SAME_COMMIT],
    ['judged against another base', ({ scope }) => scope.base, 'Give every shard the same --since COMMIT.'],
    ['has another number of shards', ({ scope }) => scope.shard?.count, 'Give every shard the same N in --shard I/N.'],
    ['ran another command', wholeCommand, 'Give every shard the same flags.'],
  ];
  for (const [problem, of, hint] of aspects) {
    if (of(first.report) === of(other.report)) continue;
    const message = `A shard ${problem}: ${other.file} has ${of(other.report)}, and ${first.file} ${of(first.report)}.`;
    throw new VerifyError(message, hint);
  }
}
