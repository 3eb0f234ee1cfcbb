import fs from 'node:fs';
import path from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { lstat, readFolder, readRecord } from '../basics/file-system.js';
import { hash } from '../basics/hash.js';
import { VerifyError } from '../verify-error.js';
import { INSTALL_RECORDS, isGeneratedFolder, TOOL_SCRATCH } from './installs.js';
import { copyWithTime, FilePlacer, isSameFile } from './place-file.js';
import { makeLink, makeRealFolder, pathWithin, relocated, remove } from './real-folder.js';

/** Text that names the project's own folder: pnpm's shims, and its records of the install. */
const HOLDS_PATHS = /(?:^|\/)\.bin\/[^/]+$|^\.(?:modules\.yaml|pnpm-workspace-state[^/]*)$/;
/** A program that writes inside a package writes data, or a generated client. */
const WRITTEN_TO = /(?<!\/package)\.(?:json|txt|log|db|sqlite3?|ya?ml|lock|cache|dat|tsbuildinfo)$|@prisma\/client\//;
/** So many files of the most recently changed packages are copied: those were patched or put there by hand. */
const RECENT_FILES = 400;
const MAX_COPIED_BYTES = 1024 ** 2;
/** A mirror that every tool waits for makes way for other work only this often. */
const SLICE_MS = 500;

export interface Mirroring {
  root: string;
  copy: string;
  /** Holds the copy and its bookkeeping. */
  holder: string;
  spares: string;
  thorough: boolean;
  /** It is the run's first copy, so no tool is at work yet. */
  isFirst: boolean;
  /** What git tracks inside any node_modules, with the folders above it. */
  tracked: ReadonlySet<string>;
  /** The git-ignored paths that the copy lacks. A package there is installed, not a workspace. */
  uncarried: readonly string[];
}

/**
 * Gives a copy the node_modules of one of the working tree's folders, with real folders where that has them, so that
 * the real path of a package lies inside the copy. Links to workspace packages lead to their judged versions.
 */
export async function mirrorModules(mirroring: Mirroring, modules: string): Promise<void> {
  if (!makeRealFolder(mirroring.copy, modules)) return;
  const recordFile = path.join(mirroring.holder, `modules-1-${hash(modules)}.json`);
  const record = readRecord<{ watched: string[]; stamp: string }>(recordFile);
  const mirror = new Mirror(mirroring, modules);
  if (record && !mirroring.thorough && record.stamp === mirror.stamp(record.watched)) return;
  // Without a record, the next run finishes what a killed one began.
  remove(recordFile);
  const watched = await mirror.update().catch((error: Error) => {
    const hint =
      'If an install is running, wait for it. Or free disk space, or set TMPDIR to a folder on the same disk.';
    throw new VerifyError(`${modules} could not be brought into the private copy: ${error.message}`, hint);
  });
  fs.writeFileSync(recordFile, JSON.stringify({ watched, stamp: mirror.stamp(watched) }));
}

/** Paths are relative to the node_modules. Those of files are joined by hand, as there may be 100,000. */
class Mirror {
  private readonly source: string;
  private readonly target: string;
  private readonly placer: FilePlacer;
  /** What tells, on either side, that the two may differ. Looking at every file would take too long. */
  private readonly watched = [...INSTALL_RECORDS];
  private recentLeft = RECENT_FILES;

  constructor(
    private readonly mirroring: Mirroring,
    private readonly modules: string,
  ) {
    this.source = fs.realpathSync.native(path.join(mirroring.root, modules));
    this.target = path.join(mirroring.copy, modules);
    this.placer = new FilePlacer(mirroring.spares);
  }

  stamp(watched: readonly string[]): string {
    const { root, uncarried, tracked } = this.mirroring;
    const sides = [this.source, this.target].map((side) => [
      entriesOf(side, '').map(({ name }) => name),
      watched.map((entry) => {
        const stats = lstat(`${side}/${entry}`);
        return `${stats?.ino}:${stats?.size}:${stats?.mtimeMs}`;
      }),
    ]);
    return hash(
      root,
      this.source,
      sides,
      [...tracked],
      uncarried.filter((entry) => entry.endsWith('/')),
    );
  }

  async update(): Promise<string[]> {
    const packages: [string, fs.Dirent, fs.Dirent | undefined][] = [];
    const collect = (entry: string, from: fs.Dirent, to: fs.Dirent | undefined): void => {
      this.watched.push(entry);
      if (/^@[^/]*$/.test(entry) && from.isDirectory()) this.folder(entry, to, collect);
      else packages.push([entry, from, to]);
    };
    this.compare('', entriesOf(this.target, ''), collect);
    const times = new Map(packages.map(([entry]) => [entry, lstat(`${this.source}/${entry}`)?.mtimeMs ?? 0]));
    packages.sort(([a], [b]) => (times.get(b) ?? 0) - (times.get(a) ?? 0));
    let pausedAt = performance.now();
    for (const found of packages) {
      this.place(...found);
      if (this.mirroring.isFirst && performance.now() - pausedAt < SLICE_MS) continue;
      await setImmediate();
      pausedAt = performance.now();
    }
    return this.watched;
  }

  private readonly place = (entry: string, from: fs.Dirent, to: fs.Dirent | undefined): void => {
    if (from.isDirectory()) this.folder(entry, to, this.place);
    else if (this.isTracked(entry)) return;
    else if (from.isSymbolicLink()) this.link(entry, to);
    else if (from.isFile()) this.file(entry, to);
  };

  private folder(entry: string, to: fs.Dirent | undefined, visit: Mirror['place']): void {
    if (to?.isDirectory()) return this.compare(`${entry}/`, entriesOf(this.target, `${entry}/`), visit);
    if (to && this.isTracked(entry)) return;
    if (to) remove(`${this.target}/${entry}`);
    fs.mkdirSync(`${this.target}/${entry}`);
    this.compare(`${entry}/`, [], visit);
  }

  private compare(folder: string, present: readonly fs.Dirent[], visit: Mirror['place']): void {
    const left = new Map(present.map((to) => [to.name, to]));
    for (const from of entriesOf(this.source, folder)) {
      visit(folder + from.name, from, left.get(from.name));
      left.delete(from.name);
    }
    for (const name of left.keys()) if (!this.isTracked(folder + name)) remove(`${this.target}/${folder}${name}`);
  }

  private file(entry: string, to: fs.Dirent | undefined): void {
    const [source, target] = [`${this.source}/${entry}`, `${this.target}/${entry}`];
    const isGenerated = /(?:^|node_modules\/)\./.test(entry) && isInGeneratedFolder(entry);
    const isWatched = isGenerated || (!entry.startsWith('.') && this.recentLeft-- > 0);
    const holdsPaths = HOLDS_PATHS.test(entry);
    const mayBeCopied = isWatched || holdsPaths || WRITTEN_TO.test(entry);
    if (isWatched) this.watched.push(entry);
    if (!to && !mayBeCopied) return this.placer.share(source, target);

    const stats = fs.statSync(source);
    const isCopied = mayBeCopied && (isGenerated || stats.size <= MAX_COPIED_BYTES);
    const present = to && lstat(target);
    if (isSameFile(stats, present) && !(isCopied && present?.ino === stats.ino)) return;
    if (to) remove(target);
    if (!isCopied) return this.placer.share(source, target);
    const { root, copy } = this.mirroring;
    const text = holdsPaths ? fs.readFileSync(source, 'utf8') : '';
    if (!text.includes(root) || text.includes('\0')) copyWithTime(source, target);
    else fs.writeFileSync(target, relocated(text, root, copy), { mode: stats.mode });
  }

  private link(entry: string, to: fs.Dirent | undefined): void {
    const link = path.join(this.target, entry);
    const destination = this.destinationOf(entry);
    if (to?.isSymbolicLink() && path.resolve(link, '..', fs.readlinkSync(link)) === destination) return;
    if (to) remove(link);
    const isInside = pathWithin(this.mirroring.copy, destination) !== undefined;
    makeLink(isInside ? path.relative(path.dirname(link), destination) || '.' : destination, link);
  }

  private destinationOf(entry: string): string {
    const { root, copy, uncarried } = this.mirroring;
    const link = path.join(this.source, entry);
    const inCopy = (file: string): string | undefined => {
      const installed = pathWithin(this.source, file);
      if (installed !== undefined) return path.join(this.target, installed);
      const inside = pathWithin(root, file);
      const isLeft = uncarried.some((left) => left.endsWith('/') && `${inside}/`.startsWith(left));
      return inside === undefined || isLeft ? undefined : path.join(copy, inside);
    };
    const meant = path.resolve(link, '..', fs.readlinkSync(link));
    // A link that leaves the project may come back, as through `npm link`.
    return inCopy(meant) ?? (fs.existsSync(link) ? inCopy(fs.realpathSync.native(link)) : undefined) ?? meant;
  }

  private isTracked(entry: string): boolean {
    const { tracked } = this.mirroring;
    return tracked.size > 0 && tracked.has(`${this.modules}/${entry}`);
  }
}

function entriesOf(side: string, folder: string): fs.Dirent[] {
  const entries = readFolder(`${side}/${folder}`);
  return folder === '' ? entries.filter(({ name }) => !TOOL_SCRATCH.test(name)) : entries;
}

function isInGeneratedFolder(entry: string): boolean {
  return entry.split('node_modules/').some((part) => isGeneratedFolder(part.split('/')[0] ?? ''));
}
