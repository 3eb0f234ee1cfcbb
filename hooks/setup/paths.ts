import fs from 'node:fs';
import path from 'node:path';

const MAX_LINKS = 40;

/** Where a write to `file` would land: links are followed, even to a file or folder that does not exist yet. */
export function realTarget(file: string, links = 0): string {
  const parent = path.dirname(file);
  if (parent === file) return file;
  const resolved = path.join(realTarget(parent, links), path.basename(file));
  if (!isLink(resolved) || links >= MAX_LINKS) return resolved;
  return realTarget(path.resolve(path.dirname(resolved), fs.readlinkSync(resolved)), links + 1);
}

/** Undefined if nothing is there, or the path runs through a file. */
export function entryAt(file: string): fs.Stats | undefined {
  try {
    return fs.lstatSync(file, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function isLink(file: string): boolean {
  return entryAt(file)?.isSymbolicLink() ?? false;
}

export function isExecutable(file: string): boolean {
  return fs.existsSync(file) && (process.platform === 'win32' || (fs.statSync(file).mode & 0o100) !== 0);
}

/** True for the folder itself too. */
export function isInside(dir: string, file: string): boolean {
  const relative = path.relative(dir, file);
  return relative.split(path.sep)[0] !== '..' && !path.isAbsolute(relative);
}

/** With forward slashes. */
export function relativeTo(dir: string, file: string): string {
  return path.relative(dir, file).replaceAll(path.sep, '/');
}
