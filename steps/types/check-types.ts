import {
  Compilers,
  detectTypes,
  importersOfChangedDependencies,
  missingFileHint,
  newProblems,
  oldProblemsNote,
  rememberBase,
  staleBuildNotes,
  type Problem,
} from '../../lib/internal.js';
import { StepResult, VerifyError, type FindingInput, type StepContext } from '../../lib/step-api.js';
import { checkProjects, type CheckedProject } from './check-projects.js';
import { findReach } from './reach.js';

const UNSUGGESTED: Record<string, string> = { TS2552: 'TS2304', TS2833: 'TS2503' };
const NO_INPUTS = 'TS18003';
/** A tsconfig that does not parse, or whose `extends` is missing. */
const UNREADABLE_CONFIG = /^TS(?:1\d{3}|5083|6053)$/;
/** Only the framework's own checker can resolve these. */
const COMPONENT_IMPORT = /^Cannot find module '([^']+\.(?:vue|svelte|astro))'/;

export async function checkTypes(context: StepContext): Promise<StepResult> {
  const setup = await detectTypes(context.tree);
  const configs = [...setup.main, ...setup.spare].map(({ config }) => config);
  if (configs.length === 0) return StepResult.skipped('the project has no tsconfig.json');
  const reach = await findReach(context, configs);
  const compilers = new Compilers(context);
  return context.withCore(async () => {
    try {
      const projects = await checkProjects(context, compilers, setup, reach);
      if (projects.length === 0) return StepResult.skipped('no project with TypeScript installed covers the change');
      return await judge(context, projects, [...reach.notes, ...(await staleBuildNotes(context))]);
    } finally {
      compilers.close();
    }
  });
}

async function judge(context: StepContext, projects: CheckedProject[], notes: string[]): Promise<StepResult> {
  const all: Problem[] = [];
  const fresh: Problem[] = [];
  for (const checked of projects) {
    const problems = counted(checked.problems);
    const isAllNew = context.wholeProject || problems.length === 0;
    const blamed = isAllNew ? problems : await notInBase(context, problems, await checkBase(context, checked));
    for (const problem of problems) all.push(problem);
    for (const problem of blamed) fresh.push(problem);
  }
  const errors = distinct(fresh);
  const old = distinct(all, errors);
  const inConfig = old.filter(({ file }) => projects.some(({ project }) => project.config === file));
  const unreadable = inConfig.find(({ rule }) => UNREADABLE_CONFIG.test(rule));
  if (unreadable) {
    const hint = (await missingFileHint(context, unreadable.message)) ?? 'Repair it, or install what it extends.';
    throw new VerifyError(`${unreadable.file} does not load: ${unreadable.message}`, hint);
  }

  const findings: FindingInput[] = [];
  for (const { rule, message, file, line, column } of errors) {
    const hint = (await missingFileHint(context, message)) ?? 'Correct the code or its types; do not cast or suppress.';
    // The compiler follows a package's link out of the copy.
    findings.push({ rule, message, file: file?.replace(/^\.\.\/.*?(?=node_modules\/)/, ''), line, column, hint });
  }
  for (const problem of inConfig) {
    findings.push({ ...problem, severity: 'warning', hint: 'The base has this too. It may weaken the check.' });
  }
  const files = new Set(projects.flatMap((checked) => checked.files));
  if (files.size === 0 && findings.length === 0) return StepResult.skipped('the tsconfig covers no file');
  return StepResult.of({ filesChecked: files.size, findings, notes: [...notes, ...oldProblemsNote(old.length)] });
}

/** The compiler suggests a spelling for only the first ten unknown names that it meets, under another code. */
async function notInBase(context: StepContext, problems: Problem[], inBase: Problem[]): Promise<Problem[]> {
  const withoutSuggestion = (problem: Problem): Problem => ({
    ...problem,
    rule: UNSUGGESTED[problem.rule] ?? problem.rule,
    message: problem.message.replace(/ Did you mean '[^']*'\?$/, ''),
  });
  const comparable = problems.map((original) => ({ ...withoutSuggestion(original), original }));
  return (await newProblems(context, comparable, inBase.map(withoutSuggestion))).map(({ original }) => original);
}

/** The base's errors in the files that fail now, and in those whose code may have moved there. */
async function checkBase(context: StepContext, { project, compiler, problems }: CheckedProject): Promise<Problem[]> {
  const { base, changes } = context;
  const changed = [...changes.files, ...changes.ignored];
  const config = changes.get(project.config)?.basePath ?? project.config;
  if (!(await base.files()).has(config) && !(await base.links()).has(config)) return [];
  const failing = problems.flatMap(({ file }) => (file === undefined ? [] : (changes.get(file)?.basePath ?? file)));
  const mayHaveMoved = problems.some(({ file }) => file !== undefined && changes.get(file));
  const sources = mayHaveMoved ? changed.flatMap(({ basePath }) => basePath ?? []) : [];
  const only = [...new Set([...failing, ...sources])].sort();
  const former = { ...project, config };
  const ask = async (): Promise<Problem[]> => counted((await compiler.check(base, former, only)).problems);
  const old = await rememberBase(context, ['types', former, only], ask);
  const upgraded = await context.shared('importers of upgrades', () => importersOfChangedDependencies(context));
  return old.filter(({ file = '' }) => !upgraded.has(file));
}

function counted(problems: readonly Problem[]): Problem[] {
  return distinct(problems.filter(({ rule, message }) => rule !== NO_INPUTS && !COMPONENT_IMPORT.test(message)));
}

/** Projects overlap, and report the same error each. */
function distinct(problems: readonly Problem[], except: readonly Problem[] = []): Problem[] {
  const key = ({ rule, file, line, column, message }: Problem): string =>
    [rule, file, line, column, message].join('\0');
  const byKey = new Map(problems.map((problem) => [key(problem), problem]));
  for (const problem of except) byKey.delete(key(problem));
  return [...byKey.values()];
}
