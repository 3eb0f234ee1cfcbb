import fs from 'node:fs';
import path from 'node:path';
import { readRecord, statsOf } from '../basics/file-system.js';
import { stampOf } from '../basics/stamp-of.js';
import { makeRealFolder } from './real-folder.js';

/**
 * Brings carried files into a copy, as copies rather than links, so that no tool can write to the user's own.
 * `recordFile` holds what each looked like on both sides, so that only changed ones are copied again.
 */
export function copyCarried(root: string, copy: string, files: ReadonlyMap<string, string>, recordFile: string): void {
  if (files.size === 0) return;
  const before = new Map(readRecord<[string, string][]>(recordFile));
  const after = new Map<string, string>();
  for (const [file, version] of files) {
    const target = path.join(copy, file);
    if (file.endsWith('/')) makeRealFolder(copy, file);
    else if (before.get(file) !== stamp(version, target)) {
      if (!makeRealFolder(copy, path.posix.dirname(file))) continue;
      fs.rmSync(target, { recursive: true, force: true });
      copyOne(path.join(root, file), target);
    }
    after.set(file, stamp(version, target));
  }
  fs.writeFileSync(recordFile, JSON.stringify([...after]));
}

function copyOne(source: string, target: string): void {
  const stats = statsOf(source);
  if (stats?.isDirectory()) fs.symlinkSync(fs.realpathSync(source), target, 'junction');
  else if (stats?.isFile() && isReadable(source)) fs.copyFileSync(source, target, fs.constants.COPYFILE_FICLONE);
}

/** A container's volume may hold files that only another user can read. */
function isReadable(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.R_OK);
    return true;
  } catch {
    return false;
  }
}

function stamp(version: string, target: string): string {
  return `${version}/${stampOf(target)}`;
}
