import fs from 'node:fs';
import path from 'node:path';
import { readFolder, statsOf } from '../basics/file-system.js';
import { remove } from './real-folder.js';

/** A folder in each slot. */
export const SPARES = 'spares';

/** Puts the user's files into a copy by the cheapest means that the two file systems have. */
export class FilePlacer {
  private canClone = true;
  private canLink = true;

  /** `spares` holds one copy of each file that cannot be linked, for all private copies to link to. */
  constructor(private readonly spares: string) {}

  /** A clone where there are any, and otherwise a hard link, through which a write in place reaches the source. */
  share(source: string, target: string): void {
    if (this.canClone && (this.canClone = isDone(() => copyWithTime(source, target, true)))) return;
    if (this.canLink && (this.canLink = isDone(() => fs.linkSync(source, target)))) return;
    const stats = fs.statSync(source);
    const spare = path.join(this.spares, `${stats.ino}-${stats.size}-${stats.mtimeMs}`);
    if (!isSameFile(stats, statsOf(spare))) {
      fs.mkdirSync(this.spares, { recursive: true });
      remove(spare);
      copyWithTime(source, spare);
    }
    if (!isDone(() => fs.linkSync(spare, target))) copyWithTime(source, target);
  }
}

export function copyWithTime(source: string, target: string, mustClone = false): void {
  const { atimeMs, mtimeMs } = fs.statSync(source);
  fs.copyFileSync(source, target, mustClone ? fs.constants.COPYFILE_FICLONE_FORCE : fs.constants.COPYFILE_FICLONE);
  fs.utimesSync(target, atimeMs / 1000, mtimeMs / 1000);
}

/** A copy's time is set with less precision than a file system keeps. */
export function isSameFile(source: fs.Stats, target: fs.Stats | undefined): boolean {
  return source.size === target?.size && source.mode === target.mode && Math.abs(source.mtimeMs - target.mtimeMs) < 1;
}

/** Drops the spares that no copy links to any more. */
export function pruneSpares(spares: string): void {
  for (const { name } of readFolder(spares)) {
    if (statsOf(path.join(spares, name))?.nlink === 1) remove(path.join(spares, name));
  }
}

function isDone(attempt: () => void): boolean {
  try {
    attempt();
    return true;
  } catch (error) {
    // A source that has vanished says nothing about the file system.
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') throw error;
    return false;
  }
}
