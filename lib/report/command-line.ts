import type { RunOptions } from '../running/types.js';

/** The command that starts a run with these options, safe to paste into a shell. */
export function commandLine({ command = 'verify', staged, since, only, skip, shard }: RunOptions): string {
  const words = [
    ...(command === 'verify' ? [] : [command]),
    ...(staged ? ['--staged'] : []),
    ...(!since ? [] : ['--since', since]),
    ...(only ? ['--only', only.join(',')] : []),
    ...(skip?.length ? ['--skip', skip.join(',')] : []),
    ...(shard ? ['--shard', `${shard.index}/${shard.count}`] : []),
  ];
  return ['verify', ...words.map(shellWord)].join(' ');
}

/** One word for a POSIX shell. */
export function shellWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}
