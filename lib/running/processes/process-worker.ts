import type { ChildProcess } from 'node:child_process';
import { workerFile } from '../../basics/worker-file.js';
import { LIMITS } from '../../limits.js';
import { VerifyError } from '../../verify-error.js';
import { tooMuchOutput } from './exec.js';
import type { Supervisor } from './supervisor.js';
import { toolEnv } from './tool-env.js';
import type { ToolWorker, WorkerOptions } from './types.js';
import { NO_INPUTS, SET_ENV, type WorkerCall, type WorkerInputs, type WorkerReply } from './worker-protocol.js';

export interface HostOptions extends WorkerOptions {
  compileCacheDir: string;
  /** The copy whose files the process reports as its `inputs`. */
  watched?: string;
}

export class ProcessWorker implements ToolWorker {
  inputs: WorkerInputs = NO_INPUTS;
  /** Its process ended though nobody here had asked it to. */
  hasDied = false;
  private readonly child: ChildProcess;
  private readonly pending = new Map<number, { resolve(value: unknown): void; reject(error: unknown): void }>();
  private env: NodeJS.ProcessEnv;
  private calls = 0;
  private failure: unknown;
  private outputTail = '';
  private outputBytes = 0;

  constructor(
    private readonly supervisor: Supervisor,
    module: string,
    { cwd, env, nodeArgs = [], compileCacheDir, watched = '' }: HostOptions,
    signal?: AbortSignal,
  ) {
    const args = [...nodeArgs, workerFile('host'), module, compileCacheDir, watched];
    this.env = toolEnv(cwd, env);
    const options = { cwd, env: this.env, stdin: 'ignore', buffer: false, ipc: true, serialization: 'json' } as const;
    const child = supervisor.spawn(process.execPath, args, options, signal);
    this.child = child as unknown as ChildProcess;
    for (const pipe of [child.stdout, child.stderr]) pipe?.on('data', (chunk: Buffer) => this.record(chunk));
    child.on('message', (reply: WorkerReply) => this.settle(reply));
    void child.then(({ exitCode, signal: ending, originalMessage = '' }) => {
      const how = exitCode === undefined ? `was ended by ${ending ?? originalMessage}` : `exited with code ${exitCode}`;
      this.hasDied = this.failure === undefined;
      this.fail(signal?.aborted ? signal.reason : new Error(`The process ${how}. ${this.outputTail}`.trim()));
    });
  }

  get isBusy(): boolean {
    return this.pending.size > 0;
  }

  /** Gives a process that an earlier run started the environment of this one. */
  adoptEnv({ cwd, env }: WorkerOptions): void {
    const [before, after] = [this.env, toolEnv(cwd, env)];
    const changed = Object.keys({ ...before, ...after }).filter((name) => before[name] !== after[name]);
    this.env = after;
    if (changed.length > 0)
      this.call(
        SET_ENV,
        changed.map((name) => [name, after[name]]),
      ).catch(() => {});
  }

  get alive(): boolean {
    return this.failure === undefined && this.child.connected;
  }

  call<T>(name: string, ...args: unknown[]): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.failure !== undefined) return reject(this.failure);
      const call: WorkerCall = { verifyCall: this.calls++, name, args };
      this.pending.set(call.verifyCall, { resolve: (value) => resolve(value as T), reject });
      this.outputTail = '';
      this.outputBytes = 0;
      // If the message cannot be sent, the process has died, and its end says why.
      this.child.send(call, () => {});
    });
  }

  kill(reason: unknown = new Error('The process was stopped.')): void {
    this.fail(reason);
  }

  release(): void {
    this.kill();
  }

  private record(chunk: Buffer): void {
    this.outputTail = (this.outputTail + chunk.subarray(-2000).toString()).slice(-2000);
    this.outputBytes += chunk.length;
    if (this.outputBytes > LIMITS.toolOutputBytes) this.fail(tooMuchOutput('A tool'));
  }

  private settle(reply: WorkerReply | null): void {
    const call = reply && this.pending.get(reply.verifyReply);
    if (!call) return;
    this.pending.delete(reply.verifyReply);
    const { error, value, inputs = this.inputs } = reply;
    this.inputs = inputs;
    if (!error) call.resolve(value);
    else call.reject(error.hint ? new VerifyError(error.message, error.hint) : new Error(error.message));
  }

  private fail(error: unknown): void {
    if (this.failure !== undefined) return;
    this.failure = error;
    this.supervisor.kill(this.child);
    for (const call of this.pending.values()) call.reject(error);
    this.pending.clear();
  }
}
