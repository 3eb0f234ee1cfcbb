import path from 'node:path';
import { globMatcher } from '../../basics/glob-matcher.js';
import { groupBy } from '../../basics/group-by.js';
import { isWithin } from '../../basics/repository-paths.js';
import { workerFile } from '../../basics/worker-file.js';
import type { Snapshot } from '../../change/types.js';
import { requireInstalled } from '../../project/installed-package.js';
import { isUninstalledAside } from '../../project/uninstalled-aside.js';
import { isScript } from '../../source/file-kind.js';
import type { StepContext } from '../../step-context.js';
import { VerifyError } from '../../verify-error.js';
import { missingFileHint } from '../../workspace/missing-file-hint.js';
import type { LintRoot, LintSetup } from './detect.js';
import type { LintCall } from './lint-script.js';
import type { Candidate, LintOutcome, LintRequest } from './protocol.js';

/** What ESLint or a plugin of it can read. Other files are not worth starting it for. */
const LINTABLE = /\.(?:[cm]?[jt]sx?|vue|svelte|astro|g[jt]s|json[c5]?|ya?ml|toml|css|html?|mdx?|graphql|gql)$/;

interface Job {
  root: LintRoot;
  call: LintCall;
  candidates: Candidate[];
}

export function isLintable(file: string): boolean {
  return LINTABLE.test(file);
}

/** Lints files of one tree, each with its own package's ESLint. The roots in `mustLoad` are started in any case. */
export async function lintTree(
  context: StepContext,
  snapshot: Snapshot,
  setup: LintSetup,
  candidates: readonly Candidate[],
  mustLoad: readonly LintRoot[] = [],
): Promise<LintOutcome & { notes: string[] }> {
  const byRoot = groupBy(candidates, ({ file }) => setup.rootOf(file));
  const jobs = setup.roots.flatMap((root) => {
    const all = jobsOf(root, byRoot.get(root) ?? []);
    return all.filter((job, index) => job.candidates.length > 0 || (index === 0 && mustLoad.includes(root)));
  });
  const notes = new Set<string>();
  const attempt = (job: Job): Promise<LintOutcome> =>
    runJob(context, snapshot, job).catch(async (error: unknown) => {
      if (context.signal.aborted || !(await isUninstalledAside(context, job.root.dir))) throw error;
      notes.add(`${job.root.dir} is left out: it is not installed.`);
      return { linted: [], problems: [] };
    });
  const outcomes = await Promise.all(jobs.map(attempt));
  return {
    linted: outcomes.flatMap(({ linted }) => linted),
    problems: outcomes.flatMap(({ problems }) => problems),
    notes: [...notes],
  };
}

/** Each file goes to one call of the lint scripts: the first that is meant for it, or else the first that reaches it. */
function jobsOf(root: LintRoot, candidates: readonly Candidate[]): Job[] {
  const jobs = root.calls.map((call) => ({ root, call, candidates: [] as Candidate[], ...targetsOf(root, call) }));
  for (const candidate of candidates) {
    const { file } = candidate;
    const isListed = ({ call }: Job): boolean | undefined => call.extensions?.some((ending) => file.endsWith(ending));
    const reaching = jobs.filter((job) => (isListed(job) || isLintable(file)) && (job.names(file) || job.holds(file)));
    const chosen = reaching.find((job) => job.names(file) || isListed(job) !== false) ?? reaching[0];
    chosen?.candidates.push({ ...candidate, isNamed: chosen.names(file) });
  }
  return jobs;
}

/** Whether a call names a file, by path or glob, and whether one of its folders holds it. */
function targetsOf(root: LintRoot, call: LintCall): Record<'names' | 'holds', (file: string) => boolean> {
  const targets = (call.targets ?? ['.']).map((target) => path.posix.join(root.dir, target).replace(/^\.\/?$|\/$/, ''));
  const matchesGlob = globMatcher(targets.filter((target) => /[*?{]/.test(target)));
  return {
    names: (file) => targets.includes(file) || matchesGlob(file),
    holds: (file) => targets.some((target) => isWithin(target, file)),
  };
}

async function runJob(context: StepContext, snapshot: Snapshot, job: Job): Promise<LintOutcome> {
  const { root, call, candidates } = job;
  const copy = await snapshot.checkout();
  const cwd = path.join(copy, root.dir);
  const eslint = requireInstalled('eslint', cwd, root.dir);
  const request: LintRequest = {
    copy,
    eslintDir: eslint.dir,
    flat: usesFlatConfig(job, eslint.major),
    call,
    candidates,
  };
  const env = {
    // Spares typescript-eslint its watch mode, as ESLint's own command line does. Other languages need that mode.
    TSESTREE_SINGLE_RUN: String(candidates.every(({ file }) => isScript(file))),
    ...call.env,
  };
  return context.withCore(async () => {
    context.progress(root.dir || `${candidates.length} files`);
    const worker = context.startWorker(workerFile('eslint'), { cwd, env });
    try {
      return await worker.call<LintOutcome>('lint', request);
    } catch (error) {
      if (error instanceof VerifyError || context.signal.aborted) throw error;
      const { message } = error as Error;
      const where = root.dir ? ` in ${root.dir}` : '';
      const hint = `Run \`npx eslint\`${where} to see the whole error; repair its configuration or install what it needs.`;
      throw new VerifyError(`ESLint failed${where}: ${message}`, (await missingFileHint(context, message)) ?? hint);
    } finally {
      worker.kill();
    }
  });
}

function usesFlatConfig({ root, call }: Job, major: number): boolean {
  const asked = call.env?.ESLINT_USE_FLAT_CONFIG ?? process.env.ESLINT_USE_FLAT_CONFIG;
  if (asked !== undefined && major < 10) return asked !== 'false';
  if (call.config)
    return /eslint\.config/.test(call.config) || (major >= 9 && !/eslintrc|\.(?:json|ya?ml)$/.test(call.config));
  if (root.flatConfig === undefined || root.legacyConfig === undefined) return root.flatConfig !== undefined;
  // With both kinds, a package that still has ESLint 8 keeps to its own, nearer file.
  return major >= 9 || path.posix.dirname(root.flatConfig).length >= path.posix.dirname(root.legacyConfig).length;
}
