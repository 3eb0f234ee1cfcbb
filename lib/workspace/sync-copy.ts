import fs from 'node:fs';
import path from 'node:path';
import { isFolder, lstat } from '../basics/file-system.js';
import { hash } from '../basics/hash.js';
import { foldersAbove } from '../basics/repository-paths.js';
import { checkOutSubmodule, checkOutTree, patchTree } from '../change/git/check-out.js';
import type { ObjectStore } from '../change/git/object-store.js';
import type { TreeListing } from '../change/git/read-trees.js';
import { writeStandIn, type StandIn } from '../change/git/stand-in.js';
import { VerifyError } from '../verify-error.js';
import type { Carried } from './carried-files.js';
import { copyCarried } from './copy-carried.js';
import type { Inspections } from './inspections.js';
import { sharedInstall } from './installs.js';
import { readMade, writeMade } from './made-files.js';
import { mirrorModules, type Mirroring } from './mirror-modules.js';
import { redirectLinks } from './redirect-links.js';
import { placeOfCopy, surround } from './surroundings.js';

export interface CopyRequest extends Pick<Mirroring, 'holder' | 'spares' | 'thorough' | 'isFirst'> {
  store: ObjectStore;
  tree: string;
  listing: Promise<TreeListing>;
  carried: Promise<Carried>;
  standIn: Promise<StandIn>;
  head: string | null;
  inspections: Inspections | undefined;
}

/** Brings a private copy up to date and returns its path, which ends as the repository's own does. */
export async function syncCopy(request: CopyRequest): Promise<string> {
  const { store, tree, head, holder, spares, thorough, isFirst } = request;
  const { root } = store.repository;
  const copy = placeOfCopy(root, holder);
  const indexFile = path.join(holder, 'index');
  const checkOut = async (): Promise<string[]> => {
    const known = await request.inspections?.take(indexFile);
    const isPatched = known && !thorough && (await patchTree(store, tree, { dir: copy, indexFile }, known));
    return isPatched ? known : checkOutTree(store, tree, copy, indexFile);
  };
  const [strays, listing, { files, left, outside }, standIn] = await Promise.all([
    checkOut(),
    request.listing,
    request.carried,
    request.standIn,
  ]);
  const { installed, tracked } = dependencyFolders(root, listing);
  const shared = sharedInstall(store.repository);
  if (shared) installed.add('node_modules');
  const made = readMade(copy);
  const built = new Set(Object.values(made).flatMap((product) => Object.keys(product.files)));
  const isTaken = (file: string): boolean => listing.files.has(file) || listing.links.has(file) || built.has(file);
  const carried = new Map([...files].filter(([file]) => !isTaken(file)));

  const mirroring = { root, copy, holder, spares, thorough, isFirst, tracked, uncarried: left };
  removeStrays(copy, strays, new Set([...installed, ...carried.keys(), ...built]));
  for (const [submodule, commit] of listing.submodules) await syncSubmodule(mirroring, submodule, commit);
  surround(root, copy, outside, carried.keys());
  copyCarried(root, copy, carried, path.join(holder, 'carried.json'));
  for (const modules of installed) {
    await mirrorModules({ ...mirroring, root: modules === 'node_modules' ? (shared ?? root) : root }, modules);
  }
  redirectLinks(root, copy, listing.links.keys());
  writeStandIn(store, standIn, { dir: copy, indexFile, head });
  writeMade(copy, made);
  request.inspections?.add({ dir: copy, indexFile }, listing.files.size);
  return copy;
}

/** The node_modules that the working tree has at the root and beside each package.json, and what git tracks in any. */
function dependencyFolders(root: string, { files, links }: TreeListing): Record<'installed' | 'tracked', Set<string>> {
  const candidates = new Set(['node_modules']);
  const tracked = new Set<string>();
  for (const file of [...files.keys(), ...links.keys()]) {
    if (file.includes('node_modules/')) for (const entry of [file, ...foldersAbove(file)]) tracked.add(entry);
    else if (file.endsWith('/package.json')) candidates.add(file.replace(/package\.json$/, 'node_modules'));
  }
  return { installed: new Set([...candidates].filter((modules) => isFolder(path.join(root, modules)))), tracked };
}

/** What an earlier run's tools left behind could make this run pass. */
function removeStrays(copy: string, strays: readonly string[], kept: ReadonlySet<string>): void {
  const holdingKept = new Set([...kept].flatMap(foldersAbove));
  const remove = (stray: string): void => {
    const full = path.join(copy, stray);
    const isKept = kept.has(stray) || stray.split(/(?<=node_modules)\//).some((start) => kept.has(start));
    if (isKept) return;
    if (holdingKept.has(stray) && lstat(full)?.isDirectory()) {
      for (const name of fs.readdirSync(full)) remove(`${stray}/${name}`);
    } else fs.rmSync(full, { recursive: true, force: true });
  };
  for (const stray of strays) remove(stray.replace(/\/$/, ''));
}

async function syncSubmodule(mirroring: Mirroring, submodule: string, commit: string): Promise<void> {
  const { root, copy, holder } = mirroring;
  const source = path.join(root, submodule);
  const target = path.join(copy, submodule);
  // One that was never initialised is an empty folder in the working tree too.
  if (!fs.existsSync(path.join(source, '.git'))) return;
  const indexFile = path.join(holder, `index-${hash(submodule)}`);
  const { strays, nested } = await checkOutSubmodule(source, commit, target, indexFile).catch((error: Error) => {
    const message = `The submodule ${submodule} cannot be read at ${commit.slice(0, 7)}: ${error.message}`;
    throw new VerifyError(message, 'Run `git submodule update --init`, or `git fetch` inside it.');
  });
  const modules = isFolder(path.join(source, 'node_modules')) ? ['node_modules'] : [];
  removeStrays(target, strays, new Set(modules));
  for (const [inner, id] of nested) await syncSubmodule(mirroring, `${submodule}/${inner}`, id);
  for (const name of modules) await mirrorModules(mirroring, `${submodule}/${name}`);
}
