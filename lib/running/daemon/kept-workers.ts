import fs from 'node:fs';
import path from 'node:path';
import { hash } from '../../basics/hash.js';
import { isWithin } from '../../basics/repository-paths.js';
import type { Snapshot } from '../../change/types.js';
import { fileKind, isScript } from '../../source/file-kind.js';
import { madeFiles } from '../../workspace/made-files.js';
import { ProcessWorker, type HostOptions } from '../processes/process-worker.js';
import type { Supervisor } from '../processes/supervisor.js';
import type { ToolWorker } from '../processes/types.js';

/** Besides scripts, what tools read anew each time, and never as their configuration. */
const PLAIN_CONTENT = /\.(?:vue|svelte|astro|css|s[ac]ss|less|snap|mdx?|html|map|png|jpe?g|gif|svg|webp)$/;

/** What a copy held when a run last used it. */
interface CopyState {
  copy: string;
  files: ReadonlyMap<string, string>;
  /** The tools' fingerprint, the links and the folder itself, which a clean-up may have made anew. */
  surroundings: string;
}

interface Kept {
  name: string;
  options: string;
  worker: ProcessWorker;
  state: CopyState;
  /** Known once the copy has been reviewed for this run. */
  changed?: string[];
  /** The build output that it last saw, which is in no tree. */
  made?: ReadonlyMap<string, string>;
}

/** Worker processes that outlive a run, for as long as nothing that they cannot see for themselves has changed. */
export class KeptWorkers {
  /** Least recently used first. */
  private idle: Kept[] = [];
  private readonly lent = new Set<Kept>();
  private readonly reused = new Set<ProcessWorker>();
  private readonly copies = new Map<string, CopyState>();

  constructor(private readonly supervisor: Supervisor) {}

  /** Called when a run has brought a copy up to date. It ends the workers there that have gone stale. */
  async review(copy: string, snapshot: Snapshot, fingerprint: string): Promise<void> {
    const [files, links] = await Promise.all([snapshot.files(), snapshot.links()]);
    const { ino, birthtimeMs } = fs.statSync(copy);
    const state = { copy, files, surroundings: hash(fingerprint, [...links], ino, birthtimeMs) };
    for (const kept of this.idle.filter((each) => each.state.copy === copy)) {
      kept.changed = changedPaths(kept.state.files, files);
      if (kept.state.surroundings !== state.surroundings || (await isStale(kept, snapshot))) kept.worker.kill();
    }
    this.copies.set(copy, state);
  }

  /** Undefined for a worker outside the copies, of which nothing is known. */
  lend(module: string, options: HostOptions, signal: AbortSignal): ToolWorker | undefined {
    const state = [...this.copies.values()].find(({ copy }) => `${options.cwd}${path.sep}`.startsWith(copy + path.sep));
    if (!state) return undefined;
    signal.throwIfAborted();
    const name = `${options.keep} ${options.cwd}`;
    const wanted = hash(module, options.nodeArgs, options.env);
    const made = madeFiles(state.copy);
    for (const other of this.idle.filter((each) => each.name === name)) {
      const rebuilt = changedPaths(other.made ?? made, made);
      const isTakenIn = (file: string): boolean => !isPlain(file) || other.worker.inputs.files.includes(file);
      if (other.options !== wanted || rebuilt.some(isTakenIn)) other.worker.kill();
      other.changed?.push(...rebuilt);
      other.made = made;
    }
    const found = this.idle.findLast((each) => each.name === name && each.worker.alive && each.changed);
    this.idle = this.idle.filter((each) => each !== found && each.worker.alive);
    const worker = found?.worker ?? new ProcessWorker(this.supervisor, module, { ...options, watched: state.copy });
    if (found) this.reused.add(worker);
    found?.worker.adoptEnv(options);
    return this.lease({ name, options: wanted, worker, state, made }, found?.changed, signal);
  }

  takeAllBack(): void {
    for (const kept of this.lent) this.takeBack(kept);
  }

  /** Returns whether a process from an earlier run died in this one. */
  endRun(): boolean {
    this.takeAllBack();
    for (const kept of this.idle) kept.changed = undefined;
    const lost = [...this.reused].some(({ hasDied }) => hasDied);
    for (const collection of [this.lent, this.reused, this.copies]) collection.clear();
    return lost;
  }

  /** Returns whether there was one to end. */
  endOldest(): boolean {
    const oldest = this.idle.shift();
    oldest?.worker.kill();
    return oldest !== undefined;
  }

  private lease(kept: Kept, changedSince: string[] | undefined, signal: AbortSignal): ToolWorker {
    const { worker } = kept;
    const isOurs = (): boolean => this.lent.has(kept);
    const kill = (): void => void (isOurs() && worker.kill(signal.aborted ? signal.reason : undefined));
    this.lent.add(kept);
    signal.addEventListener('abort', kill);
    return {
      changedSince,
      get alive() {
        return isOurs() && worker.alive;
      },
      call: (name, ...args) =>
        isOurs() ? worker.call(name, ...args) : Promise.reject(new Error('The process was released.')),
      kill,
      release: () => this.takeBack(kept),
    };
  }

  private takeBack(kept: Kept): void {
    const { worker } = kept;
    if (!this.lent.delete(kept)) return;
    if (worker.isBusy || worker.inputs.isVolatile) worker.kill();
    if (worker.alive) this.idle.push({ ...kept, changed: [] });
  }
}

function isPlain(file: string): boolean {
  return isScript(file) || PLAIN_CONTENT.test(file) || fileKind(file) === 'docs';
}

function changedPaths(before: ReadonlyMap<string, string>, after: ReadonlyMap<string, string>): string[] {
  const changed: string[] = [];
  for (const [file, blob] of after) if (before.get(file) !== blob) changed.push(file);
  for (const file of before.keys()) if (!after.has(file)) changed.push(file);
  return changed;
}

async function isStale({ worker: { inputs }, state, changed = [] }: Kept, snapshot: Snapshot): Promise<boolean> {
  if (changed.length === 0) return false;
  const files = await snapshot.files();
  const cameOrWent = changed.filter((file) => files.has(file) !== state.files.has(file));
  const isListed = (file: string): boolean =>
    [...inputs.folders, ...inputs.files].some((folder) => isWithin(folder, file));
  if (!changed.every(isPlain) || cameOrWent.some(isListed)) return true;
  const reached = (await snapshot.imports()).withImporters(changed);
  return (
    inputs.files.some((file) => changed.includes(file)) || [...reached].some((file) => fileKind(file) === 'config')
  );
}
