import fs from 'node:fs';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { tailOf } from '../basics/shorten.js';
import type { ExecResult } from '../running/processes/types.js';
import type { StepContext } from '../step-context.js';
import { VerifyError } from '../verify-error.js';
import { startDeadline } from './deadline.js';
import { cutShort } from './suite-result.js';
import type { Failure, SuiteResult } from './types.js';

export type Outcome = Omit<SuiteResult, 'durationMs'>;

let scratchFiles = 0;

/** A new path for talking to a process. The folder is emptied at its first use in each run. */
export async function scratchFile(context: StepContext): Promise<string> {
  const dir = await context.shared('test scratch', async () => {
    const stale = await context.cacheDir('test-scratch');
    for (const name of fs.readdirSync(stale)) fs.rmSync(path.join(stale, name), { force: true });
    return stale;
  });
  return path.join(dir, String(scratchFiles++));
}

/** The files below a folder, relative to it. */
export function filesWithin(dir: string, files: ReadonlyMap<string, unknown>): string[] {
  const prefix = dir && `${dir}/`;
  return [...files.keys()].filter((file) => file.startsWith(prefix)).map((file) => file.slice(prefix.length));
}

/** Whether so many arguments leave room for others on the shortest command line, which is that of Windows. */
export function fitsCommandLine(args: readonly string[]): boolean {
  return args.join(' ').length < 6000;
}

/** For `catch`: says that a runner failed before any test ran. */
export function couldNotStart(runner: string): (error: Error) => never {
  return (error) => {
    if (error instanceof VerifyError) throw error;
    const message = `${runner} could not start: ${String(error.message)
      .trim()
      .replace(/\s*\n\s*/g, ' ')}`;
    throw new VerifyError(message, 'Run the tests by hand to see the same error, and repair their configuration.');
  };
}

export function outputOf({ stdout, stderr }: ExecResult): string {
  return stripVTControlCharacters(`${stdout}\n${stderr}`).trim();
}

/** How a program failed. It quotes from the first line that names an error, or else the end. */
export function processFailure(name: string, ended: ExecResult): Failure {
  const output = outputOf(ended);
  const how = ended.exitCode === null ? 'was ended by a signal' : `exited with ${ended.exitCode}`;
  const start = output.search(/^\W*(?:\w*Error\b|ERROR\b|error:|FAIL|fail)|^.*\berror TS\d/m);
  const quote = start === -1 ? tailOf(output, 180) : output.slice(start, start + 1000);
  return { message: `\`${name}\` ${how}${quote ? `: ${quote}` : ' and printed nothing.'}`, stack: output.slice(-8000) };
}

/** Runs a program on a core of its own, and makes a result of its end. Missing the deadline is a result too. */
export function runProcess(
  context: StepContext,
  argv: readonly string[],
  { deadlineMs, ...options }: { cwd: string; env: Record<string, string>; deadlineMs?: number },
  read: (ended: ExecResult) => Outcome,
): Promise<SuiteResult> {
  return context.withCore(async () => {
    const started = performance.now();
    const late = new AbortController();
    const cancel = startDeadline(deadlineMs, () => late.abort(new Error('The tests did not finish in time.')));
    try {
      const ended = await context.exec(argv, { ...options, signal: late.signal });
      const result = read(ended);
      return {
        ...result,
        cutShort: result.cutShort || ended.exitCode === null,
        durationMs: performance.now() - started,
      };
    } catch (error) {
      if (deadlineMs === undefined || context.signal.aborted) throw error;
      return cutShort(error, performance.now() - started);
    } finally {
      cancel();
    }
  });
}
