import fs from 'node:fs';
import path from 'node:path';

/**
 * Leaves out the empty file that the shell has just made for `verify > report.json`. It is no part of the change,
 * and would give each shard another tree. The names are in latin1, as git's bytes.
 */
export function withoutOwnOutput(root: string, files: string[]): string[] {
  const output = fs.fstatSync(1, { bigint: true });
  if (!output.isFile() || output.size > 0n) return files;
  return files.filter((file) => {
    try {
      const { dev, ino } = fs.lstatSync(path.join(root, Buffer.from(file, 'latin1').toString()), { bigint: true });
      return dev !== output.dev || ino !== output.ino;
    } catch {
      return true;
    }
  });
}
