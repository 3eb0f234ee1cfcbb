import fs from 'node:fs';
import path from 'node:path';
import type { ObjectStore } from '../../change/git/object-store.js';
import { GitError } from '../../change/git/run-git.js';
import { storeBlob, treeWith, versionsIn, type Versions } from '../../change/git/tree-versions.js';
import type { ChangeSet } from '../../change/types.js';
import type { Judgement } from '../../running/open-judgement.js';
import { VerifyError } from '../../verify-error.js';
import { taskHistory } from './task-history.js';
import { keptFile, readTaskRecord } from './task-store.js';
import type { DirtyFile } from './types.js';

/**
 * The open task's own work, committed or not: the judged tree against how it would be without the task. That is the
 * working tree at the start, plus what has since come in from elsewhere.
 */
export async function taskChanges(judgement: Judgement): Promise<ChangeSet | undefined> {
  const record = readTaskRecord(judgement.state);
  if (!record) return undefined;
  const { tree, head, workspace, views } = judgement;
  const { store } = workspace;
  const { startCommit } = record.task;
  if (!(await store.treeOf(startCommit))) {
    const message = `The commit where the task started, ${startCommit}, is no longer in this repository.`;
    throw new VerifyError(message, 'Ask a person to run `npx verify task drop`, and start the task again.');
  }
  const { committed, intakes } = await taskHistory(judgement, record);
  if (head === startCommit && intakes.length + record.start.dirty.length === 0) {
    return views[0].changes.since(startCommit);
  }

  const [now, atHead, atStart] = await Promise.all([
    versionsIn(store, tree.id),
    versionsIn(store, head),
    versionsIn(store, startCommit),
  ]);
  const uncommitted = [...now.keys(), ...atHead.keys()].filter((file) => now.get(file) !== atHead.get(file));
  const before: Versions = new Map([...committed, ...uncommitted].map((file) => [file, atStart.get(file) ?? '']));
  for (const dirty of record.start.dirty.filter((file) => before.has(file.path))) {
    const version = await dirtyVersion(dirty, now.get(dirty.path) ?? '', judgement);
    if (version !== undefined) before.set(dirty.path, version);
  }
  for (const intake of intakes) {
    const [from, to] = await Promise.all([versionsIn(store, intake.from), versionsIn(store, intake.to)]);
    for (const [file, version] of before) {
      before.set(file, await mergeVersions(store, version, from.get(file) ?? '', to.get(file) ?? ''));
    }
  }
  return views[0].changes.since(await treeWith(store, tree.id, before));
}

/** Undefined if its content could not be kept, in which case it counts from the start commit. */
async function dirtyVersion(dirty: DirtyFile, current: string, judgement: Judgement): Promise<string | undefined> {
  if (current === dirty.working || (current === dirty.staged && current !== '')) return current;
  const [mode, id] = dirty.working.split(' ');
  if (!id) return '';
  const kept = keptFile(judgement.state, id);
  if (!fs.existsSync(kept)) return undefined;
  return `${mode} ${await storeBlob(judgement.workspace.store, fs.readFileSync(kept))}`;
}

/** `ours` with the edit from `base` to `theirs`, which wins any conflict. */
async function mergeVersions(store: ObjectStore, ours: string, base: string, theirs: string): Promise<string> {
  if (base === theirs) return ours;
  if (ours === base || ![ours, base, theirs].every((version) => version.startsWith('100'))) return theirs;
  const files: string[] = [];
  for (const version of [ours, base, theirs]) {
    const content = (await store.contents.read(version.split(' ')[1] ?? ''))?.content;
    if (!content) return theirs;
    const file = path.join(path.dirname(store.indexFile), `task-merge-${files.length}`);
    fs.writeFileSync(file, content);
    files.push(file);
  }
  try {
    const merged = await store.git(['merge-file', '--stdout', '--theirs', ...files]);
    return `${theirs.split(' ')[0]} ${await storeBlob(store, merged)}`;
  } catch (error) {
    if (error instanceof GitError && error.stderr.includes('binary')) return theirs;
    throw error;
  }
}
