import path from 'node:path';
import { buildInfoFile, callWorker, installed, ownFiles, toProblem } from '../type-checking/run-tool.js';
import { runTsc } from '../type-checking/run-tsc.js';
import type { Checked, TypeRun } from '../type-checking/types.js';
import type { CompilerAnswer, CompilerRequest } from './protocol.js';

export async function checkTypeScript(run: TypeRun): Promise<Checked> {
  if (installed(run, 'typescript').major >= 7) return checkNatively(run, 'typescript', 'tsc');
  const { context, snapshot } = run;
  // Both trees see the same installed packages, so one process serves them.
  const { dir } = installed({ ...run, copy: await context.tree.checkout() }, 'typescript');
  const checked = await askCompiler(run, 'typescript', dir, {
    buildInfo: context.wholeProject ? undefined : await buildInfoFile(run),
    holds: snapshot === context.tree,
    savesLater: (await run.worker('typescript', dir)).changedSince !== undefined,
  });
  return { ...checked, only: run.only };
}

/** Where the native compiler's command line gives up, its API goes on. That API is young, and takes no flags. */
export async function checkNatively(run: TypeRun, name: string, program: string): Promise<Checked> {
  const checked = await runTsc(run, { package: name, program });
  if (!checked.stoppedAt || run.flags.some((flag) => flag !== '--noEmit')) return checked;
  const rest = await askCompiler(run, 'typescript-native', installed(run, name).dir).catch(() => undefined);
  run.context.signal.throwIfAborted();
  return rest ? { files: checked.files, problems: [...checked.problems, ...rest.problems] } : checked;
}

export async function askCompiler(
  run: TypeRun,
  worker: string,
  packageDir: string,
  more: Partial<CompilerRequest> = {},
): Promise<Checked> {
  const absolute = (file: string): string => path.join(run.copy, file);
  const { check, config, flags, only } = run;
  const place = { packageDir, cwd: absolute(check.dir), config: absolute(config) };
  const request: CompilerRequest = { ...place, flags, only: only?.map(absolute), ...more };
  const { files, complaints } = await callWorker<CompilerAnswer>(run, worker, packageDir, request);
  return { files: ownFiles(run, files), problems: complaints.map((complaint) => toProblem(run, complaint)) };
}
