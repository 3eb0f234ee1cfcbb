import { FORMATS, type Format } from '../lib/report/formats.js';
import { VerifyError } from '../lib/verify-error.js';
import { isAgent } from './is-agent.js';
import { didYouMean } from './parse-flags.js';

/** The format that arguments ask for, even when they do not parse. Bad usage is answered in it too. */
export function guessFormat(args: readonly string[]): Format {
  return askedFormat(args) ?? chooseFormat({});
}

export function askedFormat(args: readonly string[]): Format | undefined {
  if (args.includes('--json')) return 'json';
  const asks = (name: Format): boolean =>
    args.some((arg, index) => arg === `--format=${name}` || (arg === '--format' && args[index + 1] === name));
  return FORMATS.find(asks);
}

export function chooseFormat({ json, format }: { json?: boolean; format?: string }): Format {
  if (json && format !== undefined && format !== 'json') {
    throw new VerifyError(`--json and --format ${format} cannot be combined.`, 'Use one of them.');
  }
  if (json) return 'json';
  if (format === undefined) {
    const preferred = FORMATS.find((name) => name === process.env.VERIFY_FORMAT);
    if (preferred) return preferred;
    return process.stdout.isTTY && !isAgent() ? 'pretty' : 'json';
  }
  const known = FORMATS.find((name) => name === format);
  if (known) return known;
  const message = `There is no format named "${format}".${didYouMean(format, FORMATS)}`;
  throw new VerifyError(message, `Use one of ${FORMATS.join(', ')}.`);
}
