import fs from 'node:fs';
import path from 'node:path';
import { VerifyError } from '../../verify-error.js';
import type { Repository } from './repository.js';

const USUAL_BRANCHES = ['main', 'master', 'trunk', 'develop'];
const FETCH_HISTORY = 'Run `git fetch --unshallow` (in GitHub Actions, set `fetch-depth: 0`)';

/** The commits being merged into HEAD, if any. */
export function mergeHeads(repository: Repository): string[] {
  const file = path.join(repository.gitDir, 'MERGE_HEAD');
  if (fs.existsSync(file)) return fs.readFileSync(file, 'utf8').split(/\s+/).filter(Boolean);
  // pre-merge-commit runs before MERGE_HEAD is written, but `git merge` exports GITHEAD_<id> for each head.
  if (!process.env.GIT_REFLOG_ACTION?.match(/^(?:merge|pull)/)) return [];
  return Object.keys(process.env).flatMap((name) => /^GITHEAD_([0-9a-f]{40,64})$/.exec(name)?.[1] ?? []);
}

export async function mergeBase(repository: Repository, ref: string): Promise<string> {
  // A fresh clone has most branches only under origin/.
  const commit = (await repository.commit(ref)) ?? (await repository.commit(`refs/remotes/origin/${ref}`));
  if (!commit) throw new VerifyError(`"${ref}" is not a commit in this repository.`, await howToFetch(repository, ref));
  // During a merge, the working tree already holds what the other parents bring.
  const base = await repository.query('merge-base', commit, 'HEAD', ...mergeHeads(repository));
  if (base) return base;
  if (await isShallow(repository)) {
    throw new VerifyError(`This shallow clone lacks the merge base with "${ref}".`, `${FETCH_HISTORY}.`);
  }
  const hint = 'Pass --since a branch that this one grew from, or fetch the history that they share.';
  throw new VerifyError(`HEAD has no merge base with "${ref}".`, hint);
}

async function howToFetch(repository: Repository, ref: string): Promise<string> {
  const branch = ref.replace(/^origin\//, '');
  const isName = /^[^\s~^:@]+$/.test(ref) && !/^[0-9a-f]{7,}$/.test(ref);
  const fetch = isName ? `, or fetch it: \`git fetch origin ${branch}:refs/remotes/origin/${branch}\`` : '';
  const deepen = (await isShallow(repository)) ? ` This clone is shallow. ${FETCH_HISTORY}.` : '';
  return `Check the name${fetch}.${deepen}`;
}

export async function defaultBranch(repository: Repository): Promise<string> {
  const target = process.env.GITHUB_BASE_REF || process.env.CI_MERGE_REQUEST_TARGET_BRANCH_NAME;
  if (target && (await repository.commit(`origin/${target}`))) return `origin/${target}`;

  const remoteHead = await repository.query('symbolic-ref', '--quiet', '--short', 'refs/remotes/origin/HEAD');
  // A clone of one branch may call that branch the default, which would leave nothing to judge.
  const isUnusual = remoteHead !== undefined && !USUAL_BRANCHES.some((name) => remoteHead === `origin/${name}`);
  const doubtful = isUnusual && (await isCheckedOut(repository, remoteHead));
  const shallow = await isShallow(repository);
  const candidates = [
    doubtful ? undefined : remoteHead,
    ...USUAL_BRANCHES.flatMap((name) => [`origin/${name}`, name]),
    await repository.query('config', 'init.defaultBranch'),
    shallow ? undefined : remoteHead,
  ];
  for (const name of candidates) if (name && (await repository.commit(name))) return name;

  const fetch = shallow ? `${FETCH_HISTORY}, fetch the default branch` : 'Fetch the default branch';
  const hint = `${fetch} (\`git fetch origin main:refs/remotes/origin/main\`), or name one with --since REF.`;
  throw new VerifyError('The default branch was not found, so there is no base to judge against.', hint);
}

/** Null on a detached HEAD. */
export async function currentBranch(repository: Repository): Promise<string | null> {
  return (await repository.query('symbolic-ref', '--quiet', '--short', 'HEAD')) ?? null;
}

async function isCheckedOut(repository: Repository, remoteBranch: string): Promise<boolean> {
  const current = await currentBranch(repository);
  if (current !== null) return remoteBranch === `origin/${current}`;
  return (await repository.commit(remoteBranch)) === (await repository.commit('HEAD'));
}

async function isShallow(repository: Repository): Promise<boolean> {
  return (await repository.query('rev-parse', '--is-shallow-repository')) === 'true';
}
