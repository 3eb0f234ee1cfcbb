import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { hash } from '../../basics/hash.js';
import { relativeTo, withoutCopyPath } from '../../basics/repository-paths.js';
import { tailOf } from '../../basics/shorten.js';
import type { Problem } from '../../change/new-problems.js';
import { programOf, requireInstalled, type InstalledPackage } from '../../project/installed-package.js';
import type { ToolWorker } from '../../running/processes/types.js';
import { VerifyError } from '../../verify-error.js';
import { readTsconfig } from './read-tsconfig.js';
import type { TypeRun } from './types.js';

/** A complaint in the tool's own terms. Its path is absolute, or relative to the check's folder. */
export type Complaint = Pick<Problem, 'rule' | 'message' | 'file' | 'line' | 'column'>;

export interface Tool {
  /** The package that has the program. */
  package: string;
  program: string;
  /** The complaints in its output; undefined if the output shows that it did not finish. */
  parse(output: string): Complaint[] | undefined;
}

export function installed({ copy, check }: Pick<TypeRun, 'copy' | 'check'>, name: string): InstalledPackage {
  return requireInstalled(name, path.join(copy, check.dir), check.dir);
}

/** Runs the project's own program as its script would. A failure that names no problem is the tool's. */
export async function runTool(
  run: TypeRun,
  tool: Tool,
  args: readonly string[],
): Promise<{ problems: Problem[]; output: string }> {
  const { context, check, copy } = run;
  const argv = [process.execPath, ...check.nodeArgs, programOf(installed(run, tool.package), tool.program), ...args];
  const options = { cwd: path.join(copy, check.dir), env: check.env };
  const { exitCode, stdout, stderr } = await context.withCore(() => context.exec(argv, options));
  const output = stripVTControlCharacters(stdout);
  const complaints = exitCode === null || /^panic:/m.test(stderr) ? undefined : tool.parse(output);
  if (!complaints || (exitCode !== 0 && complaints.length === 0)) {
    throw toolFailed(run, stripVTControlCharacters(stderr).trim() || tailOf(output, 2000) || 'it printed nothing');
  }
  return { problems: exitCode === 0 ? [] : complaints.map((complaint) => toProblem(run, complaint)), output };
}

export async function callWorker<T>(run: TypeRun, worker: ToolWorker, request: unknown): Promise<T> {
  return run.context
    .withCore(() => worker.call<T>('check', request))
    .catch((error: Error) => {
      run.context.signal.throwIfAborted();
      throw toolFailed(run, error.message);
    });
}

export function toProblem({ copy, check, config }: TypeRun, { file, message, ...rest }: Complaint): Problem {
  return {
    ...rest,
    message: withoutCopyPath(copy, message.replace(/\s+/g, ' ').trim()),
    file: file === undefined ? config : relativeTo(copy, path.resolve(copy, check.dir, file)),
  };
}

/** The repository's own among absolute paths, as repository paths. */
export function ownFiles({ copy }: TypeRun, files: readonly string[]): string[] {
  return files
    .filter((file) => !/[\\/]node_modules[\\/]/.test(file))
    .map((file) => relativeTo(copy, file))
    .filter((file) => !file.startsWith('../') && !path.isAbsolute(file));
}

/** For a tool that does not say which files it read: those of its kinds that the tsconfig lists. */
export async function listedFiles({ snapshot, copy, config }: TypeRun, kinds: RegExp): Promise<string[]> {
  const { lists } = readTsconfig(copy, config);
  return [...(await snapshot.files()).keys()].filter((file) => kinds.test(file) && lists(file));
}

/** Where a project's incremental state is kept, one file for each copy. */
export async function buildInfoFile({ context, copy, check, config, flags }: TypeRun, writer: string): Promise<string> {
  return path.join(await context.cacheDir('types'), `${hash(copy, check.adapter, writer, config, flags)}.tsbuildinfo`);
}

function toolFailed({ check, config }: TypeRun, cause: string): VerifyError {
  const where = check.dir === '' ? '' : ` in ${check.dir}`;
  const hint = /call stack|stack overflow/i.test(cause)
    ? 'A file is nested too deeply for the compiler. Flatten it, or exclude it in the tsconfig.'
    : `Run \`${check.text}\`${where} to see why, and install the tool again if it is damaged.`;
  return new VerifyError(`${check.program} failed on ${config}: ${cause}`, hint);
}
