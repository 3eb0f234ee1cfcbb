import fs from 'node:fs';
import path from 'node:path';
import { groupBy } from '../../basics/group-by.js';
import { fileKind } from '../../source/file-kind.js';
import type { Package } from '../../source/types.js';
import type { StepContext } from '../../step-context.js';

/**
 * A note for each changed package that others load through git-ignored build output which is older than the change.
 * Their results then say nothing about it.
 */
export async function staleBuildNotes({ changes, tree, root }: StepContext): Promise<string[]> {
  const [packages, files] = await Promise.all([tree.packages(), tree.files()]);
  const modified = (file: string): number => {
    const full = path.join(root, file);
    return fs.existsSync(full) ? fs.statSync(full).mtimeMs : NaN;
  };
  const sources = changes.matching().filter((file) => fileKind(file) === 'source');
  return [...groupBy(sources, (file) => packages.ownerOf(file))].flatMap(([owner, edited]) => {
    if (!owner || packages.dependentsOf([owner]).length === 0) return [];
    const isStale = (entry: string): boolean => edited.some((file) => modified(file) > modified(entry));
    const stale = entryFiles(owner).find((entry) => !files.has(entry) && isStale(entry));
    if (stale === undefined) return [];
    return [
      `${stale} is older than the change, so packages that load it see the old code. Rebuild ${owner.dir || '.'}.`,
    ];
  });
}

function entryFiles({ dir, manifest }: Package): string[] {
  const pending: unknown[] = [manifest.main, manifest.module, manifest.types, manifest.exports];
  for (const value of pending) if (typeof value === 'object' && value) pending.push(...Object.values(value));
  return pending.filter((value) => typeof value === 'string').map((entry) => path.posix.join(dir, entry));
}
