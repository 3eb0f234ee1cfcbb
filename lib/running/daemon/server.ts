import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { writeAtomic } from '../../basics/write-atomic.js';
import { VerifyError } from '../../verify-error.js';
import { killDescendants } from '../processes/kill-tree.js';
import type { RunOptions } from '../types.js';
import type { Birth } from './launch.js';
import { evictOthers, memoryCap, residents } from './memory.js';
import { onMessage, send, type Answer, type Request, type RunRequest } from './protocol.js';
import { readRegistration, unregister, type Registration } from './registry.js';
import { Residence } from './residence.js';

const TICK_MS = 1000;
const IDLE_MS = 30 * 60_000;

export interface Outcome extends Answer {
  /** A step crashed or was cut short, so its work may still be going on in this process. */
  isUnclean: boolean;
}

export type Handler = (
  request: RunRequest,
  options: Pick<RunOptions, 'signal' | 'onProgress' | 'residence'>,
) => Promise<Outcome>;

/** Answers one worktree's runs, one at a time, as the process that asks would have. Any doubt ends it. */
export class Daemon {
  private readonly residence = new Residence();
  private readonly registration: Registration;
  private readonly home = process.cwd();
  private client: net.Socket | undefined;
  private cap = memoryCap(process.env);

  constructor(
    private readonly birth: Birth,
    private readonly handle: Handler,
  ) {
    const { address, token, build } = birth;
    this.registration = { pid: process.pid, address, token, build, usedAt: Date.now(), bytes: 0 };
  }

  listen(): void {
    for (const event of ['uncaughtException', 'SIGTERM', 'SIGINT', 'SIGHUP']) process.on(event, () => this.end());
    net.createServer((socket) => this.accept(socket)).listen(this.birth.address, () => this.register());
    setInterval(() => this.tick(), TICK_MS);
  }

  private accept(socket: net.Socket): void {
    const stop = new AbortController();
    socket.on('error', () => {}).on('close', () => socket === this.client && this.end());
    onMessage<Request>(socket, (request) => {
      if (request.token !== this.birth.token) socket.destroy();
      else if (request.type === 'stop') this.end();
      else if (request.type === 'status') send(socket, { type: 'status', processes: residents() });
      else if (request.type !== 'run')
        stop.abort(new VerifyError('The run was interrupted.', 'Nothing was changed; run it again.'));
      else if (this.client) send(socket, { type: 'declined' });
      else void this.run(socket, request, stop.signal);
    });
  }

  private async run(socket: net.Socket, request: RunRequest, signal: AbortSignal): Promise<void> {
    this.client = socket;
    send(socket, { type: 'alive' });
    const { residence } = this;
    let outcome: Outcome | undefined;
    try {
      becomeClient(request);
      outcome = await this.handle(request, {
        signal,
        residence,
        onProgress: (event) => send(socket, { type: 'progress', event }),
      });
    } catch {
      // The client runs by itself, and reports the same error if there is one.
    }
    process.chdir(this.home);
    const lostWorker = residence.workers.endRun();
    this.client = undefined;
    send(
      socket,
      outcome && !(lostWorker && outcome.exitCode !== 0) ? { type: 'answer', ...outcome } : { type: 'declined' },
    );
    if (outcome?.isUnclean || signal.aborted) {
      unregister(this.birth.file, this.registration);
      return void socket.end(() => this.end());
    }
    this.registration.usedAt = Date.now();
    this.registration.bytes = 0;
    this.cap = memoryCap(request.env);
  }

  private tick(): void {
    if (this.client) return send(this.client, { type: 'alive' });
    const { file, root } = this.birth;
    const isWanted = readRegistration(file)?.pid === process.pid && fs.existsSync(path.join(root, '.git'));
    if (!isWanted || Date.now() - this.registration.usedAt > IDLE_MS) return this.end();
    if (this.registration.bytes > 0) return fs.utimes(file, new Date(), new Date(), () => {});
    // Measured here, after a run, where nobody waits for it.
    const bytes = residents().reduce((sum, resident) => sum + resident.bytes, 0);
    if (bytes > this.cap) return void (this.residence.workers.endOldest() || this.end());
    this.registration.bytes = bytes;
    this.register();
    evictOthers(this.cap);
  }

  private register(): void {
    writeAtomic(this.birth.file, JSON.stringify(this.registration), 0o600);
  }

  private end(): never {
    try {
      unregister(this.birth.file, this.registration);
      killDescendants(process.pid);
    } finally {
      process.exit();
    }
  }
}

function becomeClient({ cwd, env, umask }: RunRequest): void {
  for (const name of Object.keys(process.env)) if (!(name in env)) Reflect.deleteProperty(process.env, name);
  for (const [name, value] of Object.entries(env)) if (process.env[name] !== value) process.env[name] = value;
  process.umask(umask);
  process.chdir(cwd);
}
