import path from 'node:path';
import { folderOf } from '../../basics/repository-paths.js';
import type { Snapshot } from '../../change/types.js';
import { fileKind } from '../../source/file-kind.js';
import type { Import } from '../../source/types.js';

const OUTPUT_FOLDER = /(?:^|\/)(?:dist|build|out|lib|esm?|cjs)(?:\/|$)/;

/** The first of `files` that imports what its package's build writes, rather than the sources. */
export async function findUserOfBuild(snapshot: Snapshot, files: readonly string[]): Promise<string | undefined> {
  const [graph, packages] = await Promise.all([snapshot.imports(), snapshot.packages()]);
  const isBuilt = (file: string, { specifier, target, typeOnly }: Import): boolean => {
    if (typeOnly || !specifier.startsWith('.')) return false;
    const { dir = '', manifest = {} } = packages.ownerOf(file) ?? {};
    const named = path.posix.join(folderOf(file), specifier);
    const isPackage = path.posix.relative(dir, named) === '' && typeof manifest.main === 'string';
    const loaded = isPackage ? path.posix.join(dir, String(manifest.main)) : named;
    if (!OUTPUT_FOLDER.test(path.posix.relative(dir, loaded))) return false;
    // The graph leads from output that git lacks to its source.
    return !target?.startsWith(loaded.replace(/\.\w+$/, '')) || fileKind(target) === 'generated';
  };
  return files.find((file) => graph.importsOf(file).some((imported) => isBuilt(file, imported)));
}

/** The tests of the package in `dir`, and their helpers. */
export async function testCodeOf(snapshot: Snapshot, dir: string): Promise<string[]> {
  const [packages, files] = await Promise.all([snapshot.packages(), snapshot.files()]);
  return [...files.keys()].filter((file) => fileKind(file).startsWith('test') && packages.ownerOf(file)?.dir === dir);
}
