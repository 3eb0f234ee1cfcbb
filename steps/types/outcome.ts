import {
  folderOf,
  isComponent,
  isWithin,
  missingFileHint,
  oldProblemsNote,
  readTsconfig,
  type Problem,
} from '../../lib/internal.js';
import {
  VerifyError,
  type FindingInput,
  type StepContext,
  type StepOutcome,
  type Unchecked,
} from '../../lib/step-api.js';
import { type Verdict } from './judge-project.js';

/** A tsconfig that does not parse, or whose `extends` is missing. */
const UNREADABLE_CONFIG = /^TS(?:1\d{3}|5083|6053)$/;
/** A project that people work in does not have so many errors. Its check does not see what theirs does. */
const IMPLAUSIBLY_MANY = 500;
const MAX_MISSING_MODULES = 20;
const CHECKERS: Record<string, string> = { vue: 'vue-tsc', svelte: 'svelte-check', astro: '@astrojs/check' };

export async function outcomeOf(context: StepContext, verdicts: readonly Verdict[]): Promise<StepOutcome> {
  const errors = distinct(verdicts.flatMap(({ fresh }) => fresh));
  const all = verdicts.flatMap(({ problems }) => problems);
  const old = distinct(all, errors);
  const inConfig = old.filter(({ file }) => verdicts.some(({ project }) => project.config === file));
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
  const files = new Set(verdicts.flatMap((verdict) => verdict.files));
  const unchecked = [
    ...(await doubtfulExcuses(context, verdicts, old)),
    ...(await unreadComponents(context, verdicts)),
  ];
  const covered = await coveredFiles(context, verdicts);
  return { filesChecked: files.size, findings, notes: oldProblemsNote(old.length), unchecked, covered };
}

/** Old errors that are likelier to be a fault of this check than of the project. */
async function doubtfulExcuses(
  context: StepContext,
  verdicts: readonly Verdict[],
  old: readonly Problem[],
): Promise<Unchecked[]> {
  const doubts = verdicts.flatMap(({ project, problems, fresh }) => {
    const count = problems.length - fresh.length;
    const why = `the base has ${count} type errors too, so new ones may be hidden; run \`npx verify doctor --compare\``;
    return count < IMPLAUSIBLY_MANY ? [] : { what: project.config, why };
  });
  const missing = new Map(old.filter(({ rule }) => rule === 'TS2307').map(({ message, file }) => [message, file]));
  for (const [message, what = ''] of [...missing].slice(0, MAX_MISSING_MODULES)) {
    const why = await missingFileHint(context, message);
    if (why?.includes('"carry"')) doubts.push({ what, why });
  }
  return doubts;
}

/** Changed components that are written in TypeScript, where only a compiler that cannot read them has run. */
async function unreadComponents({ changes }: StepContext, verdicts: readonly Verdict[]): Promise<Unchecked[]> {
  const unread: Unchecked[] = [];
  for (const what of changes.matching().filter((file) => isComponent(file))) {
    const near = verdicts.filter(({ project }) => isWithin(folderOf(project.config), what));
    if (near.length === 0 || verdicts.some(({ project }) => project.checker.templates?.test(what))) continue;
    if (!what.endsWith('.astro') && !/\blang=["']?tsx?\b/.test(await changes.read(what))) continue;
    unread.push({ what, why: `its types are not checked; that takes ${CHECKERS[what.split('.').at(-1) ?? '']}` });
  }
  return unread;
}

/** The compiler reads JavaScript without checking it, unless it is told to. */
async function coveredFiles({ changes, tree }: StepContext, verdicts: readonly Verdict[]): Promise<string[]> {
  const changed = new Set(changes.matching());
  const covered = new Set<string>();
  for (const { project, files } of verdicts) {
    const { config, flags } = project;
    const { checkJs = flags.includes('--checkJs') } = readTsconfig(await tree.checkout(), config).options;
    for (const file of files.filter((each) => changed.has(each))) {
      const directive = /^\s*\/\/\s*@ts-(check|nocheck)\b/m.exec(await changes.read(file))?.[1];
      if (directive ? directive === 'check' : checkJs || !/\.[cm]?jsx?$/.test(file)) covered.add(file);
    }
  }
  return [...covered];
}

/** Projects overlap, and report the same error each. */
function distinct(problems: readonly Problem[], except: readonly Problem[] = []): Problem[] {
  const key = ({ rule, file, line, column, message }: Problem): string =>
    [rule, file, line, column, message].join('\0');
  const byKey = new Map(problems.map((problem) => [key(problem), problem]));
  for (const problem of except) byKey.delete(key(problem));
  return [...byKey.values()];
}
