import { hash } from '../../basics/hash.js';
import type { ObjectStore } from './object-store.js';
import { splitNul } from './run-git.js';

/** "<mode> <id>" by path. An empty string stands for an absent file. */
export type Versions = Map<string, string>;

export async function versionsIn(store: ObjectStore, tree: string | null): Promise<Versions> {
  const listing = tree === null ? [] : splitNul(await store.git(['ls-tree', '-r', '-z', '--full-tree', tree]));
  // "100644 blob <id>\t<path>"
  return new Map(
    listing.map((entry) => {
      const tab = entry.indexOf('\t');
      return [entry.slice(tab + 1), entry.slice(0, tab).replace(/ \w+ /, ' ')];
    }),
  );
}

/** The id of a scratch tree that is `tree` with some files replaced. */
export async function treeWith(store: ObjectStore, tree: string, replaced: Versions): Promise<string> {
  const env = { GIT_INDEX_FILE: `${store.indexFile}-${hash(tree, [...replaced])}` };
  const absent = `0 ${'0'.repeat(tree.length)}`;
  const input = [...replaced].map(([file, version]) => `${version || absent}\t${file}\0`).join('');
  await store.git(['read-tree', '--no-sparse-checkout', tree], { env });
  await store.git(['update-index', '--add', '--replace', '-z', '--index-info'], { env, input });
  return (await store.git(['write-tree'], { env })).toString().trim();
}

/** The id of a scratch object with exactly this content. */
export async function storeBlob(store: ObjectStore, content: Buffer): Promise<string> {
  return (await store.git(['hash-object', '-w', '--no-filters', '--stdin'], { input: content })).toString().trim();
}
