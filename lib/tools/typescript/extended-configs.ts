import path from 'node:path';
import { folderOf } from '../../basics/repository-paths.js';
import type { Snapshot } from '../../change/types.js';
import { readLeniently } from '../../source/parse-leniently.js';

const EXTENDS = /"extends"\s*:\s*("[^"]*"|\[[^\]]*\])/g;

/** A tsconfig and the repository paths that it may take options from, directly or not. */
export async function withExtended(snapshot: Snapshot, config: string): Promise<Set<string>> {
  const [files, packages] = await Promise.all([snapshot.files(), snapshot.packages()]);
  const locate = (name: string, from: string): string => {
    const owner = packages.all.find(({ manifest }) => `${name}/`.startsWith(`${manifest.name}/`));
    return owner
      ? path.posix.join(owner.dir, name.slice(owner.manifest.name?.length))
      : path.posix.join(folderOf(from), name);
  };
  const chain = new Set([config]);
  for (const file of chain) {
    const text = files.has(file) ? await readLeniently(snapshot, file) : '';
    for (const [, names = ''] of text.matchAll(EXTENDS)) {
      for (const [, name = ''] of names.matchAll(/"([^"]+)"/g)) {
        for (const ending of ['', '.json', '/tsconfig.json']) chain.add(locate(name, file) + ending);
      }
    }
  }
  return chain;
}
