import path from 'node:path';
import { globMatcher } from '../basics/glob-matcher.js';
import { remember } from '../basics/memo.js';
import { GitChangeSet } from '../change/git-change-set.js';
import { GitSnapshot, type SnapshotServices } from '../change/git-snapshot.js';
import { defaultBranch, mergeBase, mergeHeads } from '../change/git/find-base.js';
import { GitMemory } from '../change/git/git-memory.js';
import { diffTrees } from '../change/git/read-trees.js';
import { Repository } from '../change/git/repository.js';
import { readCommit, tooManyFiles, writeTree } from '../change/git/write-tree.js';
import type { DiffEntry } from '../change/types.js';
import { LIMITS } from '../limits.js';
import { loadPolicy, type Policy } from '../policy/config/load-config.js';
import type { Scope } from '../report/types.js';
import { VerifyError } from '../verify-error.js';
import { Inspections } from '../workspace/inspections.js';
import { Workspace } from '../workspace/workspace.js';
import { LocalState } from './state/local-state.js';
import { ResultCache } from './state/result-cache.js';
import { usesCache, type RunOptions } from './types.js';

/** The judged tree seen against one base. */
export interface View {
  base: GitSnapshot;
  changes: GitChangeSet;
}

/** What one run judges, and under which policy. Close it when done. */
export interface Judgement {
  repository: Repository;
  state: LocalState;
  cache: ResultCache;
  workspace: Workspace;
  scope: Scope;
  head: string | null;
  tree: GitSnapshot;
  /** One for each parent of a merge, HEAD first; otherwise just one. */
  views: [View, ...View[]];
  policy: Policy;
  /** Any other commit, or the empty tree. */
  snapshotOf(commit: string | null, role: string): Promise<GitSnapshot>;
  close(): Promise<void>;
}

interface Selection extends Pick<
  RunOptions,
  'cwd' | 'command' | 'staged' | 'since' | 'commit' | 'residence' | 'cache'
> {
  /** Steps will ask what tools see besides the tree, so finding out can start early. */
  needsTools?: boolean;
}

export async function openJudgement(selection: Selection): Promise<Judgement> {
  const memory = usesCache(selection) ? selection.residence?.kept('git', () => new GitMemory()) : undefined;
  const repository = await (memory ?? Repository).open(selection.cwd ?? process.cwd());
  const workspace = new Workspace(repository, selection.staged ? memory : undefined);
  try {
    return await compareTrees(repository, workspace, selection);
  } catch (error) {
    await workspace.close();
    throw error;
  }
}

/** Opens one for the time that `work` takes. */
export async function withJudgement<T>(
  selection: Selection,
  work: (judgement: Judgement) => T | Promise<T>,
): Promise<T> {
  const judgement = await openJudgement(selection);
  try {
    return await work(judgement);
  } finally {
    await judgement.close();
  }
}

async function compareTrees(repository: Repository, workspace: Workspace, selection: Selection): Promise<Judgement> {
  const { store } = workspace;
  const { commit, staged, residence } = selection;
  const state = new LocalState(repository);
  const cacheDir = path.join(state.dir, 'cache');
  // The import graph lives as long as this object does.
  const cache = residence?.kept(cacheDir, () => new ResultCache(cacheDir)) ?? new ResultCache(cacheDir);
  const lookAhead = (tree: string): string => {
    if (selection.needsTools) workspace.lookAhead();
    return tree;
  };
  const reading = commit ? store.contents.read(commit).then((found) => found?.id ?? null) : store.head();
  const writing = commit ? readCommit(store, commit) : staged ? workspace.stagedTree() : writeTree(store, 'working');
  const [treeId, head] = await Promise.all([writing.then(lookAhead), reading]);
  const copies = new Map<string, Promise<string>>();
  const checkout: SnapshotServices['checkout'] = (snapshot, name) =>
    remember(copies, name, async () => {
      const copy = await workspace.checkout(snapshot, name, head);
      await residence?.workers.review(copy, snapshot, await workspace.toolsFingerprint());
      return copy;
    });
  const services: SnapshotServices = { store, cache, checkout };
  const snapshotOf = async (commit: string | null, role: string): Promise<GitSnapshot> => {
    const id = await store.treeOf(commit);
    if (!id) throw new VerifyError(`The commit ${commit} is not in this repository.`, 'Fetch it, and run again.');
    return new GitSnapshot(id, role, services);
  };

  const tree = new GitSnapshot(treeId, 'judged', services);
  const { mode, commits } = await findBases(repository, head, selection);
  const bases = await Promise.all(
    commits.map((commit, index) => snapshotOf(commit, index === 0 ? 'base' : `base${index + 1}`)),
  );
  const [diffs, policy] = await Promise.all([
    Promise.all(bases.map(async (base) => ({ base, entries: await diffTrees(store, base.id, tree.id) }))),
    loadPolicy(tree, bases[0] ?? tree, cache),
  ]);
  workspace.carry = policy.config.carry ?? [];
  workspace.thorough = !usesCache(selection);
  workspace.inspections = residence?.kept('inspections', () => new Inspections());

  const isIgnored = globMatcher(policy.config.ignore ?? []);
  const since = async (commit: string | null): Promise<GitChangeSet> => {
    const base = await snapshotOf(commit, 'earlier');
    const entries = await diffTrees(store, base.id, tree.id);
    return new GitChangeSet({ store, tree, base, entries, isIgnored, since, otherParents: () => [] });
  };
  const differsFromAll = differingFromAll(diffs.map(({ entries }) => entries));
  const views: View[] = diffs.map(({ base, entries }, index) => {
    if (entries.length > LIMITS.changedFiles) throw tooManyFiles(entries.length);
    const otherParents = (): GitChangeSet[] => views.filter((_, at) => at !== index).map(({ changes }) => changes);
    const comparison = { store, tree, base, entries: entries.filter(differsFromAll), isIgnored, since, otherParents };
    return { base, changes: new GitChangeSet(comparison) };
  });

  const scope = { mode, base: commits[0] ?? null, files: views[0]?.changes.files.length ?? 0, tree: tree.id };
  const close = async (): Promise<void> => {
    cache.trim();
    await workspace.close();
  };
  const parts = { repository, state, cache, workspace, scope, head, tree, policy, snapshotOf, close };
  return { ...parts, views: views as Judgement['views'] };
}

async function findBases(
  repository: Repository,
  head: string | null,
  { command, staged, since, commit }: Selection,
): Promise<{ mode: Scope['mode']; commits: (string | null)[] }> {
  if (commit)
    return { mode: 'since', commits: [(since !== '' && (await repository.commit(since ?? `${commit}^`))) || null] };
  if (command !== 'gate' && since === undefined) {
    return { mode: staged ? 'staged' : 'working', commits: [head, ...mergeHeads(repository)] };
  }
  const mode = command === 'gate' ? 'gate' : 'since';
  if (head === null && since === undefined) return { mode, commits: [null] };
  return { mode, commits: [await mergeBase(repository, since ?? (await defaultBranch(repository)))] };
}

/** A merge is judged only on the files that it takes from no parent as they are. */
function differingFromAll(diffs: readonly DiffEntry[][]): (entry: DiffEntry) => boolean {
  if (diffs.length === 1) return () => true;
  const touched = diffs.map((entries) => new Set(entries.flatMap(({ path, basePath }) => [path, basePath])));
  return (entry) => touched.every((paths) => paths.has(entry.path));
}
