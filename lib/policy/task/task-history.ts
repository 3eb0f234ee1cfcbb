import { mergeHeads } from '../../change/git/find-base.js';
import { splitNul } from '../../change/git/run-git.js';
import type { Judgement } from '../../running/open-judgement.js';
import { ownCommitTest } from './own-commits.js';
import type { TaskRecord } from './types.js';

/** Other people's work, as the difference between two commits. */
export interface Intake {
  from: string | null;
  to: string;
}

export interface TaskHistory {
  /** The paths that the task's own commits touched. */
  committed: string[];
  /** Oldest first. */
  intakes: Intake[];
}

const OWN_PATHS = ['diff-tree', '--stdin', '-r', '-c', '-z', '--root', '--no-renames', '--no-commit-id', '--name-only'];

/** Divides the commits since the task's start into its own and the rest. */
export async function taskHistory(judgement: Judgement, { task, start }: TaskRecord): Promise<TaskHistory> {
  const { repository, head, workspace } = judgement;
  const merging = mergeHeads(repository);
  if (head === null || (head === task.startCommit && merging.length === 0)) return { committed: [], intakes: [] };

  const range = [head, ...merging, ...(task.startCommit === null ? [] : [`^${task.startCommit}`])];
  const lines = (await workspace.store.git(['rev-list', '--parents', ...range, '--'])).toString().split('\n');
  const parentsOf = new Map<string, string[]>();
  for (const [commit, ...parents] of lines.map((line) => line.split(' '))) if (commit) parentsOf.set(commit, parents);
  const isOwn = await ownCommitTest(repository, head, start);

  const intakes: Intake[] = [];
  const addMerged = async (into: string, merged: readonly string[]): Promise<void> => {
    for (const to of merged.filter((commit) => parentsOf.has(commit) && !isOwn(commit))) {
      intakes.push({ from: (await repository.query('merge-base', into, to)) ?? null, to });
    }
  };
  const line: string[] = [];
  for (let at = head; parentsOf.has(at); at = parentsOf.get(at)?.[0] ?? '') line.push(at);
  for (const commit of line.reverse()) {
    const [parent = null, ...merged] = parentsOf.get(commit) ?? [];
    const last = intakes.at(-1);
    if (isOwn(commit)) await addMerged(parent ?? commit, merged);
    else if (last?.to === parent) last.to = commit;
    else intakes.push({ from: parent, to: commit });
  }
  await addMerged(head, merging);

  const input = [...parentsOf.keys()].flatMap((commit) => (isOwn(commit) ? `${commit}\n` : [])).join('');
  return { committed: splitNul(await workspace.store.git(OWN_PATHS, { input })), intakes };
}
