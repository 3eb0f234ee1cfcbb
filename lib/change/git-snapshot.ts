import { decodeText } from '../basics/decode-text.js';
import { once, remember } from '../basics/memo.js';
import { inMib, LIMITS } from '../limits.js';
import { CONFIG_FILE } from '../policy/config/types.js';
import { findPackages } from '../project/find-packages.js';
import type { ResultCache } from '../running/state/result-cache.js';
import { isScript } from '../source/file-kind.js';
import { parseSource } from '../source/parse-source.js';
import type { ImportGraph, Packages, ParsedSource } from '../source/types.js';
import { VerifyError } from '../verify-error.js';
import type { GitObject, ObjectReader } from './git/object-reader.js';
import type { ObjectStore } from './git/object-store.js';
import { listTree, type TreeListing } from './git/read-trees.js';
import { definesFilter, filteredFiles, smudge } from './git/smudge.js';
import { treeWith, versionsIn } from './git/tree-versions.js';
import type { Snapshot } from './types.js';

export interface SnapshotServices {
  store: ObjectStore;
  cache: ResultCache;
  checkout(snapshot: GitSnapshot, copy: string): Promise<string>;
}

export class GitSnapshot implements Snapshot {
  private loaded: TreeListing | undefined;
  private readonly smudged = new Map<string, Promise<string>>();
  private readonly texts = new Map<string, Promise<string | undefined>>();
  private readonly parsed = new Map<string, Promise<ParsedSource | undefined>>();

  constructor(
    readonly id: string,
    /** Names its private copy. */
    private readonly role: string,
    private readonly services: SnapshotServices,
  ) {}

  readonly listing = once(
    async (): Promise<TreeListing> => (this.loaded = await listTree(this.services.store, this.id)),
  );

  readonly packages = once((): Promise<Packages> => findPackages(this));

  readonly imports = once(async (): Promise<ImportGraph> => {
    const { buildImportGraph } = await import('../source/import-graph.js');
    return buildImportGraph(this, this.services.cache, async (path) => {
      const content = (await this.blob(path, this.services.store.contents))?.content;
      return content && decodeText(content);
    });
  });

  private readonly filtered = once(async (): Promise<ReadonlySet<string>> => {
    const { store } = this.services;
    return definesFilter(store.repository) ? filteredFiles(store, (await this.files()).keys()) : new Set();
  });

  async files(): Promise<ReadonlyMap<string, string>> {
    return (await this.listing()).files;
  }

  async links(): Promise<ReadonlyMap<string, string>> {
    return (await this.listing()).links;
  }

  async size(path: string): Promise<number | undefined> {
    return (await this.blob(path, this.services.store.headers))?.size;
  }

  read(path: string): Promise<string | undefined> {
    return remember(this.texts, path, async () => {
      const blob = await this.blob(path, this.services.store.contents);
      if (blob && !blob.content) throw tooLarge(path, blob.size, LIMITS.readBytes);
      return blob?.content && decodeText(blob.content);
    });
  }

  parse(path: string): Promise<ParsedSource | undefined> {
    return remember(this.parsed, path, async () => {
      const text = isScript(path) ? await this.read(path) : undefined;
      if (text === undefined) return undefined;
      if (text.length > LIMITS.parseBytes) throw tooLarge(path, text.length, LIMITS.parseBytes);
      return parseSource(path, text);
    });
  }

  checkout(copy?: string): Promise<string> {
    return this.services.checkout(this, copy ? `${this.role}-${copy.replace(/\W/g, '_')}` : this.role);
  }

  async withPathsOf(other: Snapshot, paths: readonly string[], role: string): Promise<GitSnapshot> {
    const { store } = this.services;
    const theirs = await versionsIn(store, other.id);
    const replaced = new Map(paths.map((path) => [path, theirs.get(path) ?? '']));
    return new GitSnapshot(await treeWith(store, this.id, replaced), role, this.services);
  }

  /** For a file that git stores through a filter, the id of its content as it is checked out. */
  async smudgedBlob(path: string): Promise<string | undefined> {
    // Every run reads these, even a cached one, and no filter has business with them.
    if (path === CONFIG_FILE || path.startsWith('.verify/') || !(await this.filtered()).has(path)) return undefined;
    const stored = (await this.files()).get(path) ?? '';
    return remember(this.smudged, path, () => smudge(this.services.store, path, stored));
  }

  private async blob(path: string, reader: ObjectReader): Promise<GitObject | undefined> {
    const smudged = await this.smudgedBlob(path);
    if (smudged !== undefined) return reader.read(smudged);
    // Git can look a path up without the whole tree being listed, unless it would misread the request.
    const listing = /[\n\r\uFFFD]|^\.{0,2}\//.test(path) ? await this.listing() : this.loaded;
    const name = listing ? (listing.files.get(path) ?? listing.links.get(path)) : `${this.id}:${path}`;
    const object = name === undefined ? undefined : await reader.read(name);
    return object?.type === 'blob' ? object : undefined;
  }
}

function tooLarge(path: string, bytes: number, limit: number): VerifyError {
  const message = `${path} has ${inMib(bytes)}, too large to check; the limit is ${inMib(limit)}.`;
  return new VerifyError(
    message,
    'Leave it out of the change, or have it listed under "ignore" in verify.config.json.',
  );
}
