import path from 'node:path';
import { remember } from '../../lib/internal.js';
import { fileKind, globMatcher, type ImportGraph, type Package, type Snapshot } from '../../lib/step-api.js';
import { loadedByConvention } from './conventions.js';

const ENTRY_FIELDS = ['main', 'module', 'browser', 'source', 'types', 'typings', 'bin', 'exports', 'react-native'];
const FOLDERS = /^(?:\.\/)?(?:(?:src|source|dist|build|lib|out|esm?|cjs|types)\/)*/;
/** Started by hand, even where the folder holds packages of its own. */
const EXAMPLES = /^(?:examples?|samples?)\//;
const EXTENSION = /(?:\.d)?\.[cm]?[jt]sx?$/;

interface EntryPoints {
  /** Something outside the import graph uses the file, and so all its exports. */
  has(file: string): boolean;
  /** The files that a package.json names as its entry points. */
  declared(): string[];
}

export async function findEntryPoints(snapshot: Snapshot): Promise<EntryPoints> {
  const [graph, packages] = await Promise.all([snapshot.imports(), snapshot.packages()]);
  const root = packages.ownerOf('') ?? { dir: '', manifest: {} };
  const tests = new Map<Package, (file: string) => boolean>();
  return {
    has(file) {
      if (fileKind(file) !== 'source' || EXAMPLES.test(file)) return true;
      const owner = packages.ownerOf(file) ?? root;
      return remember(tests, owner, () => entryTest(owner, root, graph))(file);
    },
    declared: () => packages.all.flatMap((owner) => declaredFiles(owner, graph)),
  };
}

function entryTest(owner: Package, root: Package, graph: ImportGraph): (file: string) => boolean {
  const declared = new Set(declaredFiles(owner, graph));
  const byConvention = loadedByConvention([owner.manifest, root.manifest]);
  // The * of "./dist/*.js" takes in slashes, and its files may be built from src.
  const patterns = declaredPaths(owner).filter((entry) => /\*|\/$/.test(entry));
  const isExported = globMatcher(
    patterns.map((entry) => stemOf(entry.replace(/\/$/, '/*'))).flatMap((stem) => [stem, stem.replace('*', '*/**/*')]),
  );
  return (file) => {
    // An Nx project has no package.json of its own.
    const inside =
      owner.dir === '' ? file.replace(/^(?:apps|libs|packages)\/[^/]+\//, '') : file.slice(owner.dir.length + 1);
    return declared.has(file) || byConvention(inside) || isExported(stemOf(inside));
  };
}

function declaredFiles(owner: Package, graph: ImportGraph): string[] {
  const manifestFile = path.posix.join(owner.dir, 'package.json');
  return declaredPaths(owner).flatMap((entry) => graph.resolve(`./${entry}`, manifestFile) ?? []);
}

function declaredPaths({ manifest }: Package): string[] {
  const { publishConfig } = manifest;
  const values: unknown[] = [...ENTRY_FIELDS.map((field) => manifest[field]), publishConfig];
  for (const value of values) {
    if (typeof value === 'object' && value !== null) for (const inner of Object.values(value)) values.push(inner);
  }
  return values.filter((value) => typeof value === 'string');
}

function stemOf(file: string): string {
  return file.replace(FOLDERS, '').replace(EXTENSION, '');
}
