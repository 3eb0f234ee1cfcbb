import { hash } from '../../basics/hash.js';
import { folderOf } from '../../basics/repository-paths.js';
import type { ToolWorker } from '../../running/processes/types.js';
import { isScript } from '../../source/file-kind.js';
import { readLeniently } from '../../source/within-limits.js';
import { readTargets, type Target } from '../linting/targets.js';
import type { Candidate, LintJob, LintProblem, LintRun } from '../linting/types.js';
import { applySuppressions } from './bulk-suppressions.js';
import { isLegacyOnly, namedExtensions } from './detect.js';
import type { EslintSetup, Reached } from './protocol.js';
import { readCall, type EslintCall } from './read-call.js';

/** What ESLint or a plugin of it can read. Other files in a folder are not worth starting it for. */
const LINTABLE = /\.(?:[cm]?[jt]sx?|vue|svelte|astro|g[jt]s|json[c5]?|ya?ml|toml|css|html?|mdx?|graphql|gql)$/;
/** ESLint holds the text of every file of one call. */
const BATCH_FILES = 100;
/** These are linted sooner than the compiler can say whether they need to be. */
const FEW_IMPORTERS = 3;

export async function runEslint(job: LintJob): Promise<LintRun> {
  const { check, snapshot, copy, installed } = job;
  const call = (await readCall(check, snapshot)) as EslintCall;
  const targets = readTargets(job, call.targets);
  const extensions = [...(call.extensions ?? []), ...(await namedExtensions(snapshot))];
  const reach = (candidate: Candidate, among: readonly Target[]): Reached[] => {
    const { file } = candidate;
    const isReadable = LINTABLE.test(file) || extensions.some((ending) => file.endsWith(ending));
    const reaching = among.filter(({ kind, reaches }) => reaches(file) && (kind !== 'folder' || isReadable));
    const named = reaching.filter(({ kind }) => kind === 'file');
    return (named.length > 0 ? named : reaching).map((target) => ({
      ...candidate,
      by: target.kind,
      from: startOf(target),
    }));
  };
  const reached = job.files.flatMap(({ file, onlyFor, through }) => reach({ file, onlyFor, through }, targets));
  const names = [...(await snapshot.files()).keys()];
  const expected = call.allowsUnmatched || !check.script ? [] : targets.filter(({ kind }) => kind !== 'file');
  const isEmpty = (target: Target): boolean => !names.some((file) => reach({ file }, [target]).length > 0);
  if (reached.length === 0 && !job.mustStart) return { linted: [], problems: expected.filter(isEmpty).map(unmatched) };

  // Configurations and plugins keep lists of files, so a process is not kept past one that comes or goes.
  const env = { VERIFY_LINT_FILES: hash(names), ...(await configKind(job, call)) };
  const setup: EslintSetup = {
    copy,
    eslintDir: installed.dir,
    options: call.options,
    extensions: call.extensions,
    isImplied: !check.script,
  };
  let worker = job.worker('eslint', env);
  if (!(await worker.call<boolean>('prepare', setup))) {
    worker.kill();
    await (worker = job.worker('eslint', env)).call('prepare', setup);
  }

  // Linting the changed files builds the programs that can tell whether their importers are worth it.
  const own = await lintCovered(
    job,
    worker,
    reached.filter(({ onlyFor }) => !onlyFor),
  );
  const importers = await lintCovered(
    job,
    worker,
    await withSameTypes(
      job,
      worker,
      reached.filter(({ onlyFor }) => onlyFor),
    ),
  );
  const linted = [...own.linted, ...importers.linted];
  const problems = [...own.problems, ...importers.problems];
  const coversSome = async (target: Target): Promise<boolean> => {
    if (linted.some(target.reaches)) return true;
    return worker.call<boolean>(
      'coversAny',
      names.flatMap((file) => reach({ file }, [target])),
    );
  };
  for (const target of expected) {
    const isInDoubt = job.mustStart || reached.some(({ file }) => target.reaches(file));
    if (isInDoubt ? !(await coversSome(target)) : isEmpty(target)) problems.push(unmatched(target));
  }

  // Up to version 6, `--quiet` drops warnings before they are counted.
  const maxWarnings = call.quiet && installed.major < 7 ? undefined : call.maxWarnings;
  const shown = problems.filter(({ severity }) => severity === 'error' || !call.quiet || maxWarnings !== undefined);
  return { linted, problems: applySuppressions(job, call, linted, shown), maxWarnings };
}

async function lintCovered(job: LintJob, worker: ToolWorker, candidates: readonly Reached[]): Promise<LintRun> {
  const covered = await worker.call<string[]>('covered', candidates);
  const runs: LintRun[] = [];
  for (let start = 0; start < covered.length; start += BATCH_FILES) {
    job.progress(`${start} of ${covered.length} files`);
    runs.push(await worker.call<LintRun>('lint', covered.slice(start, start + BATCH_FILES), covered.every(isScript)));
  }
  return { linted: runs.flatMap(({ linted }) => linted), problems: runs.flatMap(({ problems }) => problems) };
}

async function withSameTypes({ base }: LintJob, worker: ToolWorker, importers: Reached[]): Promise<Reached[]> {
  if (importers.length <= FEW_IMPORTERS) return importers;
  const before: [file: string, text: string][] = [];
  for (const file of new Set(importers.flatMap(({ through = [] }) => through).filter(isScript))) {
    const text = await readLeniently(base, file);
    if (text !== '') before.push([file, text]);
  }
  const same = new Set(await worker.call<string[]>('declaringTheSame', before, base.id));
  return importers.map(({ through, ...importer }) => ({
    ...importer,
    hasSameTypes: through?.every((file) => same.has(file)),
  }));
}

function startOf({ kind, path }: Target): string {
  return kind === 'folder' ? path : folderOf(path.replace(/[*?{[(].*/s, ''));
}

function unmatched({ written }: Target): LintProblem {
  const hint = 'Correct the pattern in the lint script, or give it --no-error-on-unmatched-pattern.';
  return {
    rule: 'unmatched-pattern',
    severity: 'error',
    message: `"${written}" matches no file that ESLint lints.`,
    hint,
  };
}

/** ESLint 8 and 9 read either kind, and left alone may pick one that the folder does not have. */
async function configKind({ check, snapshot }: LintJob, call: EslintCall): Promise<Record<string, string>> {
  if ((check.env.ESLINT_USE_FLAT_CONFIG ?? process.env.ESLINT_USE_FLAT_CONFIG ?? call.config) !== undefined) return {};
  return (await isLegacyOnly(snapshot, check.dir)) ? { ESLINT_USE_FLAT_CONFIG: 'false' } : {};
}
