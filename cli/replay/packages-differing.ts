import path from 'node:path';
import { globMatcher } from '../../lib/basics/glob-matcher.js';
import { LOCKFILES, replacedPackages } from '../../lib/change/locked-versions.js';
import type { Snapshot } from '../../lib/change/types.js';
import { workspaceMatcher } from '../../lib/project/find-packages.js';
import { findInstalled } from '../../lib/project/installed-package.js';

/** Links, aliases and addresses, which lockfiles do not list by name and version. */
const NOT_FROM_A_REGISTRY = /^(?!catalog:).*[:/]/;

/** The direct dependencies of an old tree that are missing now, or whose installed version its lockfile lacks. */
export async function packagesDiffering(tree: Snapshot, root: string): Promise<string[]> {
  const [{ all }, files, isWorkspace] = await Promise.all([tree.packages(), tree.files(), workspaceMatcher(tree)]);
  const own = all.filter(({ dir }) => dir === '' || all.length === 1 || isWorkspace(dir));
  const wanted = own.flatMap(({ dir, manifest }) =>
    Object.entries({ ...manifest.dependencies, ...manifest.devDependencies })
      .filter(([name, range]) => !NOT_FROM_A_REGISTRY.test(range) && !own.some((each) => each.manifest.name === name))
      .map(([name]) => ({ name, version: findInstalled(name, path.join(root, dir))?.version })),
  );
  const lockfiles = await Promise.all([...files.keys()].filter(globMatcher(LOCKFILES)).map((file) => tree.read(file)));
  // What is installed, written as pnpm's lockfile would have it.
  const installed = wanted.map(({ name, version }) => (version ? `  ${name}@${version}:\n` : '')).join('');
  const replaced = lockfiles.length > 0 ? replacedPackages(installed, lockfiles.join('\n')) : new Set();
  const differing = wanted.filter(({ name, version }) => version === undefined || replaced.has(name));
  return [...new Set(differing.map(({ name }) => name))].sort();
}
