import { execa, type ResultPromise } from 'execa';
import { simpleGit } from 'simple-git';
import { VerifyError } from '../../verify-error.js';

export interface GitOptions {
  cwd: string;
  env: NodeJS.ProcessEnv;
  input?: string | Buffer;
  /** Takes stdout as it comes, in place of the result. */
  onData?: (chunk: Buffer) => void;
}

export type GitProcess = ResultPromise<{ stdin: 'pipe'; buffer: false; reject: false }>;

export class GitError extends VerifyError {
  constructor(
    args: readonly string[],
    readonly stderr: string,
  ) {
    const command = args.find((arg, index) => !arg.startsWith('-') && args[index - 1] !== '-c');
    const hint = /No space left|quota exceeded|File too large|ended by a signal|unable to write file/i.test(stderr)
      ? 'Free some disk space, for example with `npx verify clean`, and run again.'
      : 'Check that `git status` works here, and run again.';
    super(`git ${command} failed: ${stderr.trim().slice(0, 1000)}`, hint);
  }
}

/** For output that is read as it comes, which simple-git does not offer. */
export function spawnGit(args: readonly string[], options: GitOptions): GitProcess {
  return execa('git', args, {
    cwd: options.cwd,
    env: envOf(options),
    extendEnv: false,
    stdin: 'pipe',
    buffer: false,
    reject: false,
  });
}

export async function runGit(args: readonly string[], options: GitOptions): Promise<Buffer> {
  const { exitCode, stdout, stderr } = await (options.onData || options.input?.length === 0 ? streamed : buffered)(
    args,
    options,
  );
  if (exitCode === 0) return stdout;
  // A negative code is that of a failure to start.
  if (!(Number(exitCode) < 0))
    throw new GitError(args, exitCode === undefined ? `it was ended by a signal. ${stderr}` : stderr);
  const hint = `Install git 2.31 or later, and check that ${options.cwd} exists.`;
  throw new VerifyError(`git could not be started: ${stderr.split('\n')[0]}`, hint);
}

interface Ended {
  exitCode: number | undefined;
  stdout: Buffer;
  stderr: string;
}

async function buffered(args: readonly string[], options: GitOptions): Promise<Ended> {
  const env = envOf(options);
  const configured = Object.entries(env).flatMap(([name, key = '']) => (name.startsWith('GIT_CONFIG_KEY_') ? key : []));
  let ended: Ended | undefined;
  try {
    await simpleGit({
      baseDir: options.cwd,
      // Its guards are for servers that pass on strangers' input. These settings are ours, and the user's own.
      allowEnvironment: Object.keys(env),
      allowConfig: [
        ...configured,
        ...args.filter((_, at) => args[at - 1] === '-c').map((setting) => setting.replace(/=.*/s, '')),
      ],
      unsafe: { allowUnsafeConfigEnvCount: true, allowAbbreviatedOptions: true },
      // Its default gives up on the output 50 ms after the exit.
      completion: { onClose: true, onExit: false },
      input: () => options.input,
      // Only here does it show the exit code, and the output as bytes.
      errors(_, { exitCode, stdOut, stdErr }) {
        ended = {
          exitCode: exitCode ?? undefined,
          stdout: Buffer.concat(stdOut.splice(0)),
          stderr: Buffer.concat(stdErr).toString(),
        };
        return undefined;
      },
    })
      .env(env)
      // It waits another 50 ms for a command that printed nothing, although the pipes have closed.
      .outputHandler((_, stdout) => stdout.once('end', () => stdout.emit('data', Buffer.alloc(0))))
      .raw([...args]);
  } catch (error) {
    ended ??= { exitCode: -1, stdout: Buffer.alloc(0), stderr: (error as Error).message };
  }
  return ended as Ended;
}

/** simple-git also leaves stdin open when the input is empty. */
async function streamed(args: readonly string[], options: GitOptions): Promise<Ended> {
  const child = spawnGit(args, options);
  const stdout: Buffer[] = [];
  let stderr = '';
  child.stdout.on('data', options.onData ?? ((chunk: Buffer) => stdout.push(chunk)));
  child.stderr.on('data', (chunk: Buffer) => (stderr = (stderr + chunk.toString()).slice(-8000)));
  child.stdin.end(options.input);
  const { exitCode, signal, shortMessage = '' } = await child;
  const started = exitCode !== undefined || signal !== undefined;
  return { exitCode: started ? exitCode : -1, stdout: Buffer.concat(stdout), stderr: started ? stderr : shortMessage };
}

function envOf({ env }: GitOptions): NodeJS.ProcessEnv {
  return { ...env, LC_ALL: 'C', GIT_OPTIONAL_LOCKS: '0' };
}

/** The fields of `-z` output. */
export function splitNul(output: Buffer, encoding: BufferEncoding = 'utf8'): string[] {
  return output.toString(encoding).split('\0').slice(0, -1);
}
