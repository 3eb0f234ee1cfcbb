import {
  isComponent,
  isScripted,
  newProblems,
  rememberProblems,
  type Checked,
  type Problem,
} from '../../lib/internal.js';
import { VerifyError, type StepContext } from '../../lib/step-api.js';
import { baseProblems } from './base-problems.js';
import type { Project, Runner } from './runner.js';

const UNSUGGESTED: Record<string, string> = { TS2552: 'TS2304', TS2833: 'TS2503' };
const NO_INPUTS = 'TS18003';
const OUTSIDE_ROOT_DIR = 'TS6059';
/** Output that is still there from the last build, which a `build` script would have cleared first. */
const OVERWRITES = 'TS5055';
/** The compiler cannot find a component, or finds a stand-in that lacks its exports. */
const COMPONENT_IMPORT = /^(?:Cannot find module|Module) '"?([^'"]+\.(?:vue|svelte|astro))"?'/;
/** What follows from a component of unknown type: implicit `any`, `unknown` values, and an unused `@ts-expect-error`. */
const UNTYPED = /^TS(?:70\d\d|18046|2347|2578)$/;

export interface Verdict extends Checked {
  project: Project;
  /** The problems that block. */
  fresh: Problem[];
}

export async function judgeProject(runner: Runner, project: Project): Promise<Verdict> {
  const { context } = runner;
  const { spareFor } = project;
  const checked = await runner.check(context.tree, project, spareFor);
  await rememberProblems({ ...project, context, snapshot: context.tree }, checked);
  const problems = await counted(context, project, checked.problems);
  // Not even `gate` holds an old error against a tsconfig that nothing runs.
  const isAllNew = problems.length === 0 || (context.wholeProject && !spareFor);
  const fresh = isAllNew ? problems : await notIn(context, problems, await baseProblems(runner, project, problems));
  if (checked.stoppedAt && fresh.length === 0) {
    const { file, rule, message } = checked.stoppedAt;
    const cause = `TypeScript checks no types until this is fixed: ${file}: ${rule} ${message}`;
    throw new VerifyError(cause, 'Fix that error, in this change or an earlier one.');
  }
  const files = spareFor ? checked.files.filter((file) => spareFor.includes(file)) : checked.files;
  return { project, files, problems, fresh };
}

/** All that a script's own call reports counts. A call that we chose may complain of what it was never meant for. */
async function counted(context: StepContext, project: Project, all: readonly Problem[]): Promise<Problem[]> {
  const { check, checker, spareFor } = project;
  if (isScripted(check) || all.length === 0) return all.filter(({ rule }) => check.script || rule !== OVERWRITES);
  const isForeign = (file = ''): boolean => isComponent(file) && !checker.templates?.test(file);
  const foreign = [...(await context.tree.files()).keys()].filter(isForeign);
  const beside = foreign.length > 0 ? (await context.tree.imports()).withImporters(foreign) : new Set();
  return all.filter(({ file = '', rule, message }) => {
    if (spareFor && (!spareFor.includes(file) || rule === OUTSIDE_ROOT_DIR)) return false;
    if (isForeign(COMPONENT_IMPORT.exec(message)?.[1]) || (beside.has(file) && UNTYPED.test(rule))) return false;
    return rule !== NO_INPUTS;
  });
}

/** The compiler suggests a spelling for only the first ten unknown names that it meets, under another code. */
async function notIn(context: StepContext, problems: Problem[], inBase: Problem[]): Promise<Problem[]> {
  const withoutSuggestion = (problem: Problem): Problem => ({
    ...problem,
    rule: UNSUGGESTED[problem.rule] ?? problem.rule,
    message: problem.message.replace(/ Did you mean '[^']*'\?$/, ''),
  });
  const comparable = problems.map((original) => ({ ...withoutSuggestion(original), original }));
  return (await newProblems(context, comparable, inBase.map(withoutSuggestion))).map(({ original }) => original);
}
