import fs from 'node:fs';
import path from 'node:path';

/** How the daemon learns what its client's `emptyOutputFile` is. */
export const OUTPUT_VARIABLE = 'GIT_VERIFY_OUTPUT';

/** Identifies stdout if it is an empty file; otherwise the empty string. */
export function emptyOutputFile(): string {
  const output = fs.fstatSync(1, { bigint: true });
  return output.isFile() && output.size === 0n ? `${output.dev}:${output.ino}` : '';
}

/**
 * Leaves out the empty file that the shell has just made for `verify > report.json`. It is no part of the change,
 * and would give each shard another tree. The names are in latin1, as git's bytes.
 */
export function withoutOwnOutput(root: string, files: string[]): string[] {
  const output = process.env[OUTPUT_VARIABLE] ?? emptyOutputFile();
  if (!output) return files;
  return files.filter((file) => {
    try {
      const { dev, ino } = fs.lstatSync(path.join(root, Buffer.from(file, 'latin1').toString()), { bigint: true });
      return `${dev}:${ino}` !== output;
    } catch {
      return true;
    }
  });
}
