import { writeAtomic } from '../../basics/write-atomic.js';
import { currentBranch } from '../../change/git/find-base.js';
import { diffTrees } from '../../change/git/read-trees.js';
import { versionsIn } from '../../change/git/tree-versions.js';
import { writeTree } from '../../change/git/write-tree.js';
import type { Judgement } from '../../running/open-judgement.js';
import { VerifyError } from '../../verify-error.js';
import { readReflog } from './own-commits.js';
import { keptFile, readTask, writeTaskRecord } from './task-store.js';
import type { DirtyFile, Task } from './types.js';

export type Criteria = Omit<Task, 'startedAt' | 'startCommit'>;

/** Opens a task in the worktree of a judgement of the working tree. */
export async function startTask(judgement: Judgement, criteria: Criteria): Promise<Task> {
  const { repository, state, head } = judgement;
  const open = readTask(state);
  if (open) {
    throw new VerifyError(
      `A task is already open in this worktree${open.title ? `: "${open.title}"` : ''}.`,
      'Finish it with `npx verify task done`. If its criteria are wrong, ask a person to run `npx verify task drop`.',
    );
  }
  const task: Task = { ...criteria, startedAt: new Date().toISOString(), startCommit: head };
  const start = {
    branch: await currentBranch(repository),
    reflogEntry: (await readReflog(repository, 'HEAD'))[0]?.text ?? null,
    dirty: await keepDirtyFiles(judgement),
  };
  writeTaskRecord(state, { version: 1, task, start });
  return task;
}

async function keepDirtyFiles({ workspace: { store }, state, tree, views }: Judgement): Promise<DirtyFile[]> {
  const { base } = views[0];
  const stagedTree = await writeTree(store, 'staged');
  const entries = [...(await diffTrees(store, base.id, tree.id)), ...(await diffTrees(store, base.id, stagedTree))];
  if (entries.length === 0) return [];
  const [working, staged] = await Promise.all([versionsIn(store, tree.id), versionsIn(store, stagedTree)]);
  const dirty: DirtyFile[] = [];
  for (const path of new Set(entries.flatMap(({ path, basePath = path }) => [path, basePath]))) {
    const file = { path, working: working.get(path) ?? '', staged: staged.get(path) ?? '' };
    const [, id] = file.working.split(' ');
    const content = id && (await store.contents.read(id))?.content;
    if (content) writeAtomic(keptFile(state, id), content, 0o600);
    dirty.push(file);
  }
  return dirty;
}
