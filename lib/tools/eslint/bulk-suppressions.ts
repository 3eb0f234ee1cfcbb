import fs from 'node:fs';
import path from 'node:path';
import { groupBy } from '../../basics/group-by.js';
import { foldersUp, joinPath } from '../../basics/repository-paths.js';
import { PARSE_ERROR, type LintJob, type LintProblem } from '../linting/types.js';
import type { EslintCall } from './read-call.js';

const DEFAULT_FILE = 'eslint-suppressions.json';

/** How many errors of each rule a file may have. */
type Allowances = Record<string, Record<string, { count: number }> | undefined>;

/** Marks the errors that the suppressions cover, and adds one for each allowance that is not used up. */
export function applySuppressions(
  { check, copy, installed }: LintJob,
  { suppressions }: EslintCall,
  linted: readonly string[],
  problems: readonly LintProblem[],
): LintProblem[] {
  if (!suppressions || installed.major < 9) return [...problems];
  // With no script, a package's configuration may just as well be meant for a run from a folder above it.
  const folders = check.script ? [check.dir] : [...foldersUp(check.dir)];
  const name = suppressions.file ?? DEFAULT_FILE;
  const dir = folders.find((folder) => fs.existsSync(path.join(copy, folder, name)));
  if (dir === undefined && suppressions.file) throw new Error(`The suppressions file ${name} does not exist.`);
  if (dir === undefined) return [...problems];
  const allowances = read(path.join(copy, dir, name));

  const errors = groupBy(
    problems.filter(({ severity, rule }) => severity === 'error' && rule !== PARSE_ERROR),
    ({ file, rule }) => `${rule} ${file}`,
  );
  const suppressed = new Set<LintProblem>();
  const unused: LintProblem[] = [];
  for (const file of linted) {
    for (const [rule, { count }] of Object.entries(allowances[path.posix.relative(`/${dir}`, `/${file}`)] ?? {})) {
      const found = errors.get(`${rule} ${file}`) ?? [];
      if (found.length <= count) for (const error of found) suppressed.add(error);
      if (found.length >= count || suppressions.allowsUnused) continue;
      const message = `${joinPath(dir, name)} allows more errors of ${rule} than this file has.`;
      const hint = 'Run ESLint with --prune-suppressions, and commit what it changes.';
      unused.push({ rule: 'unused-suppression', severity: 'error', file, wholeFile: true, message, hint });
    }
  }
  return [
    ...problems.map((problem) => (suppressed.has(problem) ? { ...problem, suppressed: true } : problem)),
    ...unused,
  ];
}

function read(file: string): Allowances {
  try {
    return JSON.parse(fs.readFileSync(file, 'utf8')) as Allowances;
  } catch (error) {
    throw new Error(`${file} cannot be read: ${(error as Error).message}`, { cause: error });
  }
}
