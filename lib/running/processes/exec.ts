import { inMib, LIMITS } from '../../limits.js';
import { VerifyError } from '../../verify-error.js';
import type { Supervisor } from './supervisor.js';
import { toolEnv } from './tool-env.js';
import type { ExecOptions, ExecResult } from './types.js';

export async function exec(
  supervisor: Supervisor,
  [program = '', ...args]: readonly string[],
  { cwd, env, input = '', signal }: ExecOptions & { cwd: string; signal: AbortSignal },
): Promise<ExecResult> {
  const options = { cwd, env: toolEnv(cwd, env), input, stripFinalNewline: false, maxBuffer: LIMITS.toolOutputBytes };
  const child = supervisor.spawn(program, args, options, signal);
  // Past the limit execa closes the pipe, which a program may ignore.
  for (const pipe of [child.stdout, child.stderr]) {
    pipe?.once('close', () => pipe.readableEnded || supervisor.kill(child));
  }
  const { exitCode = null, stdout = '', stderr = '', isMaxBuffer, code, originalMessage } = await child;
  signal.throwIfAborted();
  if (isMaxBuffer) throw tooMuchOutput(program);
  if (child.pid !== undefined) return { exitCode, stdout, stderr };
  const cause = code === 'ENOENT' ? 'it was not found' : originalMessage;
  throw new VerifyError(`${program} could not be started: ${cause}.`, `Install ${program}, or correct its name.`);
}

export function tooMuchOutput(program: string): VerifyError {
  const message = `${program} printed more than ${inMib(LIMITS.toolOutputBytes)} and was stopped.`;
  return new VerifyError(message, 'Run it by hand to see what it prints, and make it quieter.');
}
