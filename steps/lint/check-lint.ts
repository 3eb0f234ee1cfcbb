import {
  detectEslint,
  groupBy,
  isLintable,
  lintTree,
  missingFileHint,
  newProblems,
  oldProblemsNote,
  PARSE_ERROR,
  readLeniently,
  rememberBase,
  type LintProblem,
} from '../../lib/internal.js';
import { StepResult, type FindingInput, type Snapshot, type StepContext } from '../../lib/step-api.js';
import { chooseFiles } from './choose-files.js';

export async function checkLint(context: StepContext): Promise<StepResult> {
  const setup = await detectEslint(context.tree);
  if (setup.roots.length === 0) return StepResult.skipped('the project has no ESLint configuration');
  const { candidates, widened, notes } = await chooseFiles(context, setup);
  const { linted, problems, notes: leftOut } = await lintTree(context, context.tree, setup, candidates, widened);
  if (linted.length === 0 && widened.length === 0) {
    return StepResult.skipped(leftOut[0] ?? 'ESLint covers no changed file');
  }
  notes.push(...leftOut);

  const errors = problems.filter(({ severity, suppressed }) => severity === 'error' && !suppressed);
  const warnings = problems.filter(({ severity }) => severity === 'warning');
  const reported = context.wholeProject
    ? [...errors, ...warnings]
    : [...(await blameErrors(context, errors, notes)), ...(await onChangedLines(context, warnings))];
  const findings = await Promise.all(reported.map((problem) => toFinding(context, problem)));
  return StepResult.of({ filesChecked: linted.length, findings, notes });
}

/** The new errors, and a warning for each changed file that an old one keeps ESLint from reading. */
async function blameErrors(context: StepContext, errors: LintProblem[], notes: string[]): Promise<LintProblem[]> {
  if (errors.length === 0) return [];
  const old = await lintBase(context, errors).catch((error: Error) => {
    context.signal.throwIfAborted();
    notes.push(`The base could not be linted, so every error counts as new. ${error.message}`);
    return [];
  });
  const fresh = new Set(await newProblems(context, errors, old));
  notes.push(...oldProblemsNote(errors.length - fresh.size));
  const unread = errors
    .filter((error) => error.rule === PARSE_ERROR && !fresh.has(error) && context.changes.get(error.file))
    .map((error): LintProblem => ({ ...error, severity: 'warning', message: `Not linted: ${error.message}` }));
  return [...fresh, ...unread];
}

/** The base's errors in the files that fail now, and in those whose code may have moved there. */
async function lintBase(context: StepContext, errors: readonly LintProblem[]): Promise<LintProblem[]> {
  const { base, changes } = context;
  const existing = await base.files();
  const failing = errors.map(({ file }) => changes.get(file)?.basePath ?? file);
  const files = [...new Set([...failing, ...(await formerHomes(context, errors))])].filter((file) =>
    existing.has(file),
  );
  if (files.length === 0) return [];
  return rememberBase(context, ['eslint', files], async () => {
    const candidates = files.map((file) => ({ file }));
    const { problems } = await lintTree(context, base, await detectEslint(base), candidates);
    return problems.filter(({ severity }) => severity === 'error');
  });
}

/** The base's versions of changed files that had one of the failing lines. */
async function formerHomes({ changes, tree, base }: StepContext, errors: readonly LintProblem[]): Promise<string[]> {
  const linesOf = async (snapshot: Snapshot, file: string): Promise<string[]> =>
    (await readLeniently(snapshot, file)).split('\n').map((line) => line.trim());
  const failing = new Set<string | undefined>();
  for (const [file, problems] of groupBy(errors, (error) => error.file)) {
    const lines = changes.get(file) ? await linesOf(tree, file) : [];
    for (const { line = 0 } of problems) failing.add(lines[line - 1]);
  }
  const homes: string[] = [];
  for (const file of changes.files.flatMap(({ basePath }) => basePath ?? []).filter(isLintable)) {
    if ((await linesOf(base, file)).some((line) => line !== '' && failing.has(line))) homes.push(file);
  }
  return homes;
}

async function onChangedLines({ changes }: StepContext, problems: LintProblem[]): Promise<LintProblem[]> {
  const changedLines = new Map<string, ReadonlySet<number>>();
  for (const { file } of problems)
    if (!changedLines.has(file)) changedLines.set(file, await changes.changedLines(file));
  return problems.filter(({ file, line }) => line !== undefined && changedLines.get(file)?.has(line));
}

async function toFinding(context: StepContext, problem: LintProblem): Promise<FindingInput> {
  const { rule, message, file, line, column, severity } = problem;
  const hint = (await missingFileHint(context, message)) ?? adviceFor(problem);
  return { rule, message, file, line, column, severity, hint };
}

function adviceFor({ rule, fixable }: LintProblem): string {
  if (rule === PARSE_ERROR) return "Correct the syntax, or have ESLint's parser settings cover this file.";
  return fixable ? '`npx eslint --fix` on this file corrects it.' : 'Change the code; do not disable the rule.';
}
