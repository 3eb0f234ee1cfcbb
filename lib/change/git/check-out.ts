import fs from 'node:fs';
import path from 'node:path';
import { withoutGitVariables } from './git-env.js';
import { isolatedSettings, type ObjectStore } from './object-store.js';
import { listTree, type TreeListing } from './read-trees.js';
import { GitError, runGit, splitNul, type GitOptions } from './run-git.js';

const FULL_COPY = ['core.sparseCheckout', 'index.sparse', 'core.fsmonitor', 'core.untrackedCache', 'core.ignoreStat']
  .flatMap((setting) => ['-c', `${setting}=false`])
  .concat('-c', 'core.checkStat=default', '-c', 'core.trustctime=true');

type Git = (args: readonly string[], options: GitOptions) => Promise<Buffer>;

/**
 * Makes `dir` hold a tree, through the repository's own filters and line endings. Only files that differ, or that a
 * tool has touched, are written. Returns the paths in `dir` that the tree lacks.
 */
export function checkOutTree(store: ObjectStore, tree: string, dir: string, indexFile: string): Promise<string[]> {
  return readTree((args, options) => store.git(args, options), tree, dir, indexFile, {});
}

/** The same for a submodule's commit, read from the submodule's checkout at `source`, which may have submodules too. */
export async function checkOutSubmodule(
  source: string,
  commit: string,
  dir: string,
  indexFile: string,
): Promise<{ strays: string[]; nested: TreeListing['submodules'] }> {
  const env = withoutGitVariables(process.env);
  const gitDir = (await runGit(['rev-parse', '--absolute-git-dir'], { cwd: source, env })).toString().trim();
  const git: Git = (args, options) => runGit([...isolatedSettings(path.dirname(indexFile)), ...args], options);
  const strays = await readTree(git, commit, dir, indexFile, { ...env, GIT_DIR: gitDir });
  if (!fs.existsSync(path.join(dir, '.gitmodules'))) return { strays, nested: new Map() };
  const { submodules } = await listTree({ git: (args) => git(args, { cwd: source, env }) }, commit);
  return { strays, nested: submodules };
}

async function readTree(
  git: Git,
  tree: string,
  dir: string,
  indexFile: string,
  env: NodeJS.ProcessEnv,
): Promise<string[]> {
  const options = { cwd: dir, env: { ...env, GIT_WORK_TREE: dir, GIT_INDEX_FILE: indexFile } };
  const update = (): Promise<Buffer> => {
    fs.mkdirSync(dir, { recursive: true, mode: 0o700 });
    // The caller holds the copy's lock, so this one was left by a killed run.
    fs.rmSync(`${indexFile}.lock`, { force: true });
    return git([...FULL_COPY, 'read-tree', '--reset', '-u', '--no-recurse-submodules', tree], options);
  };
  await update().catch((error: unknown) => {
    if (!(error instanceof GitError)) throw error;
    for (const damaged of [dir, indexFile]) fs.rmSync(damaged, { recursive: true, force: true });
    return update();
  });
  return splitNul(await git([...FULL_COPY, 'ls-files', '-z', '--others', '--directory'], options));
}
