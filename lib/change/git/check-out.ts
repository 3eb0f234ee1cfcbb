import fs from 'node:fs';
import path from 'node:path';
import { isWithin, joinPath } from '../../basics/repository-paths.js';
import { withoutGitVariables } from './git-env.js';
import { isolatedSettings, type ObjectStore } from './object-store.js';
import { listTree, type TreeListing } from './read-trees.js';
import { GitError, runGit, splitNul, type GitOptions } from './run-git.js';

const FULL_COPY = ['core.sparseCheckout', 'index.sparse', 'core.fsmonitor', 'core.untrackedCache', 'core.ignoreStat']
  .flatMap((setting) => ['-c', `${setting}=false`])
  .concat('-c', 'core.checkStat=default', '-c', 'core.trustctime=true');

/** ":100644 100755 <id> <id> M", of a regular file that is added or edited. */
const PLAIN_CHANGE = /^:(?:000000|100\d+) (100\d+) \w+ (\w+) [AM]$/;

/** A copy with the index that describes it. */
export interface CheckOut {
  dir: string;
  indexFile: string;
}

type Git = (args: readonly string[], options: GitOptions) => Promise<Buffer>;

/**
 * Makes `dir` hold a tree, through the repository's own filters and line endings. Only files that differ, or that a
 * tool has touched, are written. Returns the paths in `dir` that the tree lacks.
 */
export function checkOutTree(store: ObjectStore, tree: string, dir: string, indexFile: string): Promise<string[]> {
  return readTree((args, options) => store.git(args, options), tree, { dir, indexFile }, {}, store.repository.root);
}

/**
 * The same for a copy in which no tracked file has been touched, without a look at each. Returns false, having done
 * nothing that `checkOutTree` would not mend, unless the tree only adds and edits regular files, clear of `strays`.
 */
export async function patchTree(
  store: ObjectStore,
  tree: string,
  { dir, indexFile }: CheckOut,
  strays: readonly string[],
): Promise<boolean> {
  const options = { cwd: dir, env: { GIT_WORK_TREE: dir, GIT_INDEX_FILE: indexFile } };
  const git = (args: readonly string[], lines: readonly string[] = []): Promise<Buffer> =>
    store.git([...FULL_COPY, ...args], {
      ...options,
      input: Buffer.from(lines.map((line) => `${line}\0`).join(''), 'latin1'),
    });
  try {
    const fields = splitNul(
      await git([
        'diff-index',
        '--cached',
        '-R',
        '-z',
        '--raw',
        '--no-abbrev',
        '--no-renames',
        '--ignore-submodules=none',
        tree,
      ]),
      'latin1',
    );
    const files = fields.filter((_, at) => at % 2 === 1);
    const entries = files.flatMap((file, at) => {
      const [, mode, id] = PLAIN_CHANGE.exec(fields[2 * at] ?? '') ?? [];
      const name = Buffer.from(file, 'latin1').toString();
      const isInTheWay = (stray: string): boolean => isWithin(joinPath(stray), name) || isWithin(name, stray);
      return mode === undefined || name.endsWith('.gitattributes') || strays.some(isInTheWay)
        ? []
        : `${mode} ${id}\t${file}`;
    });
    if (entries.length < files.length) return false;
    if (files.length === 0) return true;
    await git(['update-index', '--add', '-z', '--index-info'], entries);
    await git(['checkout-index', '--force', '--index', '-z', '--stdin'], files);
    return true;
  } catch {
    return false;
  }
}

/** The paths in a copy that its index lacks; undefined if a file that it has was touched. It needs no objects. */
export async function straysIfIntact({ dir, indexFile }: CheckOut): Promise<string[] | undefined> {
  const env = {
    ...withoutGitVariables(process.env),
    GIT_DIR: path.join(dir, '.git'),
    GIT_WORK_TREE: dir,
    GIT_INDEX_FILE: indexFile,
  };
  const args = [...FULL_COPY, 'ls-files', '-z', '-t', '--modified', '--others', '--directory'];
  // "? <path>" for a stray and "C <path>" for a changed file.
  const entries = await runGit(args, { cwd: dir, env }).then(splitNul, () => undefined);
  return entries?.every((entry) => entry.startsWith('? ')) ? entries.map((entry) => entry.slice(2)) : undefined;
}

/** Like `checkOutTree` for a submodule's commit, read from the submodule's checkout at `source`, which may have submodules too. */
export async function checkOutSubmodule(
  source: string,
  commit: string,
  dir: string,
  indexFile: string,
): Promise<{ strays: string[]; nested: TreeListing['submodules'] }> {
  const env = withoutGitVariables(process.env);
  const gitDir = (await runGit(['rev-parse', '--absolute-git-dir'], { cwd: source, env })).toString().trim();
  const git: Git = (args, options) => runGit([...isolatedSettings(path.dirname(indexFile)), ...args], options);
  const strays = await readTree(git, commit, { dir, indexFile }, { ...env, GIT_DIR: gitDir }, source);
  if (!fs.existsSync(path.join(dir, '.gitmodules'))) return { strays, nested: new Map() };
  const { submodules } = await listTree({ git: (args) => git(args, { cwd: source, env }) }, commit);
  return { strays, nested: submodules };
}

async function readTree(
  git: Git,
  tree: string,
  { dir, indexFile }: CheckOut,
  env: NodeJS.ProcessEnv,
  source: string,
): Promise<string[]> {
  const options = { cwd: dir, env: { ...env, GIT_WORK_TREE: dir, GIT_INDEX_FILE: indexFile } };
  const update = (): Promise<Buffer> => {
    fs.mkdirSync(dir, { recursive: true, mode: 0o700 });
    // The caller holds the copy's lock, so this one was left by a killed run.
    fs.rmSync(`${indexFile}.lock`, { force: true });
    return git([...FULL_COPY, 'read-tree', '--reset', '-u', '--no-recurse-submodules', tree], options);
  };
  await update().catch(async (error: unknown) => {
    if (!(error instanceof GitError)) throw error;
    for (const damaged of [dir, indexFile]) fs.rmSync(damaged, { recursive: true, force: true });
    if (/unable to read|could not fetch/.test(error.stderr)) {
      fs.mkdirSync(dir, { recursive: true, mode: 0o700 });
      await skipAbsent((args, input) => git([...FULL_COPY, ...args], { ...options, input }), tree, source);
    }
    return update();
  });
  return splitNul(await git([...FULL_COPY, 'ls-files', '-z', '--others', '--directory'], options));
}

/** A sparse checkout may lack the content of files that it leaves out. The copy then does without them too. */
async function skipAbsent(
  git: (args: string[], input?: string) => Promise<Buffer>,
  tree: string,
  source: string,
): Promise<void> {
  await git(['read-tree', tree]);
  const objects = (await git(['rev-list', '--objects', '--missing=print', tree])).toString();
  const absent = new Set(objects.match(/(?<=^\?)\w+/gm));
  const { files } = await listTree({ git: (args) => git([...args]) }, tree);
  const skipped = [...files].filter(([file, blob]) => absent.has(blob) && !fs.existsSync(path.join(source, file)));
  await git(['update-index', '--skip-worktree', '-z', '--stdin'], skipped.map(([file]) => `${file}\0`).join(''));
}
