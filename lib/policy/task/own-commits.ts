import { currentBranch, defaultBranch } from '../../change/git/find-base.js';
import type { Repository } from '../../change/git/repository.js';
import type { TaskStart } from './types.js';

export interface ReflogEntry {
  commit: string;
  action: string;
  /** The whole entry, with its time. */
  text: string;
}

/** Reflog actions that move to a commit that exists already. Every other one makes a commit. */
const ARRIVAL =
  /^(?:checkout|reset|branch|clone|fetch)\b|^(?:rebase|pull)[^:]*\((?:start|finish|abort|reset)\):|^(?:merge|pull|rebase)[^:]*: fast-forward/i;

/** Newest first; empty if there is no reflog. */
export async function readReflog(repository: Repository, ref: string): Promise<ReflogEntry[]> {
  const format = ['--no-show-signature', '--date=unix', '--format=%H %gd %gs'];
  const log = await repository.query('log', '--walk-reflogs', ...format, ref, '--');
  return (log ? log.split('\n') : []).map((text) => {
    const [commit = '', , ...action] = text.split(' ');
    return { commit, action: action.join(' '), text };
  });
}

/**
 * Tells the commits made in this worktree during the task from those that a pull, merge or rebase brought in. Where
 * the reflog does not cover the task, every commit is the task's.
 */
export async function ownCommitTest(
  repository: Repository,
  head: string | null,
  start: TaskStart,
): Promise<(commit: string) => boolean> {
  const reflog = await readReflog(repository, 'HEAD');
  const startAt = reflog.findLastIndex(({ text }) => text === start.reflogEntry);
  if (startAt === -1 || reflog[0]?.commit !== head) return () => true;
  const own = new Set(madeIn(reflog.slice(0, startAt)));
  // A visit to the default branch, to commit something else there, is not part of the task.
  const main = (await defaultBranch(repository).catch(() => undefined))?.replace(/^origin\//, '');
  if (main !== undefined && main !== start.branch && main !== (await currentBranch(repository))) {
    for (const commit of madeIn(await readReflog(repository, `refs/heads/${main}`))) own.delete(commit);
  }
  return (commit) => own.has(commit);
}

function madeIn(entries: readonly ReflogEntry[]): string[] {
  return entries.filter(({ action }) => !ARRIVAL.test(action)).map(({ commit }) => commit);
}
