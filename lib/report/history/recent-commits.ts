import type { Repository } from '../../change/git/repository.js';
import type { RunRecord } from './schema.js';

const RECENT = 30;

export interface Commit {
  sha: string;
  subject: string;
  author: string;
  date: string;
}

export interface RecentCommits {
  total: number;
  verified: number;
  /** Only a run of some of the steps passed on these. */
  partlyVerified: number;
  neverVerified: Commit[];
}

/** The newest commits of every worktree, each matched to the runs that judged exactly its tree. */
export async function recentCommits(repository: Repository, runs: readonly RunRecord[]): Promise<RecentCommits> {
  const worktrees = (await repository.query('worktree', 'list', '--porcelain')) ?? '';
  const heads = [...worktrees.matchAll(/^HEAD (?!0+$)([0-9a-f]+)$/gm)].flatMap(([, sha]) => sha ?? []);
  const commits: RecentCommits = { total: 0, verified: 0, partlyVerified: 0, neverVerified: [] };
  if (heads.length === 0) return commits;
  const format = ['--no-show-signature', '--format=%H%x00%T%x00%P%x00%cI%x00%an%x00%s'];
  const log = (await repository.query('log', `--max-count=${RECENT}`, ...format, ...heads, '--')) ?? '';
  const rows = log.split('\n').flatMap((line) => (line ? [line.split('\0')] : []));
  const trees = new Map(rows.map(([sha, tree]) => [sha, tree]));
  const passed = runs.filter(({ exitCode }) => exitCode === 0);
  const passedWhole = passed.filter(({ whole }) => whole);

  for (const [sha = '', tree = '', parents = '', date = '', author = '', subject = ''] of rows) {
    const [parent] = parents.split(' ');
    const parentTree = parent ? (trees.get(parent) ?? (await repository.query('rev-parse', `${parent}^{tree}`))) : null;
    const isCoveredBy = (some: readonly RunRecord[]): boolean => covers(some, tree, parentTree);
    commits.total++;
    if (isCoveredBy(passedWhole)) commits.verified++;
    else if (isCoveredBy(passed)) commits.partlyVerified++;
    else commits.neverVerified.push({ sha, subject, author, date });
  }
  return commits;
}

/**
 * Whether runs lead from the parent's tree to this one: in one go, or by way of amended commits. A run on a clean
 * working tree just after the commit has the same tree, but judged none of it.
 */
function covers(runs: readonly RunRecord[], tree: string, parentTree: string | null | undefined): boolean {
  const reached = new Set([tree]);
  for (const wanted of reached) {
    for (const { baseTree, mode, head } of runs.filter((run) => run.tree === wanted)) {
      const judgedBranch = (mode === 'since' || mode === 'gate') && baseTree !== wanted;
      if (judgedBranch || baseTree === parentTree || (head === null && parentTree === null)) return true;
      reached.add(baseTree);
    }
  }
  return false;
}
