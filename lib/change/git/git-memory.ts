import fs from 'node:fs';
import path from 'node:path';
import { stampOf } from '../../basics/stamp-of.js';
import type { ObjectStore } from './object-store.js';
import { Repository } from './repository.js';
import { indexStampOf } from './write-tree.js';

/**
 * What the daemon keeps of git's answers, each for as long as the files behind it are untouched. A run that finds its
 * results in the cache does little else than start git.
 */
export class GitMemory {
  private located: { repository: Repository; key: string } | undefined;
  private staged: ObjectStore | undefined;
  private scratchStamp = '';

  async open(cwd: string): Promise<Repository> {
    if (!this.located || this.located.key !== locationKey(cwd, this.located.repository)) {
      const repository = await Repository.open(cwd);
      this.located = { repository, key: locationKey(cwd, repository) };
    }
    return this.located.repository;
  }

  /** The store has just written the tree of what is staged. */
  keep(store: ObjectStore): void {
    this.staged = fs.existsSync(store.indexFile) ? store : undefined;
    this.scratchStamp = stampOf(store.indexFile);
  }

  /** The store whose tree is still what is staged, if no run has written in its scratch folder since. */
  recall(repository: Repository, scratchDir: string): ObjectStore | undefined {
    const { staged } = this;
    const isSame = staged?.repository === repository && staged.scratchDir === scratchDir;
    const isUntouched =
      isSame && stampOf(staged.indexFile) === this.scratchStamp && indexStampOf(repository) === staged.indexStamp;
    return isUntouched ? staged : undefined;
  }
}

/** All that tells git where a repository's parts are. */
function locationKey(cwd: string, { root, gitDir, commonDir }: Repository): string {
  const settings = [path.join(commonDir, 'config'), path.join(gitDir, 'config.worktree')];
  // In a linked worktree, .git is a file that names the git directory.
  const pointer = path.join(root, '.git');
  const variables = Object.entries(process.env).filter(([name]) => name.startsWith('GIT_'));
  return JSON.stringify([cwd, variables, [...settings, ...(pointer === gitDir ? [] : [pointer])].map(stampOf)]);
}
