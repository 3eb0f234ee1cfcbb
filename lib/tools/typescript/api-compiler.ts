import { workerFile } from '../../basics/worker-file.js';
import type { Snapshot } from '../../change/types.js';
import type { StepContext } from '../../step-context.js';
import { buildInfoFile } from './build-info.js';
import { compilerFailed } from './compiler-failed.js';
import type { TsProject } from './detect.js';
import type { Compiler, CompilerRequest } from './protocol.js';

/** TypeScript up to version 6, loaded once for every project of both trees. */
export async function apiCompiler(context: StepContext, typescriptDir: string): Promise<Compiler> {
  const worker = context.startWorker(workerFile('typescript'), { cwd: await context.tree.checkout() });
  const call = async <T>(
    name: string,
    snapshot: Snapshot,
    project: TsProject,
    only?: readonly string[],
  ): Promise<T> => {
    const copy = await snapshot.checkout();
    const buildInfo = await buildInfoFile(context, snapshot, project);
    const request: CompilerRequest = { ...project, copy, typescriptDir, buildInfo, only };
    return worker.call<T>(name, request).catch((error: Error) => {
      context.signal.throwIfAborted();
      throw compilerFailed(project.config, error.message);
    });
  };
  return {
    outline: (snapshot, project) => call('outline', snapshot, project),
    check: (snapshot, project, only) => call('check', snapshot, project, only),
    close: () => worker.kill(),
  };
}
