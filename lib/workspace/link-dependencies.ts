import fs from 'node:fs';
import path from 'node:path';
import { hash } from '../basics/hash.js';
import type { Repository } from '../change/git/repository.js';
import { makeRealFolder, pathWithin } from './real-folder.js';

/** Tools write here, so each copy gets its own. */
const TOOL_SCRATCH = new Set(['.cache', '.vite', '.vite-temp', '.vitest', '.tmp', '.experimental-vitest-cache']);
const STAMP_FILE = '.verify-links';

/** The two ends of the links. */
export interface Linking {
  root: string;
  copy: string;
  /** The git-ignored paths that the copy lacks. A package there is installed, not a workspace. */
  uncarried: readonly string[];
}

/**
 * Gives a copy the node_modules of one of the working tree's folders, as a link for each package. A link to a
 * workspace package leads into the copy, so that its judged version is the one that loads.
 */
export function linkDependencies(linking: Linking, modules: string, isTracked: boolean): void {
  const { root, copy, uncarried } = linking;
  const source = path.join(root, modules);
  const target = path.join(copy, modules);
  if (!makeRealFolder(copy, modules)) return;
  const names = installedNames(source);
  const stamp = hash(root, names, folderTimes(source, names), uncarried.filter(isFolderEntry));
  const stampFile = path.join(target, STAMP_FILE);
  if (fs.existsSync(stampFile) && fs.readFileSync(stampFile, 'utf8') === stamp && isComplete(target, names)) return;

  if (!isTracked) fs.rmSync(target, { recursive: true, force: true });
  for (const name of names) {
    const link = path.join(target, name);
    if (!makeRealFolder(copy, path.posix.dirname(`${modules}/${name}`))) continue;
    const existing = fs.lstatSync(link, { throwIfNoEntry: false });
    if (existing?.isSymbolicLink()) fs.unlinkSync(link);
    else if (existing) continue;
    mirror(path.join(source, name), link, linking);
  }
  if (makeRealFolder(copy, modules)) fs.writeFileSync(stampFile, stamp);
}

/** The node_modules that Node would reach above the repository, as from a worktree inside the main checkout. */
export function modulesAbove(root: string): string | undefined {
  const parent = path.dirname(root);
  if (parent === root) return undefined;
  return fs.existsSync(path.join(parent, 'node_modules')) ? parent : modulesAbove(parent);
}

/**
 * The main checkout, if this is a linked worktree that uses its node_modules, through a link or from inside it. The
 * workspace links there name the main checkout's packages, and must lead into the copy all the same.
 */
export function sharedInstall({ root, commonDir }: Repository): string | undefined {
  const own = path.join(root, 'node_modules');
  const holder = isFolder(own) ? path.dirname(fs.realpathSync.native(own)) : modulesAbove(root);
  return holder !== root && holder === path.dirname(commonDir) ? holder : undefined;
}

/** Entries of a node_modules, with those of `@scope` and `.bin` listed one by one. */
export function installedNames(modules: string): string[] {
  return fs.readdirSync(modules).flatMap((name) => {
    if (TOOL_SCRATCH.has(name) || name === STAMP_FILE) return [];
    const isGroup = (name.startsWith('@') || name === '.bin') && isFolder(path.join(modules, name));
    return isGroup ? fs.readdirSync(path.join(modules, name)).map((child) => `${name}/${child}`) : [name];
  });
}

function mirror(source: string, link: string, { root, copy, uncarried }: Linking): void {
  let real: string;
  try {
    real = fs.realpathSync.native(source);
  } catch {
    // A link to a package that the working tree lacks may still lead to one that the copy has.
    real = path.resolve(path.dirname(source), fs.readlinkSync(source));
  }
  const inRepository = pathWithin(root, real);
  const isWorkspace =
    inRepository !== undefined &&
    !inRepository.split('/').includes('node_modules') &&
    !uncarried.some((entry) => isFolderEntry(entry) && `${inRepository}/`.startsWith(entry));
  const destination = isWorkspace ? path.join(copy, inRepository) : source;
  // Windows lets anyone link a folder, but not a file.
  if (process.platform === 'win32' && fs.existsSync(real) && !isFolder(real)) fs.copyFileSync(source, link);
  else fs.symlinkSync(destination, link, 'junction');
}

function isFolderEntry(entry: string): boolean {
  return entry.endsWith('/');
}

/** A folder's time moves when an entry is replaced, as when a package is swapped for a workspace link. */
function folderTimes(source: string, names: readonly string[]): number[] {
  const folders = new Set(['.', ...names.map((name) => path.posix.dirname(name))]);
  return [...folders].map((folder) => fs.statSync(path.join(source, folder)).mtimeMs);
}

/** Temp cleaners and tools remove single entries. */
function isComplete(target: string, names: readonly string[]): boolean {
  const present = new Set(installedNames(target));
  return names.every((name) => present.has(name));
}

export function isFolder(file: string): boolean {
  return fs.existsSync(file) && fs.statSync(file).isDirectory();
}
