import os from 'node:os';
import path from 'node:path';
import { hash } from '../../basics/hash.js';
import { workerFile } from '../../basics/worker-file.js';
import type { Snapshot } from '../../change/types.js';
import { requireInstalled } from '../../project/installed-package.js';
import type { ToolWorker } from '../../running/processes/types.js';
import type { StepContext } from '../../step-context.js';
import type { WarmRunner } from '../../testing/fallback-runner.js';
import { ProjectCopy } from '../../testing/project-copy.js';
import { resumeWorker } from '../../testing/resume-worker.js';
import { runInPool } from '../../testing/run-in-pool.js';
import { couldNotStart } from '../../testing/runner-support.js';
import { mayComeFromMarkers } from '../../testing/selection/record/markers.js';
import type { TraceSetup } from '../../testing/selection/record/tracer.js';
import { hasFailure } from '../../testing/suite-result.js';
import type { Failure, Listing, RunOptions, Suite, SuiteResult, TestProject, Trial } from '../../testing/types.js';
import { WorkerPool } from '../../testing/worker-pool.js';
import type { VitestInfo, VitestSetup } from './vitest.worker.js';

const MAX_RERUNS = 4;
const ASK_EVERY_MS = 500;

interface Session {
  copy: ProjectCopy;
  info: VitestInfo;
  pool: WorkerPool;
}

/** Plain runs go to one vitest, which spreads them over the cores itself. Trials get a vitest for each core. */
export class VitestRunner implements WarmRunner {
  private session: Promise<Session> | undefined;
  private listing: Promise<Listing> | undefined;

  constructor(
    readonly project: TestProject,
    private readonly snapshot: Snapshot,
    /** Names the copy of a runner that is for trials. */
    private readonly copyName?: string,
  ) {}

  async objection(context: StepContext): Promise<string | undefined> {
    return (await this.open(context)).info.objection;
  }

  list(context: StepContext): Promise<Listing> {
    return (this.listing ??= this.open(context).then(({ copy, info }) => ({
      suites: info.suites.map((suite) => ({ ...suite, file: copy.relative(suite.file ?? '') })),
      setupFiles: info.setupFiles.map((file) => copy.relative(file)),
      globalHooks: info.globalHooks.map((file) => copy.relative(file)),
      mayRunBeside: !info.serial,
      hasThresholds: info.hasThresholds,
      canTrace: true,
    })));
  }

  async related(context: StepContext, files: readonly string[]): Promise<string[]> {
    const { copy, pool } = await this.open(context);
    const absolute = files.map((file) => copy.absolute(file));
    const found = await pool.use(context, (worker) => worker.call<string[]>('related', absolute));
    return found.map((file) => copy.relative(file));
  }

  async runAll(
    context: StepContext,
    suites: readonly Suite[],
    { onResult, traceDir }: RunOptions = {},
  ): Promise<SuiteResult[]> {
    const { copy, pool } = await this.open(context);
    const trace = traceDir === undefined || this.copyName ? undefined : { root: copy.root, dir: traceDir };
    // On two cores vitest runs one file at a time by default, so these tests may never have had to share.
    const mayHaveShared = os.availableParallelism() === 2 && suites.length > 1;
    const isDoubtful = (result: SuiteResult): boolean =>
      hasFailure(result) &&
      ((mayHaveShared && result.hasSideEffects !== false) || (!!trace && mayComeFromMarkers(result)));
    const report = ([index, result]: [number, SuiteResult]): void =>
      isDoubtful(result) ? undefined : onResult?.(suites[index] as Suite, result);
    const run = (some: readonly Suite[], setup?: TraceSetup, listens = false): Promise<SuiteResult[]> =>
      pool.use(context, (worker) => {
        const ask = (): unknown =>
          worker.call<[number, SuiteResult][]>('takeFinished').then(
            (ended) => ended.forEach(report),
            () => {},
          );
        const timer = listens ? setInterval(ask, ASK_EVERY_MS) : undefined;
        const located = some.map((suite) => ({ ...suite, file: copy.absolute(suite.file ?? '') }));
        const running = worker.call<SuiteResult[]>('runAll', located, setup).catch(couldNotStart('vitest'));
        return running.finally(() => clearInterval(timer));
      });

    const results = await run(suites, trace, onResult !== undefined);
    const doubtful = results.filter(isDoubtful);
    // So many failures are unlikely to come from sharing.
    const again =
      doubtful.length <= MAX_RERUNS ? doubtful : doubtful.filter((each) => trace && mayComeFromMarkers(each));
    for (const result of again) {
      const index = results.indexOf(result);
      results.splice(
        index,
        1,
        ...(await run(suites.slice(index, index + 1), mayComeFromMarkers(result) ? undefined : trace)),
      );
    }
    return results;
  }

  async conclude(): Promise<Failure[]> {
    const session = await this.session;
    if (!session) return [];
    const failures = await session.pool.each(async (worker) => {
      const found = await worker.call<Failure[]>('leave');
      if (session.info.mustClose) worker.kill();
      return found;
    });
    return failures.flat();
  }

  async warmUp(context: StepContext): Promise<void> {
    await (await this.open(context)).pool.warmUp(context);
  }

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
    await session?.pool.close(async (worker) => {
      await worker.call('leave');
      if (session.info.mustClose || session.info.objection) worker.kill();
    });
  }

  private open(context: StepContext): Promise<Session> {
    return (this.session ??= (async () => {
      const copy = await ProjectCopy.open(context, this.snapshot, this.project, this.copyName);
      const { worker, info } = await this.start(context, copy, 1, false);
      const startWorker = async (caller: StepContext, number: number, mustBeNew: boolean): Promise<ToolWorker> =>
        (await this.start(caller, copy, number, mustBeNew)).worker;
      return { copy, info, pool: new WorkerPool(info.serial || !this.copyName ? 1 : Infinity, startWorker, worker) };
    })());
  }

  private async start(
    context: StepContext,
    { cwd }: ProjectCopy,
    number: number,
    mustBeNew: boolean,
  ): Promise<{ worker: ToolWorker; info: VitestInfo }> {
    const { snapshot, copyName } = this;
    const { id, dir, args, env, nodeArgs } = this.project;
    const keep = `vitest ${hash(cwd, id, args, number)}`;
    const setup: VitestSetup = {
      vitestDir: requireInstalled('vitest', cwd, dir).dir,
      args,
      dir: path.join(await context.cacheDir('vitest'), hash(keep)),
      isForTrials: copyName !== undefined,
      module: workerFile(copyName ? 'vitest-probe' : 'vitest-trace'),
      isOrdered: !context.wholeProject,
    };
    const options = { cwd, env, nodeArgs, keep };
    return resumeWorker(context, {
      runner: 'vitest',
      module: workerFile('vitest'),
      options,
      snapshot,
      args: [setup],
      mustBeNew,
    });
  }
}
