import fs from 'node:fs';
import path from 'node:path';
import { VerifyError } from '../../verify-error.js';
import { withoutGitVariables } from './git-env.js';
import { GitError, runGit, type GitOptions } from './run-git.js';

/** Where a repository's parts are. All paths are absolute. */
export class Repository {
  private constructor(
    readonly root: string,
    readonly gitDir: string,
    /** The git directory that linked worktrees share. */
    readonly commonDir: string,
    /** In a hook, the index of the commit being made. */
    readonly indexFile: string,
    readonly objectsDir: string,
    readonly stateDir: string,
  ) {}

  static async open(cwd: string): Promise<Repository> {
    if (!fs.existsSync(cwd)) throw new VerifyError(`There is no folder ${cwd}.`, 'Name one inside a git repository.');
    const { GIT_DIR, ...discovering } = process.env;
    // With GIT_DIR alone, git takes any folder for the root; that misleads a hook that has changed folder.
    const attempts = GIT_DIR && !discovering.GIT_WORK_TREE ? [discovering, process.env] : [process.env];
    let failure = '';
    for (const env of attempts) {
      try {
        return await Repository.locate(cwd, env);
      } catch (error) {
        if (!(error instanceof GitError)) throw error;
        failure = error.stderr;
      }
    }
    if (/not a git repository|must be run in a work tree/.test(failure)) {
      const hint = 'Run verify inside a git repository, or create one with `git init`.';
      throw new VerifyError(`Not a git repository: ${cwd}`, hint);
    }
    throw new GitError(['rev-parse'], failure);
  }

  private static async locate(cwd: string, env: NodeJS.ProcessEnv): Promise<Repository> {
    const gitPaths = ['index', 'objects', 'verify'].flatMap((name) => ['--git-path', name]);
    const args = ['rev-parse', '--path-format=absolute', '--show-toplevel', '--git-dir', '--git-common-dir'];
    const lines = (await runGit([...args, ...gitPaths], { cwd, env })).toString().trimEnd().split('\n');
    // An older git echoes the option that it does not know.
    if (lines[0]?.startsWith('--')) throw new VerifyError('This git is too old.', 'Install git 2.31 or later.');
    const paths = lines.map((line) => path.resolve(line)) as [string, string, string, string, string, string];
    return new Repository(...paths);
  }

  /** Options for a git command on this repository, wherever the process was started. */
  options(env: NodeJS.ProcessEnv = {}): GitOptions {
    const location = { GIT_DIR: this.gitDir, GIT_WORK_TREE: this.root, GIT_INDEX_FILE: this.indexFile };
    return { cwd: this.root, env: { ...withoutGitVariables(process.env), ...location, ...env } };
  }

  /** The trimmed output of a command, or undefined if it fails. */
  async query(...args: string[]): Promise<string | undefined> {
    try {
      return (await runGit(args, this.options())).toString().trim();
    } catch (error) {
      if (error instanceof GitError) return undefined;
      throw error;
    }
  }

  /** The id of the commit that a revision names. */
  commit(revision: string): Promise<string | undefined> {
    return this.query('rev-parse', '--quiet', '--verify', '--end-of-options', `${revision}^{commit}`);
  }
}
