import fs from 'node:fs';
import path from 'node:path';
import { decodeText } from '../../lib/basics/decode-text.js';

const MAX_LINKS = 40;

/** Where a write to `file` would land: links are followed, even to a file or folder that does not exist yet. */
export function realTarget(file: string, links = 0): string {
  const parent = path.dirname(file);
  if (parent === file) return file;
  const resolved = path.join(realTarget(parent, links), path.basename(file));
  if (!isLink(resolved) || links >= MAX_LINKS) return resolved;
  return realTarget(path.resolve(path.dirname(resolved), fs.readlinkSync(resolved)), links + 1);
}

export function isLink(file: string): boolean {
  try {
    return fs.lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink() ?? false;
  } catch {
    return false;
  }
}

export function isExecutable(file: string): boolean {
  return fs.existsSync(file) && (process.platform === 'win32' || (fs.statSync(file).mode & 0o100) !== 0);
}

/** Empty for a file that cannot be read. */
export function readText(file: string): string {
  try {
    return decodeText(fs.readFileSync(file));
  } catch {
    return '';
  }
}
