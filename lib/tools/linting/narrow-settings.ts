import { folderOf, joinPath } from '../../basics/repository-paths.js';
import type { Check } from '../../project/checks/types.js';
import { readLeniently } from '../../source/within-limits.js';
import type { StepContext } from '../../step-context.js';

/**
 * The files whose verdict a changed setting can make worse; undefined if that may be any. Ignoring more and pruning
 * bulk suppressions are too common to lint everything for.
 */
export async function filesUnder(
  { tree, base }: StepContext,
  { dir }: Check,
  setting: string,
): Promise<string[] | undefined> {
  const [before, after] = await Promise.all([readLeniently(base, setting), readLeniently(tree, setting)]);
  if (/(?:^|\/)\.\w*ignore$/.test(setting)) {
    const patternsIn = (text: string): string[] =>
      text
        .split('\n')
        .map((line) => line.trim())
        .filter(Boolean);
    const [old, now] = [patternsIn(before), patternsIn(after)];
    const kept = now.filter((pattern) => old.includes(pattern) || pattern.startsWith('!'));
    return kept.join() === old.join() ? [] : undefined;
  }
  const [old, now] = setting.endsWith('suppressions.json') ? [before, after].map(entriesIn) : [];
  if (!old || !now) return undefined;
  const differing = Object.keys({ ...old, ...now }).filter(
    (file) => JSON.stringify(old[file]) !== JSON.stringify(now[file]),
  );
  return differing.flatMap((file) => [joinPath(dir, file), joinPath(folderOf(setting), file)]);
}

function entriesIn(text: string): Record<string, unknown> | undefined {
  try {
    return JSON.parse(text || '{}') as Record<string, unknown>;
  } catch {
    return undefined;
  }
}
