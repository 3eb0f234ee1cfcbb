import path from 'node:path';
import { declaredFor } from '../declared-packages.js';
import { buildInfoFile, callWorker, installed, ownFiles, toProblem } from '../type-checking/run-tool.js';
import { runTsc } from '../type-checking/run-tsc.js';
import type { Checked, TypeRun } from '../type-checking/types.js';
import type { CompilerAnswer, CompilerRequest } from './protocol.js';

export async function checkTypeScript(run: TypeRun): Promise<Checked> {
  const name = await packageOfTsc(run);
  return installed(run, name).major >= 7 ? checkNatively(run, name, 'tsc') : checkIncrementally(run, 'typescript');
}

/** Version 7 has no API for other tools, so a project may install version 6 as `typescript` and 7 under an alias. */
async function packageOfTsc({ snapshot, config }: TypeRun): Promise<string> {
  const declared = await declaredFor(snapshot, config);
  const aliasOf = (target: string): string | undefined =>
    declared.find(([, range]) => `${range}@`.startsWith(`npm:${target}@`))?.[0];
  return (aliasOf('@typescript/typescript6') === 'typescript' && aliasOf('typescript')) || 'typescript';
}

/** Through the worker that holds its programs, with the compiler of the package `name`. */
export async function checkIncrementally(run: TypeRun, name: 'typescript' | 'vue-tsc'): Promise<Checked> {
  const { context, snapshot, only } = run;
  const checked = await askCompiler(run, 'typescript', name, {
    isVue: name === 'vue-tsc',
    buildInfo: context.wholeProject ? undefined : await buildInfoFile(run, 'api'),
    holds: snapshot === context.tree,
  });
  return { ...checked, only };
}

/** Where the native compiler's command line gives up, its API goes on. That API is young, and takes no flags. */
export async function checkNatively(run: TypeRun, name: string, program: string): Promise<Checked> {
  const checked = await runTsc(run, { package: name, program });
  if (!checked.stoppedAt || run.flags.some((flag) => flag !== '--noEmit')) return checked;
  const rest = await askCompiler(run, 'typescript-native', name).catch(() => undefined);
  run.context.signal.throwIfAborted();
  return rest ? { files: checked.files, problems: [...checked.problems, ...rest.problems] } : checked;
}

export async function askCompiler(
  run: TypeRun,
  workerName: string,
  packageName: string,
  more: Partial<CompilerRequest> = {},
): Promise<Checked> {
  const absolute = (file: string): string => path.join(run.copy, file);
  const { check, config, flags, only } = run;
  // Both trees see the same installed packages, so one process serves them.
  const packageDir = installed({ check, copy: await run.context.tree.checkout() }, packageName).dir;
  const worker = await run.worker(workerName, packageDir);
  const savesLater = worker.changedSince !== undefined;
  const place = { packageDir, cwd: absolute(check.dir), config: absolute(config) };
  const request: CompilerRequest = { ...place, flags, only: only?.map(absolute), savesLater, ...more };
  const { files, complaints } = await callWorker<CompilerAnswer>(run, worker, request);
  return { files: ownFiles(run, files), problems: complaints.map((complaint) => toProblem(run, complaint)) };
}
