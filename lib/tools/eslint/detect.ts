import { folderOf, foldersUp, isWithin, joinPath } from '../../basics/repository-paths.js';
import type { Snapshot } from '../../change/types.js';
import { declaresDependency } from '../../project/installed-package.js';
import { readLeniently } from '../../source/within-limits.js';
import { configFiles } from '../linting/implied-by-config.js';

const FLAT_CONFIG = /(?:^|\/)eslint\.config\.[cm]?[jt]s$/;
const LEGACY_CONFIG = /(?:^|\/)\.eslintrc(?:\.(?:c?js|json|ya?ml))?$/;
export const ESLINT_CONFIG = new RegExp(`${FLAT_CONFIG.source}|${LEGACY_CONFIG.source}`);

/** The folders that hold each kind of configuration. */
async function configFolders(snapshot: Snapshot): Promise<Record<'flat' | 'legacy', Set<string>>> {
  const [configs, packages] = await Promise.all([configFiles(snapshot, ESLINT_CONFIG), snapshot.packages()]);
  const foldersOf = (name: RegExp): string[] => configs.filter((file) => name.test(file)).map(folderOf);
  const inManifests = packages.all.filter(({ manifest }) => manifest.eslintConfig).map(({ dir }) => dir);
  return { flat: new Set(foldersOf(FLAT_CONFIG)), legacy: new Set([...inManifests, ...foldersOf(LEGACY_CONFIG)]) };
}

export async function isLegacyOnly(snapshot: Snapshot, dir: string): Promise<boolean> {
  const { flat, legacy } = await configFolders(snapshot);
  return nearest(flat, dir) === undefined && nearest(legacy, dir) !== undefined;
}

export async function hasConfig(snapshot: Snapshot, dir: string): Promise<boolean> {
  const { flat, legacy } = await configFolders(snapshot);
  return nearest(new Set([...flat, ...legacy]), dir) !== undefined;
}

/** The endings in the patterns of the configurations, such as `.ejs` for "*.{ejs,html}". */
export async function namedExtensions(snapshot: Snapshot): Promise<string[]> {
  const texts = await Promise.all(
    (await configFiles(snapshot, ESLINT_CONFIG)).map((file) => readLeniently(snapshot, file)),
  );
  const lists = texts.join().match(/(?<=\*\.)(?:\w+|\{[\w,]+)/g) ?? [];
  return lists.flatMap((list) => list.match(/\w+/g) ?? []).map((ending) => `.${ending}`);
}

function nearest(folders: ReadonlySet<string>, dir: string): string | undefined {
  return [...foldersUp(dir)].find((folder) => folders.has(folder));
}

/** The folders to run ESLint in for the configurations that no script, run in one of `scripted`, has a say over. */
export async function detectEslint(
  snapshot: Snapshot,
  scripted: readonly string[] = [],
): Promise<{ roots: { dir: string }[] }> {
  const [{ flat, legacy }, files, packages] = await Promise.all([
    configFolders(snapshot),
    snapshot.files(),
    snapshot.packages(),
  ]);
  const configured = new Set([...flat, ...legacy]);
  // Legacy files cascade, so one in a package does not by itself take the package from the root above it.
  const standAlone = packages.all.filter(
    ({ dir, manifest }) =>
      flat.has(dir) ||
      (legacy.has(dir) && (declaresDependency(manifest, 'eslint') || files.has(joinPath(dir, '.eslintignore')))),
  );
  const roots = new Set(standAlone.map(({ dir }) => dir));
  for (const dir of [...configured].sort((a, b) => a.length - b.length)) {
    if (nearest(roots, dir) === undefined) roots.add(dir);
  }
  const isScripted = (root: string): boolean =>
    scripted.some((dir) => isWithin(dir, root) || nearest(roots, dir) === root);
  return { roots: [...roots].filter((dir) => !isScripted(dir)).map((dir) => ({ dir })) };
}
