import path from 'node:path';
import { globMatcher } from '../basics/glob-matcher.js';
import { folderOf } from '../basics/repository-paths.js';
import type { Snapshot } from '../change/types.js';
import { isInFixtures } from '../source/file-kind.js';
import type { Manifest, Package, Packages } from '../source/types.js';

export const DEPENDENCY_FIELDS = [
  'dependencies',
  'devDependencies',
  'peerDependencies',
  'optionalDependencies',
] as const;

export async function findPackages(snapshot: Snapshot): Promise<Packages> {
  const manifests = [...(await snapshot.files()).keys()].filter((file) => /(?:^|\/)package\.json$/.test(file));
  const dirs = manifests.map(folderOf).sort((a, b) => a.length - b.length);
  const isWorkspace = dirs.some(isFixtureDir) ? await workspaceMatcher(snapshot) : () => false;
  const candidates = await Promise.all(
    dirs
      .filter((dir) => !isFixtureDir(dir) || isWorkspace(dir))
      .map(async (dir) => ({ dir, manifest: await readManifest(snapshot, dir) })),
  );
  // A nested package.json that only sets "type" marks a module format, not a package.
  const all = candidates.filter(({ dir, manifest }) => dir === '' || Object.keys(manifest).join() !== 'type');
  const byDir = new Map(all.map((found) => [found.dir, found]));
  return {
    all,
    ownerOf(file) {
      let dir = file;
      while (dir !== '' && !byDir.has(dir)) dir = folderOf(dir);
      return byDir.get(dir);
    },
    dependentsOf(packages) {
      const reached = new Set(packages);
      for (const used of reached) for (const user of all) if (dependsOn(user, used)) reached.add(user);
      return [...reached].slice(new Set(packages).size);
    },
  };
}

function isFixtureDir(dir: string): boolean {
  return isInFixtures(`${dir}/`);
}

async function readManifest(snapshot: Snapshot, dir: string): Promise<Manifest> {
  return parseManifest(await snapshot.read(path.posix.join(dir, 'package.json')).catch(() => undefined));
}

/** One that does not parse counts as empty: the syntax step reports it. */
export function parseManifest(text = ''): Manifest {
  try {
    return { ...(JSON.parse(text) as Manifest) };
  } catch {
    return {};
  }
}

/** Tests whether a folder is one of the declared workspaces. */
export async function workspaceMatcher(snapshot: Snapshot): Promise<(dir: string) => boolean> {
  const pnpm = await snapshot.read('pnpm-workspace.yaml');
  const declared: unknown =
    pnpm === undefined
      ? (await readManifest(snapshot, '')).workspaces
      : (await import('yaml')).parseDocument(pnpm).toJS();
  const list: unknown = Array.isArray(declared) ? declared : (declared as { packages?: unknown } | null)?.packages;
  const globs = Array.isArray(list) ? list.filter((glob) => typeof glob === 'string') : [];
  return globMatcher(globs);
}

function dependsOn(user: Package, used: Package): boolean {
  return DEPENDENCY_FIELDS.some((field) =>
    Object.entries(user.manifest[field] ?? {}).some(([name, range]) => {
      const linked = /^(?:file|link|portal):(.+)$/.exec(String(range))?.[1];
      return name === used.manifest.name || (linked !== undefined && path.posix.join(user.dir, linked) === used.dir);
    }),
  );
}
