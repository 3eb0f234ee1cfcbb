import type { ChangedFile, DiffEntry, Hunk } from '../types.js';
import type { ObjectStore } from './object-store.js';
import { splitNul } from './run-git.js';

export interface TreeListing {
  files: Map<string, string>;
  links: Map<string, string>;
  submodules: Map<string, string>;
}

const RENAMES = ['--find-renames', '-l5000'];
const PATCH = ['--patch', '--unified=0', '--inter-hunk-context=0', '--full-index', '--no-color'];
const UNFILTERED = ['--no-ext-diff', '--no-textconv', '--ignore-submodules=none'];
const TYPES: Record<string, ChangedFile['type']> = { '120000': 'symlink', '160000': 'submodule' };
const STATUSES: Record<string, ChangedFile['status']> = { A: 'added', D: 'deleted', R: 'renamed' };

export async function listTree(store: Pick<ObjectStore, 'git'>, tree: string): Promise<TreeListing> {
  const listing: TreeListing = { files: new Map(), links: new Map(), submodules: new Map() };
  // "100644 blob <id>\t<path>"
  for (const entry of splitNul(await store.git(['ls-tree', '-r', '-z', '--full-tree', tree]))) {
    const tab = entry.indexOf('\t');
    const group = entry.startsWith('10') ? listing.files : entry.startsWith('12') ? listing.links : listing.submodules;
    group.set(entry.slice(tab + 1), entry.slice(entry.indexOf(' ', 7) + 1, tab));
  }
  return listing;
}

export async function diffTrees(store: ObjectStore, base: string, tree: string): Promise<DiffEntry[]> {
  const known = base === tree ? [] : store.diffs.get(base + tree);
  if (known) return known;
  const args = ['diff-tree', '-r', '-z', '--raw', '--no-abbrev', ...RENAMES, ...UNFILTERED, base, tree];
  // ":100644 100644 <id> <id> R086", then the old path and, for a rename, the new one.
  const fields = splitNul(await store.git(args)).reverse();
  const entries: DiffEntry[] = [];
  for (let header = fields.pop(); header !== undefined; header = fields.pop()) {
    const [baseMode = '', newMode = '', baseBlob = '', blob = '', letters = ''] = header.slice(1).split(' ');
    const status = STATUSES[letters.charAt(0)] ?? 'modified';
    const first = fields.pop() ?? '';
    const path = status === 'renamed' ? (fields.pop() ?? '') : first;
    const basePath = status === 'added' ? undefined : first;
    const mode = status === 'deleted' ? baseMode : newMode;
    entries.push({
      path,
      basePath,
      status,
      type: TYPES[mode] ?? 'file',
      executable: mode === '100755',
      baseBlob,
      blob,
    });
  }
  store.diffs.set(base + tree, entries);
  return entries;
}

/** The hunks of every edited text file, by "<base blob>..<blob>", which spares parsing quoted file names. */
export function treeHunks(store: ObjectStore, base: string, tree: string): Promise<Map<string, Hunk[]>> {
  return readHunks(store, ['diff-tree', '-r', '--diff-filter=MR', ...RENAMES, ...PATCH, ...UNFILTERED, base, tree]);
}

/** For a file that `treeHunks` cannot see into: one marked as binary, or stored through a filter. */
export async function blobHunks(store: ObjectStore, baseBlob: string, blob: string): Promise<Hunk[]> {
  // -O cancels the user's diff.orderFile.
  const hunks = await readHunks(store, ['diff', '--text', '-O/dev/null', ...PATCH, ...UNFILTERED, baseBlob, blob]);
  return [...hunks.values()].flat();
}

async function readHunks(store: ObjectStore, args: readonly string[]): Promise<Map<string, Hunk[]>> {
  const hunks = new Map<string, Hunk[]>();
  let blobs = '';
  let partial = '';
  const onData = (chunk: Buffer): void => {
    const lines = (partial + chunk.toString('latin1')).split('\n');
    // Only the start of a line matters, and a minified one can be huge.
    partial = (lines.pop() ?? '').slice(0, 200);
    for (const line of lines) {
      if (line.startsWith('index ')) blobs = line.split(' ')[1] ?? '';
      const range = line.startsWith('@@') ? /^@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))?/.exec(line) : null;
      if (!range) continue;
      const before = { start: Number(range[1]), count: Number(range[2] ?? 1) };
      const after = { start: Number(range[3]), count: Number(range[4] ?? 1) };
      const known = hunks.get(blobs) ?? [];
      // Two files with the same edit share their blobs, and so their hunks.
      if (after.start > (known.at(-1)?.after.start ?? -1)) known.push({ before, after });
      hunks.set(blobs, known);
    }
  };
  await store.git(args, { onData });
  return hunks;
}

/** Git-ignored paths of the working tree. A wholly ignored folder is one entry that ends in a slash. */
export async function listIgnored(store: ObjectStore): Promise<string[]> {
  const args = ['ls-files', '-z', '--others', '--ignored', '--exclude-standard', '--directory'];
  const entries = splitNul(await store.git(args));
  // Git also lists a folder that is not ignored itself, followed by its contents, if all of them are.
  return entries.filter((entry, index) => !(entry.endsWith('/') && entries[index + 1]?.startsWith(entry)));
}
