// Looks at the disk that never throw: an install, a build in watch mode or a temp cleaner may remove anything at any time.
import fs from 'node:fs';
import { orUndefined } from './or-undefined.js';

/** Of what a path leads to. */
export function statsOf(file: string): fs.Stats | undefined {
  return orUndefined(() => fs.statSync(file, { throwIfNoEntry: false }));
}

/** Of a link itself. */
export function lstat(file: fs.PathLike): fs.Stats | undefined {
  return orUndefined(() => fs.lstatSync(file, { throwIfNoEntry: false }));
}

export function isFolder(file: string): boolean {
  return statsOf(file)?.isDirectory() === true;
}

export function isFile(file: string): boolean {
  return statsOf(file)?.isFile() === true;
}

export function readFolder(dir: string): fs.Dirent[] {
  return orUndefined(() => fs.readdirSync(dir, { withFileTypes: true })) ?? [];
}

/** The JSON in a file; undefined if that is missing or damaged. */
export function readRecord<T>(file: string): T | undefined {
  return orUndefined(() => JSON.parse(fs.readFileSync(file, 'utf8')) as T);
}
