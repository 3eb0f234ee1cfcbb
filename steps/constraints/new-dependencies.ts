import { DEPENDENCY_FIELDS, parseManifest } from '../../lib/internal.js';
import type { ChangeSet, Manifest, Snapshot } from '../../lib/step-api.js';

interface NewDependency {
  name: string;
  file: string;
  line: number;
}

/** Packages from outside the repository that a package.json did not name before. Another version is not new. */
export async function newDependencies(changes: ChangeSet, tree: Snapshot): Promise<NewDependency[]> {
  const changed = changes.matching('**/package.json');
  if (changed.length === 0) return [];
  const packages = await tree.packages();
  const siblings = new Set(packages.all.map(({ manifest }) => manifest.name));
  const found: NewDependency[] = [];
  for (const file of changed) {
    const owner = packages.ownerOf(file);
    if (!owner || file !== `${owner.dir && `${owner.dir}/`}package.json`) continue;
    const known = dependenciesOf(parseManifest(await changes.readBase(file)));
    const lines = (await changes.read(file)).split('\n');
    for (const [name, key] of dependenciesOf(owner.manifest)) {
      if (known.has(name) || siblings.has(name)) continue;
      const declaration = `${JSON.stringify(key)}:`;
      found.push({ name, file, line: lines.findLastIndex((line) => line.includes(declaration)) + 1 });
    }
  }
  return found;
}

/** The key under which each package is listed, which differs for an alias such as `"a": "npm:b@1"`. */
function dependenciesOf(manifest: Manifest): Map<string, string> {
  const entries = DEPENDENCY_FIELDS.flatMap((field) => Object.entries(manifest[field] ?? {}));
  return new Map(entries.map(([key, range]) => [/^npm:(@?[^@]+)/.exec(String(range))?.[1] ?? key, key]));
}
