import { createRequire } from 'node:module';
import { parseArgs, type ParseArgsConfig } from 'node:util';
import { VerifyError } from '../lib/verify-error.js';

type Options = NonNullable<ParseArgsConfig['options']>;
type Parsed<T extends Options> = ReturnType<typeof parseArgs<{ options: T; allowPositionals: true }>>;

/** Parses a command's arguments. A mistyped flag is a VerifyError that names the nearest known one. */
export function parseFlags<const T extends Options>(args: string[], options: T): Parsed<T> {
  try {
    return parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const hint = 'Run `npx verify --help` for the commands and their flags.';
    if (code !== 'ERR_PARSE_ARGS_UNKNOWN_OPTION') throw new VerifyError(message.replaceAll('\n', ' '), hint);
    const unknown = /'([^']*)'/.exec(message)?.[1] ?? '';
    const known = Object.keys(options).map((name) => `--${name}`);
    throw new VerifyError(`Unknown flag ${unknown}.${didYouMean(unknown, known)}`, hint);
  }
}

/** A sentence that names the nearest known word, with a leading space. */
export function didYouMean(word: string, known: readonly string[]): string {
  const { closest } = createRequire(import.meta.url)('fastest-levenshtein') as typeof import('fastest-levenshtein');
  return known.length > 0 ? ` Did you mean "${closest(word, known)}"?` : '';
}
