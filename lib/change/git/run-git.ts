import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { VerifyError } from '../../verify-error.js';

export interface GitOptions {
  cwd: string;
  env: NodeJS.ProcessEnv;
  input?: string | Buffer;
  /** Takes stdout as it comes, in place of the result. */
  onData?: (chunk: Buffer) => void;
}

export class GitError extends VerifyError {
  constructor(
    args: readonly string[],
    readonly stderr: string,
  ) {
    const command = args.find((arg, index) => !arg.startsWith('-') && args[index - 1] !== '-c');
    const hint = /No space left|quota exceeded|File too large|SIGXFSZ|unable to write file/i.test(stderr)
      ? 'Free some disk space, for example with `npx verify clean`, and run again.'
      : 'Check that `git status` works here, and run again.';
    super(`git ${command} failed: ${stderr.trim().slice(0, 1000)}`, hint);
  }
}

export function spawnGit(args: readonly string[], { cwd, env }: GitOptions): ChildProcessWithoutNullStreams {
  const child = spawn('git', args, { cwd, env: { ...env, LC_ALL: 'C', GIT_OPTIONAL_LOCKS: '0' }, windowsHide: true });
  // When git exits early, its status says more than a broken pipe does.
  child.stdin.on('error', () => {});
  return child;
}

export function runGit(args: readonly string[], options: GitOptions): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const child = spawnGit(args, options);
    const stdout: Buffer[] = [];
    let stderr = '';
    child.stdout.on('data', options.onData ?? ((chunk: Buffer) => stdout.push(chunk)));
    child.stderr.on('data', (chunk: Buffer) => (stderr = (stderr + chunk.toString()).slice(-8000)));
    child.on('error', (error) => {
      const hint = `Install git 2.31 or later, and check that ${options.cwd} exists.`;
      reject(new VerifyError(`git could not be started: ${error.message}`, hint));
    });
    child.on('close', (code, signal) => {
      if (code === 0) resolve(Buffer.concat(stdout));
      else reject(new GitError(args, signal ? `it was ended by ${signal}. ${stderr}` : stderr));
    });
    child.stdin.end(options.input);
  });
}

/** The fields of `-z` output. */
export function splitNul(output: Buffer, encoding: BufferEncoding = 'utf8'): string[] {
  return output.toString(encoding).split('\0').slice(0, -1);
}
