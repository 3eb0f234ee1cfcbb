import {
  changedCode,
  judgeLint,
  LINTERS,
  missingFileHint,
  oldProblemsNote,
  PARSE_ERROR,
  projectChecks,
  type Check,
  type Linter,
  type LintProblem,
  type LintVerdict,
} from '../../lib/internal.js';
import {
  StepResult,
  type FindingInput,
  type Severity,
  type Snapshot,
  type StepContext,
  type StepOutcome,
} from '../../lib/step-api.js';

export async function checkLint(context: StepContext, step: string): Promise<StepResult> {
  const linter = linterOf(step);
  if (!context.wholeProject && changedCode(context).length === 0 && !(await readsDocs(context, linter))) {
    return StepResult.skipped('no code changed');
  }
  const checks = await checksOf(context, context.tree, linter);
  const elsewhere = checks.filter(({ adapter }) => adapter !== linter.name).map(whyElsewhere);
  if (checks.length === elsewhere.length) {
    return StepResult.skipped(elsewhere[0] ?? `the project has no ${linter.title} configuration or script`);
  }

  const lineup = { linter, checks, baseChecks: () => checksOf(context, context.base, linter) };
  const verdict = await judgeLint(context, lineup, ({ blocking, unchecked }) =>
    context.soFar({ findings: blocking.map((problem) => toFinding(problem, 'error')), unchecked }),
  );
  if (!verdict.ran) return StepResult.skipped(verdict.notes[0] ?? `${linter.title} covers no changed file`);
  return StepResult.of(await outcomeOf(context, { ...verdict, notes: [...verdict.notes, ...elsewhere] }));
}

/** A result is remembered without the documents, which is wrong for a linter that reads them. */
export async function documentsKey(context: StepContext, step: string): Promise<string> {
  return (await readsDocs(context, linterOf(step))) ? context.tree.id : '';
}

function linterOf(step: string): Linter {
  return LINTERS.find((linter) => linter.step === step) as Linter;
}

async function readsDocs(context: StepContext, linter: Linter): Promise<boolean> {
  return Boolean(await linter.readsDocs?.(context.tree)) && (await checksOf(context, context.tree, linter)).length > 0;
}

async function checksOf({ config }: StepContext, snapshot: Snapshot, { name }: Linter): Promise<Check[]> {
  return (await projectChecks(snapshot, config)).filter(({ tools }) => tools.includes(name));
}

function whyElsewhere({ text, notRun, objection = 'it starts other tools too' }: Check): string {
  return notRun ? `\`${text}\` is not run: ${notRun}` : `the scripts step runs \`${text}\`: ${objection}`;
}

async function outcomeOf(context: StepContext, verdict: LintVerdict): Promise<StepOutcome> {
  const { changes, wholeProject } = context;
  const { linted, blocking, old, warnings, notes, unchecked } = verdict;
  const unread = old.filter(({ rule, file = '' }) => rule === PARSE_ERROR && changes.get(file));
  const findings: FindingInput[] = [];
  for (const problem of blocking) {
    const hint = await missingFileHint(context, problem.message);
    findings.push(toFinding({ ...problem, hint: hint ?? problem.hint }, 'error'));
  }
  for (const problem of unread)
    findings.push(toFinding({ ...problem, message: `Not linted: ${problem.message}` }, 'warning'));
  for (const problem of warnings) {
    const { file = '', line = 0 } = problem;
    const isShown = wholeProject || (changes.get(file) && (await changes.changedLines(file)).has(line));
    if (isShown) findings.push(toFinding(problem, 'warning'));
  }
  return {
    filesChecked: linted.length,
    findings,
    notes: [...notes, ...oldProblemsNote(old.length)],
    unchecked,
    covered: linted.filter((file) => changes.get(file) && !unread.some((problem) => problem.file === file)),
  };
}

function toFinding({ rule, message, file, line, column, hint, limit }: LintProblem, severity: Severity): FindingInput {
  const general =
    rule === PARSE_ERROR
      ? "Correct the syntax, or have the linter's parser settings cover this file."
      : 'Change the code; do not disable the rule.';
  const why = severity === 'error' && limit !== undefined ? `The lint script allows ${limit || 'no'} warnings. ` : '';
  return { rule, message, file, line, column, severity, hint: why + (hint ?? general) };
}
