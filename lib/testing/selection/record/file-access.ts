import { syncBuiltinESMExports } from 'node:module';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import threads from 'node:worker_threads';
import { beforeCall, beforeFileCall } from '../../../basics/before-call.js';
import type { SideEffects } from '../../side-effects.js';

const READS = 'readFile openAsBlob createReadStream stat lstat readlink copyFile'.split(' ');
const LISTS = ['readdir', 'opendir'];
const SEARCHES = ['glob', 'cp', 'watch'];

/** Notices which files the tests in this process read or look for. */
export class FileAccess {
  /** Absolute paths; a folder that was listed ends in a slash. */
  readonly paths = new Set<string>();
  /** Files that were only opened or looked for, as the runner too does with each module. */
  readonly opened = new Set<string>();
  /** They may have depended on more than `paths`. */
  isIncomplete = false;
  /** The runner is at work, not a test. */
  isPaused = false;
  private readonly written = new Set<string>();

  constructor(private readonly effects: SideEffects) {
    const each = (names: readonly string[], notice: (args: unknown[]) => unknown): void =>
      beforeFileCall(names, (args) => this.isPaused || notice(args));
    each(READS, ([target]) => this.read(target, this.paths));
    each(['open', 'exists', 'access'], ([target]) => this.read(target, this.opened));
    each(LISTS, ([target, options]) => {
      this.isIncomplete ||= (options as { recursive?: boolean } | undefined)?.recursive === true;
      this.read(target, this.paths, '/');
    });
    each(SEARCHES, () => (this.isIncomplete = true));
    // A thread has a file system module of its own.
    beforeCall(threads.Worker.prototype, 'emit', () => (this.isIncomplete = true));
    effects.onWrite = (target) => this.write(target);
    syncBuiltinESMExports();
  }

  reset(): void {
    for (const set of [this.paths, this.opened, this.written]) set.clear();
    this.isIncomplete = false;
  }

  private read(target: unknown, into: Set<string>, suffix = ''): void {
    const file = absolute(target);
    if (!file || /[\\/]node_modules(?:[\\/]|$)/.test(file) || this.effects.isOwn(file)) return;
    if (!this.written.has(file)) into.add(file + suffix);
  }

  /** What a test writes and then reads is its own. The other way round, each run finds something else. */
  private write(target: unknown): void {
    const file = absolute(target) ?? '';
    this.isIncomplete ||= this.paths.has(file);
    this.written.add(file);
  }
}

function absolute(target: unknown): string | undefined {
  if (typeof target !== 'string' && !/^(?:URL|Buffer)$/.test(target?.constructor?.name ?? '')) return undefined;
  const text = String(target);
  return path.resolve(text.startsWith('file:///') ? fileURLToPath(text) : text);
}
