import fs from 'node:fs';

/** Changes with every write to a file or link. Not for one with hard links, whose number changes it too. */
export function stampOf(file: string): string {
  return stampBy(fs.lstatSync, file);
}

/** The same for what a reader of the path gets, through any link. */
export function contentStampOf(file: string): string {
  return stampBy(fs.statSync, file);
}

function stampBy(stat: fs.StatSyncFn, file: string): string {
  try {
    const stats = stat(file, { throwIfNoEntry: false });
    return stats ? `${stats.ino}:${stats.size}:${stats.ctimeMs}` : 'missing';
  } catch {
    return 'missing';
  }
}
