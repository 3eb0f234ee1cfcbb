import fs from 'node:fs';

/** Changes with every write to a file or link. Not for one with hard links, whose number changes it too. */
export function stampOf(file: string): string {
  try {
    const stats = fs.lstatSync(file, { throwIfNoEntry: false });
    return stats ? `${stats.ino}:${stats.size}:${stats.ctimeMs}` : 'missing';
  } catch {
    return 'missing';
  }
}
