import { folderOf, foldersAbove, isFixture } from '../../basics/repository-paths.js';
import type { Snapshot } from '../../change/types.js';
import { declaresDependency } from '../../project/installed-package.js';
import type { Package } from '../../source/types.js';
import { lintCalls, type LintCall } from './lint-script.js';

const FLAT_CONFIG = /(?:^|\/)eslint\.config\.[cm]?[jt]s$/;
const LEGACY_CONFIG = /(?:^|\/)\.eslintrc(?:\.(?:c?js|json|ya?ml))?$/;

/** A folder that ESLint runs in. */
export interface LintRoot {
  dir: string;
  calls: LintCall[];
  /** The nearest configuration of each kind at or above it. */
  flatConfig: string | undefined;
  legacyConfig: string | undefined;
}

export interface LintSetup {
  /** Empty if the project does not use ESLint. */
  roots: LintRoot[];
  /** The root that lints a file, if any configuration reaches it. */
  rootOf(file: string): LintRoot | undefined;
}

export function isEslintConfig(file: string): boolean {
  return FLAT_CONFIG.test(file) || LEGACY_CONFIG.test(file);
}

/** Where and how a tree uses ESLint. It reads only file names and manifests. */
export async function detectEslint(snapshot: Snapshot): Promise<LintSetup> {
  const [files, links, packages] = await Promise.all([snapshot.files(), snapshot.links(), snapshot.packages()]);
  const configs = [...files.keys(), ...links.keys()].filter((file) => isEslintConfig(file) && !isFixture(file));
  const manifests = packages.all.filter(({ manifest }) => manifest.eslintConfig).map(({ dir }) => inside(dir));
  const flat = byFolder(configs.filter((file) => FLAT_CONFIG.test(file)));
  const legacy = byFolder([...manifests, ...configs.filter((file) => LEGACY_CONFIG.test(file))]);

  const roots = new Map<string, LintRoot>();
  const add = (dir: string, calls: LintCall[]): void => {
    const [flatConfig, legacyConfig] = [flat, legacy].map((found) => nearest(found, inside(dir)));
    roots.set(dir, { dir, calls: calls.length > 0 ? calls : [{}], flatConfig, legacyConfig });
  };
  // Legacy files cascade, so one in a package does not by itself take the package from the root above it.
  const standsAlone = ({ dir, manifest }: Package): boolean =>
    flat.has(dir) ||
    (legacy.has(dir) && (declaresDependency(manifest, 'eslint') || files.has(inside(dir, '.eslintignore'))));
  for (const found of packages.all) {
    const calls = lintCalls(found.manifest);
    const isConfigured =
      calls.some(({ config }) => config) || [flat, legacy].some((all) => nearest(all, inside(found.dir)));
    if ((calls.length > 0 && isConfigured) || standsAlone(found)) add(found.dir, calls);
  }
  for (const dir of [...flat.keys(), ...legacy.keys()].sort((a, b) => a.length - b.length)) {
    if (!nearest(roots, inside(dir))) add(dir, []);
  }
  return { roots: [...roots.values()], rootOf: (file) => nearest(roots, file) };
}

function inside(dir: string, name = 'package.json'): string {
  return dir === '' ? name : `${dir}/${name}`;
}

function byFolder(files: readonly string[]): Map<string, string> {
  return new Map(files.map((file) => [folderOf(file), file]));
}

function nearest<T>(byDir: ReadonlyMap<string, T>, file: string): T | undefined {
  const dir = foldersAbove(file).find((folder) => byDir.has(folder));
  return dir === undefined ? undefined : byDir.get(dir);
}
