import fs from 'node:fs';
import path from 'node:path';
import { hash } from '../basics/hash.js';
import { checkOutSubmodule, checkOutTree, writeStandInRepository } from '../change/git/check-out.js';
import type { ObjectStore } from '../change/git/object-store.js';
import type { TreeListing } from '../change/git/read-trees.js';
import { VerifyError } from '../verify-error.js';
import type { Carried } from './carried-files.js';
import { copyCarried } from './copy-carried.js';
import { isFolder, linkDependencies, modulesAbove, sharedInstall, type Linking } from './link-dependencies.js';
import { redirectLinks } from './redirect-links.js';

export interface CopyRequest {
  store: ObjectStore;
  tree: string;
  listing: Promise<TreeListing>;
  carried: Promise<Carried>;
  head: string | null;
  /** Holds the copy and its bookkeeping. */
  holder: string;
}

/** Brings a private copy up to date and returns its path, which ends in the repository's own folder name. */
export async function syncCopy({ store, tree, head, holder, ...pending }: CopyRequest): Promise<string> {
  const { root } = store.repository;
  const copy = path.join(holder, 'tree', path.basename(root) || 'root');
  const indexFile = path.join(holder, 'index');
  const [strays, listing, { files, left }] = await Promise.all([
    checkOutTree(store, tree, copy, indexFile),
    pending.listing,
    pending.carried,
  ]);
  const { installed, tracked } = dependencyFolders(root, listing);
  const shared = sharedInstall(store.repository);
  if (shared) installed.add('node_modules');
  const carried = new Map([...files].filter(([file]) => !listing.files.has(file) && !listing.links.has(file)));

  const linking = { root, copy, uncarried: left };
  removeStrays(copy, strays, new Set([...installed, ...carried.keys()]));
  for (const [submodule, commit] of listing.submodules) await syncSubmodule(linking, holder, submodule, commit);
  copyCarried(root, copy, carried, path.join(holder, 'carried.json'));
  for (const modules of installed) {
    const installRoot = modules === 'node_modules' ? (shared ?? root) : root;
    linkDependencies({ ...linking, root: installRoot }, modules, tracked.has(modules));
  }
  redirectLinks(root, copy, listing.links.keys());
  linkModulesAbove(root, copy);
  writeStandInRepository(store, copy, indexFile, head);
  return copy;
}

/** The node_modules that the working tree has at the root and beside each package.json, and those that git tracks. */
function dependencyFolders(root: string, { files, links }: TreeListing): Record<'installed' | 'tracked', Set<string>> {
  const candidates = new Set(['node_modules']);
  const tracked = new Set<string>();
  for (const file of [...files.keys(), ...links.keys()]) {
    if (file.includes('node_modules/')) tracked.add(file.replace(/node_modules\/.*/s, 'node_modules'));
    else if (file.endsWith('/package.json')) candidates.add(file.replace(/package\.json$/, 'node_modules'));
  }
  return { installed: new Set([...candidates].filter((modules) => isFolder(path.join(root, modules)))), tracked };
}

/** What an earlier run's tools left behind could make this run pass. */
function removeStrays(copy: string, strays: readonly string[], kept: ReadonlySet<string>): void {
  const holdingKept = new Set<string>();
  for (const file of kept) {
    for (let dir = path.posix.dirname(file); dir !== '.'; dir = path.posix.dirname(dir)) holdingKept.add(dir);
  }
  const remove = (stray: string): void => {
    const full = path.join(copy, stray);
    const isKept = kept.has(stray) || stray.split(/(?<=node_modules)\//).some((start) => kept.has(start));
    if (isKept) return;
    if (holdingKept.has(stray) && fs.lstatSync(full).isDirectory()) {
      for (const name of fs.readdirSync(full)) remove(`${stray}/${name}`);
    } else fs.rmSync(full, { recursive: true, force: true });
  };
  for (const stray of strays) remove(stray.replace(/\/$/, ''));
}

async function syncSubmodule(linking: Linking, holder: string, submodule: string, commit: string): Promise<void> {
  const { root, copy } = linking;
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
  for (const [inner, id] of nested) await syncSubmodule(linking, holder, `${submodule}/${inner}`, id);
  for (const name of modules) linkDependencies(linking, `${submodule}/${name}`, false);
}

function linkModulesAbove(root: string, copy: string): void {
  const above = modulesAbove(root);
  const link = path.join(path.dirname(copy), 'node_modules');
  if (link === copy) return;
  fs.rmSync(link, { force: true });
  if (above) fs.symlinkSync(path.join(above, 'node_modules'), link, 'junction');
}
