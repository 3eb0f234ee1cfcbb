import fs from 'node:fs';
import path from 'node:path';
import type { Criteria } from '../../lib/policy/task/start-task.js';
import { VerifyError } from '../../lib/verify-error.js';
import { parseFlags } from '../parse-flags.js';

const FLAGS = {
  title: { type: 'string' },
  allow: { type: 'string', multiple: true },
  'max-files': { type: 'string' },
  'max-lines': { type: 'string' },
  'no-new-dependencies': { type: 'boolean' },
  check: { type: 'string', multiple: true },
  json: { type: 'boolean' },
} as const;

/** The arguments of `task start`. */
export function readCriteria(args: string[]): Criteria {
  const { values, positionals } = parseFlags(args, FLAGS);
  const { allow = [], check: checks = [] } = values;
  const [word, ...others] = positionals;
  // The shell turns an unquoted glob into file names, of which only the first would be allowed.
  const isFileName = word !== undefined && allow.includes(args[args.indexOf(word) - 1] ?? '') && fs.existsSync(word);
  if (others.length > 0 || isFileName) {
    const hint = 'Quote the title, each glob and each command, as in --allow "src/**" --check "npm test".';
    throw new VerifyError(`Unexpected argument "${others[0] ?? word}".`, hint);
  }
  if ([...allow, ...checks].some((value) => value.trim() === '')) {
    throw new VerifyError('--allow and --check cannot be empty.', 'Give each a value, or leave it out.');
  }
  return {
    title: values.title ?? word,
    allow: allow.map(repositoryGlob),
    maxFiles: limit('--max-files', values['max-files']),
    maxLines: limit('--max-lines', values['max-lines']),
    noNewDependencies: values['no-new-dependencies'] ?? false,
    checks,
  };
}

function repositoryGlob(glob: string): string {
  const portable = glob.split(path.sep).join('/');
  if (!path.isAbsolute(glob) && !portable.startsWith('../')) return portable === '.' ? '**' : portable;
  throw new VerifyError(`--allow ${glob} is not relative to the repository root.`, 'Write it like "src/billing/**".');
}

function limit(flag: string, value: string | undefined): number | undefined {
  if (value === undefined) return undefined;
  if (/^\d{1,15}$/.test(value)) return Number(value);
  throw new VerifyError(`${flag} takes a whole number, not "${value}".`, `For example, ${flag} 10.`);
}
