import { isWithin } from '../basics/repository-paths.js';
import type { Import, Manifest } from '../source/types.js';
import type { StepContext } from '../step-context.js';
import { LOCKFILES, replacedPackages } from './locked-versions.js';
import type { ChangeSet } from './types.js';

/**
 * The files that import an installed package whose version the change alters or removes. The base is checked with
 * the packages that are installed now, so what the new version breaks there is no old problem.
 */
export async function importersOfChangedDependencies(
  { changes, tree, base }: StepContext,
  counts: (found: Import) => boolean = () => true,
): Promise<Set<string>> {
  if (changes.matching('**/package.json', LOCKFILES).length === 0) return new Set();
  const relocked = await relockedNames(changes);
  const [before, after, graph, files] = await Promise.all([
    base.packages(),
    tree.packages(),
    tree.imports(),
    tree.files(),
  ]);
  const importers = after.all.flatMap(({ dir, manifest }) => {
    const previous = before.all.find((old) => old.dir === dir)?.manifest ?? {};
    const changed = new Set([...relocked, ...changedNames(previous, manifest)]);
    // An import with a target names a workspace package, of which the base has its own.
    const isChanged = (found: Import): boolean =>
      changed.has(found.packageName ?? '') && !found.target && counts(found);
    if (changed.size === 0) return [];
    return [...files.keys()].filter((file) => isWithin(dir, file) && graph.importsOf(file).some(isChanged));
  });
  return new Set(importers);
}

async function relockedNames(changes: ChangeSet): Promise<string[]> {
  const names = changes.matching(LOCKFILES).map(async (file) => {
    const [before = '', after] = await Promise.all([changes.readBase(file), changes.read(file)]);
    return [...replacedPackages(before, after)];
  });
  return (await Promise.all(names)).flat();
}

function changedNames(before: Manifest, after: Manifest): Set<string> {
  const now = versionsIn(after);
  const changed = Object.entries(versionsIn(before)).filter(([name, version]) => now[name] !== version);
  return new Set(changed.map(([name]) => name));
}

function versionsIn({ dependencies, devDependencies }: Manifest): Record<string, string> {
  return { ...devDependencies, ...dependencies };
}
