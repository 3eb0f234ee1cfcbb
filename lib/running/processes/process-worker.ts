import type { ChildProcess } from 'node:child_process';
import { packageFile } from '../../basics/package-file.js';
import { LIMITS } from '../../limits.js';
import { VerifyError } from '../../verify-error.js';
import { onEnd, tooMuchOutput } from './exec.js';
import type { Supervisor } from './supervisor.js';
import { toolEnv } from './tool-env.js';
import type { ToolWorker, WorkerOptions } from './types.js';

export interface WorkerCall {
  verifyCall: number;
  name: string;
  args: unknown[];
}

export interface WorkerReply {
  verifyReply: number;
  value?: unknown;
  error?: { message: string; hint?: string };
}

export class ProcessWorker implements ToolWorker {
  private readonly child: ChildProcess;
  private readonly pending = new Map<number, { resolve(value: unknown): void; reject(error: unknown): void }>();
  private calls = 0;
  private failure: unknown;
  private outputTail = '';
  private outputBytes = 0;

  constructor(
    private readonly supervisor: Supervisor,
    module: string,
    { cwd, env, nodeArgs = [], compileCacheDir }: WorkerOptions & { compileCacheDir: string },
    signal: AbortSignal,
  ) {
    const args = [...nodeArgs, packageFile('dist', 'workers', 'host.js'), module, compileCacheDir];
    const stdio = ['ignore', 'pipe', 'pipe', 'ipc'] as const;
    this.child = supervisor.spawn(process.execPath, args, { cwd, env: toolEnv(cwd, env), stdio: [...stdio] }, signal);
    for (const pipe of [this.child.stdout, this.child.stderr]) pipe?.on('data', (chunk: Buffer) => this.record(chunk));
    this.child.on('message', (reply: WorkerReply) => this.settle(reply));
    this.child.on('error', (error) => this.fail(error));
    onEnd(this.child, (exitCode) => {
      const how = exitCode === null ? `was ended by ${this.child.signalCode}` : `exited with code ${exitCode}`;
      this.fail(signal.aborted ? signal.reason : new Error(`The process ${how}. ${this.outputTail}`.trim()));
    });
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

  kill(): void {
    this.fail(new Error('The process was stopped.'));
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
    const { error, value } = reply;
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
