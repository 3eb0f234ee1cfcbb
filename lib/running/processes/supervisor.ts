import type { ChildProcess } from 'node:child_process';
import os from 'node:os';
import { execa, type Options, type ResultPromise } from 'execa';
import { workerFile } from '../../basics/worker-file.js';
import { killGroup, killTree } from './kill-tree.js';

/** How long output may stay open after the program ends: a daemon that it started can hold the pipe for ever. */
const DRAIN_MS = 2000;

/** Starts tools, each in a process group of its own, and sees that none outlives it, even if this process is killed. */
export class Supervisor {
  private readonly running = new Set<ChildProcess>();
  private reaper: ChildProcess | undefined;
  private closed = false;

  /** The reaper of `outer` serves this one too. */
  constructor(private readonly outer?: Supervisor) {}

  spawn<T extends Options>(
    program: string,
    args: readonly string[],
    options: T,
    signal?: AbortSignal,
  ): ResultPromise<T> {
    signal?.throwIfAborted();
    if (this.closed) throw new Error('The run has ended.');
    const own = { extendEnv: false, reject: false, cleanup: false, detached: process.platform !== 'win32' };
    const child = execa(program, args, { ...options, ...own } as Options);
    if (child.pid !== undefined) this.watch(child as unknown as ChildProcess, child.pid, signal);
    return child as unknown as ResultPromise<T>;
  }

  kill(child: { pid?: number }): void {
    if (child.pid !== undefined && this.running.has(child as ChildProcess)) killTree(child.pid);
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.all(
      [...this.running].map((child) => {
        this.kill(child);
        return new Promise((resolve) => child.once('exit', resolve));
      }),
    );
    this.reaper?.stdin?.end();
  }

  private watch(child: ChildProcess, pid: number, signal: AbortSignal | undefined): void {
    const stop = (): void => this.kill(child);
    this.running.add(child);
    this.tellReaper(`+${pid}`);
    signal?.addEventListener('abort', stop);
    child.once('exit', () => {
      // What it left in the background would hold its output open.
      killGroup(pid);
      const timer = setTimeout(() => [child.stdout, child.stderr].forEach((pipe) => pipe?.destroy()), DRAIN_MS);
      child.once('close', () => clearTimeout(timer));
      this.running.delete(child);
      this.tellReaper(`-${pid}`);
      signal?.removeEventListener('abort', stop);
    });
  }

  private tellReaper(line: string): void {
    if (this.outer) return this.outer.tellReaper(line);
    if (!this.reaper) {
      this.reaper = execa(process.execPath, [workerFile('reaper')], {
        cwd: os.tmpdir(),
        env: { NODE_OPTIONS: '' },
        stdin: 'pipe',
        stdout: 'ignore',
        stderr: 'ignore',
        detached: true,
        reject: false,
      }) as unknown as ChildProcess;
      this.reaper.unref();
    }
    if (this.reaper.stdin?.writable) this.reaper.stdin.write(`${line}\n`);
  }
}
