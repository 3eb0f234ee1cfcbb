import fs from 'node:fs';
import path from 'node:path';
import { statsOf } from '../basics/file-system.js';

/**
 * Creates a folder below `copy`. Returns false if a link or a file is in the way: a link may lead to the user's
 * files, so nothing is ever written through one.
 */
export function makeRealFolder(copy: string, folder: string): boolean {
  let dir = copy;
  for (const segment of folder.split('/')) {
    dir = path.join(dir, segment);
    const stats = fs.lstatSync(dir, { throwIfNoEntry: false });
    if (!stats) fs.mkdirSync(dir);
    else if (!stats.isDirectory()) return false;
  }
  return true;
}

/** The path of `file` relative to `dir` with forward slashes, or undefined if it lies outside. */
export function pathWithin(dir: string, file: string): string | undefined {
  const relative = path.relative(dir, file);
  const outside = relative === '..' || relative.startsWith(`..${path.sep}`) || path.isAbsolute(relative);
  return outside ? undefined : relative.split(path.sep).join('/');
}

/** Links are removed, never followed. */
export function remove(entry: string): void {
  fs.rmSync(entry, { recursive: true, force: true });
}

/** Windows lets anyone link a folder, but not a file, which it therefore gets a copy of. */
export function makeLink(destination: string, link: string): void {
  const meant = path.resolve(link, '..', destination);
  if (process.platform === 'win32' && statsOf(meant)?.isFile()) fs.copyFileSync(meant, link);
  else fs.symlinkSync(destination, link, 'junction');
}

/** A text with every path in the folder `from` moved to `to`. /app is no part of /apple, nor of /src/app. */
export function relocated(text: string, from: string, to: string): string {
  const folder = new RegExp(`(?<![\\w.@-])${from.replace(/[^\w/]/g, '\\$&')}(?![\\w.-])`, 'g');
  return text.replace(folder, () => to);
}
