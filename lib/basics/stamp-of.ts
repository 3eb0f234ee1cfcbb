import type { Stats } from 'node:fs';
import { lstat, statsOf } from './file-system.js';

/** Changes with every write to a file or link. Not for one with hard links, whose number changes it too. */
export function stampOf(file: string): string {
  return stamp(lstat(file));
}

/** The same for what a reader of the path gets, through any link. */
export function contentStampOf(file: string): string {
  return stamp(statsOf(file));
}

function stamp(stats: Stats | undefined): string {
  return stats ? `${stats.ino}:${stats.size}:${stats.ctimeMs}` : 'missing';
}
