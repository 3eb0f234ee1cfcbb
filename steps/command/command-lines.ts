import type { Config } from '../../lib/step-api.js';

export type Command = NonNullable<Config['commands']>[number];

export const FILES = '{files}';

/** cmd.exe takes 8,191 characters. Elsewhere the environment shares a limit of at least 256 KiB. */
const MAX_BYTES = process.platform === 'win32' ? 7000 : 100_000;
/** A pointer and a terminator, or quotes and a space. */
const BYTES_PER_ARGUMENT = 9;

/** The command with `{files}` filled in, as many times as it takes to stay within the platform's limit. */
export function commandLines(run: readonly string[], files: readonly string[]): string[][] {
  const uses = run.filter((argument) => argument === FILES).length;
  if (uses === 0) return [[...run]];
  const room = (MAX_BYTES - run.reduce((sum, argument) => sum + sizeOf(argument), 0)) / uses;
  const batches: string[][] = [];
  let used = Infinity;
  // Programs read a leading dash as an option, and some read a leading @ as a file of options.
  for (const file of files.map((name) => (/^[-@]/.test(name) ? `./${name}` : name))) {
    if (used + sizeOf(file) > room) {
      batches.push([]);
      used = 0;
    }
    batches.at(-1)?.push(file);
    used += sizeOf(file);
  }
  return batches.map((batch) => run.flatMap((argument) => (argument === FILES ? batch : argument)));
}

function sizeOf(argument: string): number {
  return Buffer.byteLength(argument) + BYTES_PER_ARGUMENT;
}
