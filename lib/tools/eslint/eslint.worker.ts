// Runs the project's ESLint in the folder that the process was started in.
import fs from 'node:fs';
import path from 'node:path';
import type { ESLint, Linter } from 'eslint';
import { groupBy } from '../../basics/group-by.js';
import { relativeTo, withoutCopyPath } from '../../basics/repository-paths.js';
import { coversFile } from './covers-file.js';
import { loadEslint } from './load-eslint.js';
import { PARSE_ERROR, type LintOutcome, type LintProblem, type LintRequest } from './protocol.js';

/** ESLint holds the text of every file of one call. */
const BATCH_FILES = 200;
const MAX_FILE_MIB = 5;

/** ESLint's bulk suppressions: how many errors of each rule a file may have. */
type Allowances = Record<string, Record<string, { count: number } | undefined> | undefined>;

export async function lint(request: LintRequest): Promise<LintOutcome> {
  const eslint = loadEslint(request);
  // A configuration that does not load must show even if no file is left to lint.
  await eslint.calculateConfigForFile(path.resolve('index.js'));
  const linted: string[] = [];
  for (const candidate of request.candidates) {
    if (await coversFile(eslint, request, candidate)) linted.push(candidate.file);
  }

  const files = linted.map((file) => requireReadable(path.join(request.copy, file)));
  const allowances = readAllowances(request.call.suppressions ?? 'eslint-suppressions.json');
  const problems: LintProblem[][] = [];
  for (let start = 0; start < files.length; start += BATCH_FILES) {
    const results = await eslint.lintFiles(files.slice(start, start + BATCH_FILES));
    for (const result of results) problems.push(problemsOf(result, request.copy, allowances));
  }
  return { linted, problems: problems.flat() };
}

function requireReadable(file: string): string {
  const hint = 'Have ESLint ignore it, or list it under "ignore" in verify.config.json.';
  const refuse = (why: string): Error => Object.assign(new Error(`${file} ${why}.`), { hint });
  if (file.includes('\uFFFD') && !fs.existsSync(file)) throw refuse('cannot be opened, as its name is not UTF-8');
  if (fs.statSync(file).size <= MAX_FILE_MIB * 2 ** 20) return file;
  throw refuse(`is too large to lint; the limit is ${MAX_FILE_MIB} MiB`);
}

function readAllowances(file: string): Allowances {
  try {
    return fs.existsSync(file) ? (JSON.parse(fs.readFileSync(file, 'utf8')) as Allowances) : {};
  } catch (error) {
    throw new Error(`${file} cannot be read: ${(error as Error).message}`, { cause: error });
  }
}

function problemsOf({ filePath, messages }: ESLint.LintResult, copy: string, allowances: Allowances): LintProblem[] {
  const allowed = allowances[relativeTo(process.cwd(), filePath)];
  const errorsByRule = groupBy(
    messages.filter(({ severity }) => severity === 2),
    ruleOf,
  );
  return messages.map((message) => {
    const rule = ruleOf(message);
    return {
      rule,
      message: withoutCopyPath(copy, message.message),
      file: relativeTo(copy, filePath),
      line: message.line || undefined,
      column: message.column,
      severity: message.severity === 2 ? 'error' : 'warning',
      fixable: message.fix !== undefined,
      wholeFile: rule === 'max-lines',
      suppressed: message.severity === 2 && (errorsByRule.get(rule)?.length ?? 0) <= (allowed?.[rule]?.count ?? 0),
    };
  });
}

function ruleOf({ ruleId, fatal }: Linter.LintMessage): string {
  return ruleId ?? (fatal ? PARSE_ERROR : 'eslint-directive');
}
