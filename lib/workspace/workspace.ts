import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { once, remember } from '../basics/memo.js';
import type { GitSnapshot } from '../change/git-snapshot.js';
import type { GitMemory } from '../change/git/git-memory.js';
import { ObjectStore } from '../change/git/object-store.js';
import { diffTrees, listIgnored } from '../change/git/read-trees.js';
import type { Repository } from '../change/git/repository.js';
import { readStandIn } from '../change/git/stand-in.js';
import { writeTree } from '../change/git/write-tree.js';
import { copiesHome, wordless } from '../running/state/private-home.js';
import { chooseCarried, withoutRegenerated, type Carried } from './carried-files.js';
import type { Inspections } from './inspections.js';
import { namedOutside } from './named-outside.js';
import { SPARES } from './place-file.js';
import { pathWithin, remove } from './real-folder.js';
import { Slot } from './slot.js';
import { foldersAround } from './surroundings.js';
import { syncCopy } from './sync-copy.js';
import { LAST_USED, tidyHomes } from './tidy.js';
import { toolsFingerprint } from './tools-fingerprint.js';

/** One run's private space: scratch objects, copies of trees, and the tools' caches. */
export class Workspace {
  readonly store: ObjectStore;
  /** The `carry` setting. It is known only once the configuration has been read through `store`. */
  carry: readonly string[] = [];
  /** Compare every installed file with its mirror, where the folders of the packages would usually do. */
  thorough = false;
  /** Set where this process will see the next run too. */
  inspections: Inspections | undefined;
  private readonly slot: Slot;
  private readonly scratchDir: string;
  private readonly copies = new Map<string, Promise<string>>();
  private readonly copyPaths: string[] = [];

  constructor(
    private readonly repository: Repository,
    private readonly memory?: GitMemory,
  ) {
    this.slot = Slot.take(copiesHome(repository));
    this.scratchDir = path.join(this.slot.dir, 'scratch');
    try {
      this.store = new ObjectStore(repository, this.scratchDir, memory?.recall(repository, this.scratchDir));
    } catch (error) {
      this.slot.release();
      throw error;
    }
  }

  private readonly ignored = once(() => listIgnored(this.store));

  private readonly outside = once(() => namedOutside(this.store, path.join(this.slot.dir, 'outside.json')));

  private readonly standIn = once(() => readStandIn(this.repository));

  readonly carried = once(async (): Promise<Carried> => {
    const [ignored, outside] = await Promise.all([this.ignored(), this.outside()]);
    return chooseCarried(this.repository.root, ignored, outside, this.carry);
  });

  readonly toolsFingerprint = once(async (): Promise<string> =>
    toolsFingerprint(this.repository.root, await this.ignored(), (await this.carried()).files),
  );

  /** The id of the tree that `git commit` would record. */
  async stagedTree(): Promise<string> {
    if (this.store.judgedTree !== undefined) return this.store.judgedTree;
    const tree = await writeTree(this.store, 'staged');
    this.memory?.keep(this.store);
    return tree;
  }

  /** Starts the walk of the working tree that every tool's cache key needs. Whoever needs it gets its failure. */
  lookAhead(): void {
    for (const walk of [this.ignored(), this.outside()]) walk.catch(() => {});
  }

  checkout(snapshot: GitSnapshot, name: string, head: string | null): Promise<string> {
    return remember(this.copies, name, async () => {
      const { store, thorough, inspections, slot } = this;
      const pending = { listing: snapshot.listing(), carried: this.carriedInto(snapshot.id), standIn: this.standIn() };
      const places = { holder: path.join(slot.dir, wordless(name)), spares: path.join(slot.dir, SPARES) };
      const manner = { thorough, inspections, isFirst: this.copyPaths.length === 0 };
      const copy = await syncCopy({ store, tree: snapshot.id, head, ...manner, ...pending, ...places });
      fs.writeFileSync(path.join(slot.dir, LAST_USED), name);
      this.copyPaths.push(copy);
      return copy;
    });
  }

  private async carriedInto(tree: string): Promise<Carried> {
    const carried = await this.carried();
    const { judgedTree = tree } = this.store;
    const entries = carried.generated.length > 0 ? await diffTrees(this.store, tree, judgedTree) : [];
    const changed = entries.map((entry) => entry.path);
    return changed.length > 0 ? withoutRegenerated(this.repository.root, carried, changed) : carried;
  }

  get hasCopies(): boolean {
    return this.copies.size > 0;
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
    for (const { dir, relative } of this.copyPaths.flatMap((copy) => foldersAround(this.repository.root, copy))) {
      text = spellings(dir).reduce((hidden, spelling) => hidden.replaceAll(spelling, relative), text);
    }
    return spellings(this.slot.dir).reduce((hidden, dir) => hidden.replaceAll(dir, '<private>'), text);
  }

  async close(): Promise<void> {
    // A copy still being written must not be handed to the next run.
    await Promise.allSettled(this.copies.values());
    this.store.close();
    this.inspections?.start();
    try {
      if (!this.memory?.recall(this.repository, this.scratchDir)) remove(this.scratchDir);
      this.slot.release();
      if (this.hasCopies) tidyHomes(path.resolve(this.slot.dir, '..', '..'));
    } catch {
      // The verdict stands, and the next run cleans up first.
    }
  }
}
