import fs from 'node:fs';
import path from 'node:path';
import type { ObjectStore } from './object-store.js';
import type { Repository } from './repository.js';
import { splitNul } from './run-git.js';
import { storeBlob } from './tree-versions.js';

/** Whether the repository has a filter of its own, such as git-crypt. LFS holds no code, and would download. */
export function definesFilter({ commonDir }: Repository): boolean {
  const config = path.join(commonDir, 'config');
  return fs.existsSync(config) && /^\s*\[filter\s+"(?!lfs")/m.test(fs.readFileSync(config, 'utf8'));
}

/** Those of `files` that git stores in another form than it checks out. */
export async function filteredFiles(store: ObjectStore, files: Iterable<string>): Promise<Set<string>> {
  const input = [...files].map((file) => `${file}\0`).join('');
  // Three fields a file: its path, the word "filter" and the value.
  const fields = splitNul(await store.git(['check-attr', '--cached', '-z', '--stdin', 'filter'], { input }));
  const isFiltered = (at: number): boolean => !/^(?:unspecified|unset|set|lfs)$/.test(fields[at + 2] ?? '');
  return new Set(fields.filter((_, at) => at % 3 === 0 && isFiltered(at)));
}

/** Stores a blob's checked-out form as a scratch object, and returns the id of that. */
export async function smudge(store: ObjectStore, file: string, blob: string): Promise<string> {
  return storeBlob(store, await store.git(['cat-file', '--filters', `--path=${file}`, blob]));
}
