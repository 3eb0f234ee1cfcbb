import os from 'node:os';
import { workerFile } from '../../basics/worker-file.js';
import type { Snapshot } from '../../change/types.js';
import { requireInstalled } from '../../project/installed-package.js';
import type { ToolWorker } from '../../running/processes/types.js';
import type { StepContext } from '../../step-context.js';
import { ProjectCopy } from '../../testing/project-copy.js';
import { runInPool } from '../../testing/run-in-pool.js';
import { couldNotStart, scratchFile } from '../../testing/runner-support.js';
import { hasFailure } from '../../testing/suite-result.js';
import type { Listing, Runner, Suite, SuiteResult, TestProject, Trial } from '../../testing/types.js';
import { WorkerPool } from '../../testing/worker-pool.js';
import type { VitestInfo } from './vitest.worker.js';
import type { TrialSetup } from './write-trial-runner.js';

const MAX_RERUNS = 4;

interface Session {
  copy: ProjectCopy;
  info: VitestInfo;
  pool: WorkerPool;
}

/** Plain runs go to one vitest, which spreads them over the cores itself. Trials get a vitest for each core. */
export class VitestRunner implements Runner {
  private session: Promise<Session> | undefined;
  private listing: Promise<Listing> | undefined;

  constructor(
    readonly project: TestProject,
    private readonly snapshot: Snapshot,
    /** Names the copy of a runner that is for trials. */
    private readonly copyName?: string,
  ) {}

  list(context: StepContext): Promise<Listing> {
    return (this.listing ??= this.open(context).then(({ copy, info }) => ({
      suites: info.suites.map((suite) => ({ ...suite, file: copy.relative(suite.file ?? '') })),
      setupFiles: info.setupFiles.map((file) => copy.relative(file)),
    })));
  }

  async related(context: StepContext, files: readonly string[]): Promise<string[]> {
    const { copy, pool } = await this.open(context);
    const absolute = files.map((file) => copy.absolute(file));
    const found = await pool.use(context, (worker) => worker.call<string[]>('related', absolute));
    return found.map((file) => copy.relative(file));
  }

  async runAll(context: StepContext, suites: readonly Suite[]): Promise<SuiteResult[]> {
    const { copy, pool } = await this.open(context);
    const located = suites.map((suite) => ({ ...suite, file: copy.absolute(suite.file ?? '') }));
    context.progress(`${suites.length} test files`);
    const run = (some: readonly Suite[]): Promise<SuiteResult[]> =>
      pool.use(context, (worker) => worker.call<SuiteResult[]>('runAll', some).catch(couldNotStart('vitest')));
    const results = await run(located);
    // On two cores vitest runs one file at a time by default, so these tests may never have had to share.
    const mayHaveCollided = os.availableParallelism() === 2 && suites.length > 1 ? results.filter(hasFailure) : [];
    for (const failed of mayHaveCollided.length <= MAX_RERUNS ? mayHaveCollided : []) {
      const index = results.indexOf(failed);
      results.splice(index, 1, ...(await run(located.slice(index, index + 1))));
    }
    return results;
  }

  async warmUp(context: StepContext): Promise<void> {
    await (await this.open(context)).pool.warmUp(context);
  }

  /** Call this before anything that makes vitest read the files: it keeps what it has transformed. */
  async instrument(context: StepContext, sources: ReadonlyMap<string, string>): Promise<void> {
    (await ProjectCopy.open(context, this.snapshot, this.project, this.copyName)).overwrite(sources);
  }

  async trial(context: StepContext, suite: Suite, trial: Trial): Promise<SuiteResult> {
    const { copy, pool } = await this.open(context);
    return runInPool(
      context,
      pool,
      () => ({ suite: { ...suite, file: copy.absolute(suite.file ?? '') }, trial }),
      trial,
    );
  }

  async finish(): Promise<void> {
    const session = await this.session?.catch(() => undefined);
    this.session = undefined;
    await session?.pool.close(session.info.serial ? (worker) => worker.call('close') : undefined);
  }

  private open(context: StepContext): Promise<Session> {
    return (this.session ??= (async () => {
      const copy = await ProjectCopy.open(context, this.snapshot, this.project, this.copyName);
      const { worker, info } = await this.start(context, copy);
      const startWorker = async (caller: StepContext): Promise<ToolWorker> => (await this.start(caller, copy)).worker;
      return { copy, info, pool: new WorkerPool(info.serial || !this.copyName ? 1 : Infinity, startWorker, worker) };
    })());
  }

  private async start(context: StepContext, { cwd }: ProjectCopy): Promise<{ worker: ToolWorker; info: VitestInfo }> {
    const { dir } = requireInstalled('vitest', cwd, this.project.dir);
    const { args, env, nodeArgs } = this.project;
    const trials: TrialSetup | null = this.copyName
      ? { channel: await scratchFile(context), probeModule: workerFile('vitest-probe') }
      : null;
    const worker = context.startWorker(workerFile('vitest'), { cwd, env, nodeArgs });
    return { worker, info: await worker.call<VitestInfo>('open', dir, args, trials).catch(couldNotStart('vitest')) };
  }
}
