import fs from 'node:fs';
import { lstat } from './real-folder.js';

/** Bookkeeping that is missing or damaged only costs the work that it would have saved. */
export function readRecord<T>(file: string): T | undefined {
  try {
    return JSON.parse(fs.readFileSync(file, 'utf8')) as T;
  } catch {
    return undefined;
  }
}

/** Changes with every write to a file or link. Not for one with hard links, whose number changes it too. */
export function stampOf(file: string): string {
  const stats = lstat(file);
  return stats ? `${stats.ino}:${stats.size}:${stats.ctimeMs}` : 'missing';
}
