import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { once, remember } from '../basics/memo.js';
import type { GitSnapshot } from '../change/git-snapshot.js';
import { ObjectStore } from '../change/git/object-store.js';
import { diffTrees, listIgnored } from '../change/git/read-trees.js';
import type { Repository } from '../change/git/repository.js';
import { privateHome } from '../running/state/private-home.js';
import { chooseCarried, type Carried } from './carried-files.js';
import { pathWithin } from './real-folder.js';
import { withoutRebuiltOutput } from './rebuilt-output.js';
import { Slot } from './slot.js';
import { syncCopy } from './sync-copy.js';
import { tidyHomes } from './tidy.js';
import { toolsFingerprint } from './tools-fingerprint.js';

/** One run's private space: scratch objects, copies of trees, and the tools' caches. */
export class Workspace {
  readonly store: ObjectStore;
  /** The `carry` setting. It is known only once the configuration has been read through `store`. */
  carry: readonly string[] = [];
  private readonly slot: Slot;
  private readonly scratchDir: string;
  private readonly copies = new Map<string, Promise<string>>();
  private readonly copyPaths: string[] = [];

  constructor(private readonly repository: Repository) {
    this.slot = Slot.take(privateHome(repository));
    this.scratchDir = path.join(this.slot.dir, 'scratch');
    try {
      fs.rmSync(this.scratchDir, { recursive: true, force: true });
      this.store = new ObjectStore(repository, this.scratchDir);
    } catch (error) {
      this.slot.release();
      throw error;
    }
  }

  private readonly ignored = once(() => listIgnored(this.store));

  readonly carried = once(async (): Promise<Carried> =>
    chooseCarried(this.repository.root, await this.ignored(), this.carry),
  );

  readonly toolsFingerprint = once(async (): Promise<string> =>
    toolsFingerprint(this.repository.root, await this.ignored(), (await this.carried()).files),
  );

  /** Starts the walk of the working tree that every tool's cache key needs. Whoever needs it gets its failure. */
  lookAhead(): void {
    this.ignored().catch(() => {});
  }

  checkout(snapshot: GitSnapshot, name: string, head: string | null): Promise<string> {
    return remember(this.copies, name, async () => {
      const copies = path.join(this.slot.dir, 'copies');
      const carried = this.carriedInto(snapshot.id);
      const request = { store: this.store, tree: snapshot.id, listing: snapshot.listing(), carried, head };
      const copy = await syncCopy({ ...request, holder: path.join(copies, name) });
      fs.utimesSync(copies, new Date(), new Date());
      this.copyPaths.push(copy);
      return copy;
    });
  }

  private async carriedInto(tree: string): Promise<Carried> {
    const carried = await this.carried();
    const entries = carried.outputs.length > 0 ? await diffTrees(this.store, tree, this.store.judgedTree ?? tree) : [];
    const changed = entries.map((entry) => entry.path);
    return changed.length > 0 ? withoutRebuiltOutput(this.repository.root, carried, changed) : carried;
  }

  cacheDir(name: string): string {
    const dir = path.join(this.slot.dir, 'caches', name.replace(/[^\w-]/g, '_'));
    fs.mkdirSync(dir, { recursive: true });
    return dir;
  }

  /** A path from a tool as the user knows it; undefined if it is outside the repository. */
  toRepositoryPath(file: string): string | undefined {
    if (!path.isAbsolute(file)) return path.posix.normalize(file.split(path.sep).join('/'));
    return [...this.copyPaths, this.repository.root].map((dir) => pathWithin(dir, file)).find(Boolean);
  }

  /** Text from a tool, with every private path made relative to the repository. */
  hidePrivatePaths(text: string): string {
    const spellings = (dir: string): string[] => [pathToFileURL(dir).href, dir, dir.split(path.sep).join('/')];
    for (const dir of this.copyPaths.flatMap(spellings)) {
      text = text.replaceAll(`${dir}/`, '').replaceAll(`${dir}${path.sep}`, '').replaceAll(dir, '.');
    }
    return spellings(this.slot.dir).reduce((hidden, dir) => hidden.replaceAll(dir, '<private>'), text);
  }

  async close(): Promise<void> {
    // A copy still being written must not be handed to the next run.
    await Promise.allSettled(this.copies.values());
    this.store.close();
    try {
      fs.rmSync(this.scratchDir, { recursive: true, force: true });
      this.slot.release();
      if (this.copies.size > 0) tidyHomes(path.resolve(this.slot.dir, '..', '..'));
    } catch {
      // The verdict stands, and the next run cleans up first.
    }
  }
}
