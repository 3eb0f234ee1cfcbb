import fs from 'node:fs';
import path from 'node:path';
import { isFolder, lstat, readFolder } from '../basics/file-system.js';
import { modulesAbove } from './installs.js';
import { makeLink, remove } from './real-folder.js';

/** How many folders above the repository a copy has too. Each makes its path longer, and Windows limits that. */
export const LEVELS_ABOVE = 3;
/** Of a larger folder, such as the temp directory, only dot files and what the project names are linked. */
const MAX_LINKS = 300;

/** Where a copy lies in its holder: below folders that are named like those above the repository. */
export function placeOfCopy(root: string, holder: string): string {
  const names = root.slice(path.parse(root).root.length).split(path.sep);
  return path.join(holder, '0', ...names.slice(-LEVELS_ABOVE));
}

/** The folders above a copy that stand for those above the repository, nearest first. */
export function foldersAround(root: string, copy: string): { dir: string; relative: string }[] {
  const folders = [];
  for (let up = ''; folders.length < LEVELS_ABOVE && path.resolve(root, up) !== path.resolve(root, up, '..');) {
    up = path.posix.join(up, '..');
    folders.push({ dir: path.resolve(copy, up), relative: up });
  }
  return folders;
}

/**
 * Fills the folders above a copy with links to what lies above the repository. The folders on the way to a `named` path
 * are real, and `carried` files are left to be copied, so that a write there stays in the copy.
 */
export function surround(root: string, copy: string, named: readonly string[], carried: Iterable<string>): void {
  const top = foldersAround(root, copy).at(-1);
  if (!top) return;
  const inProject = (file: string): string => path.resolve(root, file);
  const own = new Set([root, ...[...carried].filter((file) => /^\.\.\/.*[^/]$/.test(file)).map(inProject)]);
  const real = new Set<string>();
  for (const start of [...own, ...named.map(inProject)]) {
    for (let dir = start; !real.has(dir); dir = path.dirname(dir)) real.add(dir);
  }

  const fill = (source: string, target: string, extra = new Map<string, string>()): void => {
    const all = readFolder(source).map(({ name }) => name);
    const isWanted = (name: string): boolean =>
      all.length <= MAX_LINKS || /^\.|^node_modules$|\.json$/.test(name) || real.has(path.join(source, name));
    // Git must not find a way from the copy to another repository.
    const names = all.filter((name) => name !== '.git' && isWanted(name));
    const wanted = new Map([...extra, ...names.map((name) => [name, path.join(source, name)] as const)]);
    const present = new Map(readFolder(target).map((entry) => [entry.name, entry]));
    for (const name of present.keys()) {
      if (!wanted.has(name) && !copy.startsWith(path.join(target, name))) remove(path.join(target, name));
    }
    for (const [name, from] of wanted) {
      const to = path.join(target, name);
      if (own.has(from)) continue;
      const isReal = real.has(from) && isFolder(from);
      const entry = present.get(name);
      if (isReal ? !entry?.isDirectory() : !entry?.isSymbolicLink() || extra.has(name)) {
        remove(to);
        if (isReal) fs.mkdirSync(to);
        else linkIfSmall(from, to);
      }
      if (isReal) fill(from, to);
    }
  };
  const source = inProject(top.relative);
  const higher = modulesAbove(source);
  fill(source, top.dir, new Map(higher ? [['node_modules', path.join(higher, 'node_modules')]] : []));
}

/** On Windows a link to a file is a copy, which a large or locked file is not worth. */
function linkIfSmall(from: string, to: string): void {
  if (process.platform !== 'win32') return makeLink(from, to);
  try {
    if ((lstat(from)?.size ?? 0) < 64 * 1024) makeLink(from, to);
  } catch {
    // Tools in the project could not read it either.
  }
}
