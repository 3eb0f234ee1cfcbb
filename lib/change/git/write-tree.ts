import fs from 'node:fs';
import path from 'node:path';
import { lstat } from '../../basics/file-system.js';
import { remember } from '../../basics/memo.js';
import { stampOf } from '../../basics/stamp-of.js';
import { inMib, LIMITS } from '../../limits.js';
import { VerifyError } from '../../verify-error.js';
import type { ObjectStore } from './object-store.js';
import { withoutOwnOutput } from './own-output.js';
import type { Repository } from './repository.js';
import { GitError, splitNul } from './run-git.js';

const CHECKSUM_BYTES = 20;

/** The id of the tree that `git commit` would record now, or that it would after `git add -A`. */
export async function writeTree(store: ObjectStore, source: 'staged' | 'working'): Promise<string> {
  store.indexStamp = indexStampOf(store.repository);
  copyIndex(store.repository.indexFile, store.indexFile);
  if (source === 'working') await addWorkingTree(store);
  try {
    return await writeIndex(store);
  } catch (error) {
    if (!(error instanceof GitError) || !error.stderr.includes('unmerged')) throw error;
    const entries = splitNul(await store.git(['ls-files', '-z', '--unmerged']), 'latin1');
    const unmerged = entries.map((entry) => entry.slice(entry.indexOf('\t') + 1));
    if (source === 'staged') {
      const first = Buffer.from(unmerged[0] ?? '', 'latin1').toString();
      throw new VerifyError(`${first} has an unresolved conflict.`, 'Resolve it, `git add` it, and run again.');
    }
    await updateIndex(store, unmerged);
    return writeIndex(store);
  }
}

/** Git reads the index again after its hook, so what is staged meanwhile would be committed unverified. */
export async function refuseIfIndexChanged(store: ObjectStore): Promise<void> {
  const { repository, judgedTree, indexStamp } = store;
  // `git status` rewrites the index too, without changing what is staged.
  if (indexStampOf(repository) === indexStamp || (await writeTree(store, 'staged')) === judgedTree) return;
  const hint = 'Run again once nothing else is staging files. In a hook, let verify run last, after any formatter.';
  throw new VerifyError('What is staged changed while it was being verified.', hint);
}

/** An index ends in its checksum, which tells two versions apart where the file system's clock is too coarse to. */
export function indexStampOf({ indexFile }: Repository): string {
  if (!fs.existsSync(indexFile)) return 'missing';
  const checksum = Buffer.alloc(CHECKSUM_BYTES);
  const index = fs.openSync(indexFile, 'r');
  fs.readSync(index, checksum, { position: Math.max(fs.fstatSync(index).size - CHECKSUM_BYTES, 0) });
  fs.closeSync(index);
  return `${stampOf(indexFile)}:${checksum.toString('hex')}`;
}

/** The tree of a commit, which becomes the scratch index. */
export async function readCommit(store: ObjectStore, commit: string): Promise<string> {
  await store.git(['read-tree', commit]);
  return writeIndex(store);
}

async function writeIndex(store: ObjectStore): Promise<string> {
  store.judgedTree = (await store.git(['write-tree'])).toString().trim();
  return store.judgedTree;
}

export function copyIndex(from: string, to: string): void {
  const stats = fs.statSync(from, { throwIfNoEntry: false });
  if (!stats) return;
  fs.copyFileSync(from, to);
  // Git re-reads only files as new as the index. A copy dated now would hide an edit made just after the original was written.
  const written = Math.floor(stats.mtimeMs / 1000);
  fs.utimesSync(to, written, written);
}

async function addWorkingTree(store: ObjectStore): Promise<void> {
  const args = ['ls-files', '-z', '--modified', '--others', '--exclude-standard', '--exclude=node_modules'];
  // latin1 carries any bytes back to git unchanged. A trailing slash marks a nested repository or worktree.
  const files = [...new Set(splitNul(await store.git(args), 'latin1'))].filter((file) => !file.endsWith('/'));
  if (files.length > LIMITS.changedFiles) throw tooManyFiles(files.length);
  const gone: string[] = [];
  const present: string[] = [];
  const { root } = store.repository;
  const isAddable = addableTest(root);
  for (const file of withoutOwnOutput(root, files)) (isAddable(file) ? present : gone).push(file);
  // Removal goes first and by force, because a link or a file may now stand where a folder was, or the reverse.
  await updateIndex(store, gone, '--force-remove');
  await updateIndex(store, present);
}

/** Tests whether the working tree has a file, link or submodule at a path, with only real folders above it. */
function addableTest(root: string): (file: string) => boolean {
  const statsOf = (file: string): fs.Stats | undefined =>
    lstat(Buffer.concat([Buffer.from(root + path.sep), Buffer.from(file, 'latin1')]));
  const folders = new Map<string, boolean>([['.', true]]);
  const isInRealFolder = (file: string): boolean => {
    const folder = path.posix.dirname(file);
    return remember(folders, folder, () => isInRealFolder(folder) && statsOf(folder)?.isDirectory() === true);
  };
  return (file) => {
    const stats = isInRealFolder(file) ? statsOf(file) : undefined;
    if (stats && stats.size > LIMITS.untrackedFileBytes) throw tooLarge(file, stats.size);
    return stats !== undefined && (!stats.isDirectory() || statsOf(`${file}/.git`) !== undefined);
  };
}

function tooLarge(file: string, bytes: number): VerifyError {
  const name = Buffer.from(file, 'latin1').toString();
  const message = `${name} has ${inMib(bytes)}; the limit is ${inMib(LIMITS.untrackedFileBytes)}.`;
  return new VerifyError(message, 'Add it to .gitignore, or stage your change and run `npx verify --staged`.');
}

async function updateIndex(store: ObjectStore, files: readonly string[], removal = '--remove'): Promise<void> {
  if (files.length === 0) return;
  const input = Buffer.from(`${files.join('\0')}\0`, 'latin1');
  await store.git(['update-index', '--add', removal, '--replace', '-z', '--stdin'], { input });
}

export function tooManyFiles(count: number): VerifyError {
  const message = `The change has ${count} files; the limit is ${LIMITS.changedFiles}.`;
  return new VerifyError(message, 'Add build output to .gitignore, or split the change.');
}
