import type { ChildProcess } from 'node:child_process';
import { inMib, LIMITS } from '../../limits.js';
import { VerifyError } from '../../verify-error.js';
import type { Supervisor } from './supervisor.js';
import { toolEnv } from './tool-env.js';
import type { ExecOptions, ExecResult } from './types.js';

/** How long output may stay open after the program ends: a daemon that it started can hold the pipe for ever. */
const DRAIN_MS = 2000;

export function exec(
  supervisor: Supervisor,
  [program = '', ...args]: readonly string[],
  { cwd, env, input, signal }: ExecOptions & { cwd: string; signal: AbortSignal },
): Promise<ExecResult> {
  return new Promise((resolve, reject) => {
    const child = supervisor.spawn(program, args, { cwd, env: toolEnv(cwd, env) }, signal);
    const stdout: Buffer[] = [];
    const stderr: Buffer[] = [];
    let bytes = 0;
    const collect = (chunks: Buffer[]) => (chunk: Buffer) => {
      bytes += chunk.length;
      if (bytes <= LIMITS.toolOutputBytes) return void chunks.push(chunk);
      supervisor.kill(child);
      reject(tooMuchOutput(program));
    };
    child.stdout?.on('data', collect(stdout));
    child.stderr?.on('data', collect(stderr));
    child.stdin?.on('error', () => {}).end(input);
    child.on('error', (error: NodeJS.ErrnoException) => {
      const cause = error.code === 'ENOENT' ? 'it was not found' : error.message;
      reject(new VerifyError(`${program} could not be started: ${cause}.`, `Install ${program}, or correct its name.`));
    });
    onEnd(child, (exitCode) => {
      if (signal.aborted) reject(signal.reason);
      resolve({ exitCode, stdout: Buffer.concat(stdout).toString(), stderr: Buffer.concat(stderr).toString() });
    });
  });
}

/** Calls back once a process has ended and its output has been read. */
export function onEnd(child: ChildProcess, callback: (exitCode: number | null) => void): void {
  child.once('exit', () => {
    const timer = setTimeout(() => [child.stdout, child.stderr].forEach((pipe) => pipe?.destroy()), DRAIN_MS);
    child.once('close', () => clearTimeout(timer));
  });
  child.once('close', callback);
}

export function tooMuchOutput(program: string): VerifyError {
  const message = `${program} printed more than ${inMib(LIMITS.toolOutputBytes)} and was stopped.`;
  return new VerifyError(message, 'Run it by hand to see what it prints, and make it quieter.');
}
