import { globMatcher } from '../basics/glob-matcher.js';
import { once } from '../basics/memo.js';
import { isScript } from '../source/file-kind.js';
import type { ParsedSource } from '../source/types.js';
import type { GitSnapshot } from './git-snapshot.js';
import type { ObjectStore } from './git/object-store.js';
import { blobHunks, treeHunks } from './git/read-trees.js';
import type { ChangeSet, DiffEntry, Hunk, Snapshot } from './types.js';

export interface Comparison {
  store: ObjectStore;
  tree: GitSnapshot;
  base: GitSnapshot;
  entries: readonly DiffEntry[];
  isIgnored(path: string): boolean;
  /** In a merge, the comparisons with the other parents. */
  otherParents(): readonly ChangeSet[];
  since(commit: string | null): Promise<ChangeSet>;
}

export class GitChangeSet implements ChangeSet {
  readonly files: readonly DiffEntry[];
  readonly ignored: readonly DiffEntry[];
  private readonly byPath: Map<string, DiffEntry>;
  private readonly allHunks = once(() => {
    const { store, base, tree } = this.comparison;
    return treeHunks(store, base.id, tree.id);
  });

  constructor(private readonly comparison: Comparison) {
    // Moving a file into an ignored folder still removes it from where it was.
    const entries = comparison.entries.flatMap((entry) => splitAtIgnore(entry, comparison.isIgnored));
    this.files = entries.filter(({ path }) => !comparison.isIgnored(path));
    this.ignored = entries.filter(({ path }) => comparison.isIgnored(path));
    this.byPath = new Map(entries.map((entry) => [entry.path, entry]));
  }

  get(path: string): DiffEntry | undefined {
    return this.byPath.get(path);
  }

  matching(...globs: readonly string[]): string[] {
    const paths = this.files
      .filter(({ status, type }) => status !== 'deleted' && type === 'file')
      .map(({ path }) => path);
    return globs.length === 0 || paths.length === 0 ? paths : paths.filter(globMatcher(globs.flat()));
  }

  async read(path: string): Promise<string> {
    const text = await this.comparison.tree.read(path);
    if (text === undefined) throw new Error(`${path} is not a file in the judged tree.`);
    return text;
  }

  async readBase(path: string): Promise<string | undefined> {
    const basePath = this.basePath(path);
    return basePath === undefined ? undefined : this.comparison.base.read(basePath);
  }

  async parse(path: string): Promise<ParsedSource | undefined> {
    return this.get(path)?.type === 'symlink' ? undefined : this.comparison.tree.parse(path);
  }

  async parseBase(path: string): Promise<ParsedSource | undefined> {
    const basePath = this.basePath(path);
    return basePath === undefined ? undefined : this.comparison.base.parse(basePath);
  }

  async hunks(path: string): Promise<readonly Hunk[]> {
    const entry = this.get(path);
    if (!entry || entry.type !== 'file' || entry.blob === entry.baseBlob) return [];
    const { store, tree, base } = this.comparison;
    if (entry.status === 'added') return [{ before: NO_LINES, after: await allLines(tree, path) }];
    if (entry.status === 'deleted') return [{ before: await allLines(base, path), after: NO_LINES }];
    const baseBlob = (await base.smudgedBlob(entry.basePath ?? path)) ?? entry.baseBlob;
    const blob = (await tree.smudgedBlob(path)) ?? entry.blob;
    const known = (await this.allHunks()).get(`${baseBlob}..${blob}`);
    if (known) return known;
    return (await allLines(tree, path)) === NO_LINES ? [] : blobHunks(store, baseBlob, blob);
  }

  async changedLines(path: string): Promise<ReadonlySet<number>> {
    let lines = linesOf(await this.hunks(path));
    for (const parent of this.comparison.otherParents()) {
      const alsoChanged = new Set(linesOf(await parent.hunks(path)));
      lines = lines.filter((line) => alsoChanged.has(line));
    }
    return new Set(lines);
  }

  since(commit: string | null): Promise<ChangeSet> {
    return this.comparison.since(commit);
  }

  private basePath(path: string): string | undefined {
    const entry = this.get(path);
    return entry ? entry.basePath : path;
  }
}

const NO_LINES = { start: 0, count: 0 };

/** An empty or binary file has none, and neither has one too large to read. */
async function allLines(snapshot: Snapshot, path: string): Promise<Hunk['after']> {
  const text = await snapshot.read(path).catch(() => undefined);
  if (!text || (!isScript(path) && text.slice(0, 8000).includes('\0'))) return NO_LINES;
  let count = text.endsWith('\n') ? 0 : 1;
  for (let at = text.indexOf('\n'); at !== -1; at = text.indexOf('\n', at + 1)) count++;
  return { start: 1, count };
}

function linesOf(hunks: readonly Hunk[]): number[] {
  return hunks.flatMap(({ after }) => Array.from({ length: after.count }, (_, index) => after.start + index));
}

function splitAtIgnore(entry: DiffEntry, isIgnored: (path: string) => boolean): DiffEntry[] {
  const { status, basePath = '', path } = entry;
  if (status !== 'renamed' || isIgnored(basePath) === isIgnored(path)) return [entry];
  return [
    { ...entry, path: basePath, status: 'deleted', blob: '' },
    { ...entry, basePath: undefined, status: 'added', baseBlob: '' },
  ];
}
