import fs from 'node:fs';
import path from 'node:path';
import { readRecord } from '../basics/file-system.js';
import { folderOf, joinPath } from '../basics/repository-paths.js';
import type { ObjectStore } from '../change/git/object-store.js';
import { diffTrees } from '../change/git/read-trees.js';
import { pathWithin } from './real-folder.js';
import { LEVELS_ABOVE } from './surroundings.js';

const SEARCHED = ['js', 'jsx', 'mjs', 'cjs', 'ts', 'tsx', 'mts', 'cts', 'json', 'yml', 'yaml', 'sh'];
const MENTION = /(from |import |require\(|import\()?['"`]?((?:\.\.\/)+[\w.@][\w.@/-]*)/g;
const MAX_NAMED_FILES = 100;

/**
 * The paths outside the repository that its code and settings spell out, such as ../catalogue/prices.json. The whole
 * tree is searched once; after that, only the files that differ from the commit in `recordFile`.
 */
export async function namedOutside(store: ObjectStore, recordFile: string): Promise<string[]> {
  const { judgedTree: tree, repository } = store;
  if (tree === undefined) return [];
  const record = readRecord<{ tree: string; searched?: string; named: string[] }>(recordFile);
  const known = record?.searched === tree ? tree : record?.tree;
  const changed = known ? await diffTrees(store, known, tree).catch(() => undefined) : undefined;
  const files = changed?.map((entry) => entry.path).filter((file) => SEARCHED.includes(path.extname(file).slice(1)));
  const pathspecs =
    files && files.length <= MAX_NAMED_FILES
      ? files.map((file) => `:(literal)${file}`)
      : SEARCHED.map((end) => `*.${end}`);
  const committed = store.head().then((commit) => commit && store.treeOf(commit));
  const [found, head] = await Promise.all([mentions(store, tree, pathspecs), committed]);
  const named = [...new Set([...(record?.named ?? []), ...found])].sort();
  const updated = JSON.stringify({ tree: head ?? tree, searched: tree, named });
  if (updated !== JSON.stringify(record)) fs.writeFileSync(recordFile, updated);

  return named.filter((entry) => {
    const full = path.resolve(repository.root, entry);
    const isApart = pathWithin(repository.root, full) === undefined && pathWithin(full, repository.root) === undefined;
    // A path that climbs past the top of the disk is written differently from the way to it.
    return isApart && path.relative(repository.root, full) === path.normalize(entry);
  });
}

async function mentions(store: ObjectStore, tree: string, pathspecs: readonly string[]): Promise<string[]> {
  if (pathspecs.length === 0) return [];
  const plain = ['--no-color', '--no-line-number', '--no-column', '--no-recurse-submodules'];
  // Git exits with 1 when nothing matches. In a partial clone it would fetch the blobs one by one.
  const output = await store
    .git(['grep', ...plain, '-IzF', '../', tree, '--', ...pathspecs], { env: { GIT_NO_LAZY_FETCH: '1' } })
    .catch(() => '');
  const outside = new RegExp(`^(?:\\.\\./){1,${LEVELS_ABOVE}}(?!\\.\\.)`);
  // "<tree>:<path>\0<line>"
  return String(output)
    .split('\n')
    .flatMap((line) => {
      const [place = '', text = ''] = line.split('\0');
      const dir = folderOf(place.slice(tree.length + 1));
      return [...text.matchAll(MENTION)]
        .flatMap(([, imports, written = '']) => {
          const beside = joinPath(dir, written);
          // What is not an import may be meant from the root, where scripts run.
          return imports || beside.startsWith('../') ? beside : joinPath(written);
        })
        .filter((entry) => outside.test(entry));
    });
}
