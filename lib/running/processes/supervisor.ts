import { spawn, type ChildProcess, type SpawnOptions } from 'node:child_process';
import { createRequire } from 'node:module';
import os from 'node:os';
import { packageFile } from '../../basics/package-file.js';
import { killGroup, killTree } from './kill-tree.js';

/** Starts a run's tools, each in a process group of its own, and sees that none outlives the run. */
export class Supervisor {
  private readonly running = new Set<ChildProcess>();
  private reaper: ChildProcess | undefined;
  private closed = false;

  spawn(program: string, args: readonly string[], options: SpawnOptions, signal: AbortSignal): ChildProcess {
    signal.throwIfAborted();
    if (this.closed) throw new Error('The run has ended.');
    const windows = process.platform === 'win32';
    // On Windows, npm's binaries are .cmd files, which Node cannot start without a shell.
    const start = windows ? (createRequire(import.meta.url)('cross-spawn') as typeof spawn) : spawn;
    const child = start(program, args, { ...options, detached: !windows, windowsHide: true });
    const { pid } = child;
    if (pid === undefined) return child;

    const stop = (): void => this.kill(child);
    this.running.add(child);
    this.tellReaper(`+${pid}`);
    signal.addEventListener('abort', stop);
    return child.once('exit', () => {
      // What it left in the background would hold its output open.
      killGroup(pid);
      this.running.delete(child);
      this.tellReaper(`-${pid}`);
      signal.removeEventListener('abort', stop);
    });
  }

  kill(child: ChildProcess): void {
    if (child.pid !== undefined && this.running.has(child)) killTree(child.pid);
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.all(
      [...this.running].map((child) => {
        child.ref();
        this.kill(child);
        return new Promise((resolve) => child.once('exit', resolve));
      }),
    );
    this.reaper?.stdin?.end();
  }

  private tellReaper(line: string): void {
    if (!this.reaper) {
      this.reaper = spawn(process.execPath, [packageFile('dist', 'workers', 'reaper.js')], {
        cwd: os.tmpdir(),
        env: { ...process.env, NODE_OPTIONS: '' },
        stdio: ['pipe', 'ignore', 'ignore'],
        detached: true,
        windowsHide: true,
      });
      this.reaper.on('error', () => {}).unref();
      this.reaper.stdin?.on('error', () => {});
    }
    this.reaper.stdin?.write(`${line}\n`);
  }
}
