import fs from 'node:fs';
import path from 'node:path';
import { workerFile } from '../../basics/worker-file.js';
import type { Snapshot } from '../../change/types.js';
import { requireInstalled } from '../../project/installed-package.js';
import type { ToolWorker } from '../../running/processes/types.js';
import type { StepContext } from '../../step-context.js';
import { ProjectCopy } from '../../testing/project-copy.js';
import { runInPool } from '../../testing/run-in-pool.js';
import { couldNotStart, scratchFile } from '../../testing/runner-support.js';
import { hasFailure } from '../../testing/suite-result.js';
import type { Listing, Runner, RunOptions, Suite, SuiteResult, TestProject, Trial } from '../../testing/types.js';
import { WorkerPool } from '../../testing/worker-pool.js';
import type { JestInfo, JestRequest } from './jest.worker.js';

interface Session {
  copy: ProjectCopy;
  info: JestInfo;
  pool: WorkerPool;
  /** Runs the global hooks, and no tests: what they start must outlive a worker that has to be killed. */
  hookHost: ToolWorker | undefined;
  hookEnv?: Promise<NodeJS.ProcessEnv>;
}

export class JestRunner implements Runner {
  private session: Promise<Session> | undefined;
  private listing: Promise<Listing> | undefined;
  private sourcesFile: string | undefined;
  private instrumented: string[] = [];
  private near: ReadonlySet<string> | undefined;

  constructor(
    readonly project: TestProject,
    private readonly snapshot: Snapshot,
  ) {}

  list(context: StepContext): Promise<Listing> {
    return (this.listing ??= (async () => {
      const { copy, info } = await this.open(context);
      const found = await this.ask<{ file: string; variant: string }[]>(context, 'list');
      return {
        suites: found.map(({ file, variant }) => ({ file: copy.relative(file), variant })),
        setupFiles: info.setupFiles.map((file) => copy.relative(file)),
      };
    })());
  }

  async related(context: StepContext, files: readonly string[]): Promise<string[]> {
    const { copy } = await this.open(context);
    const absolute = files.map((file) => copy.absolute(file));
    return (await this.ask<string[]>(context, 'related', absolute)).map((file) => copy.relative(file));
  }

  async runAll(context: StepContext, suites: readonly Suite[], { onResult }: RunOptions = {}): Promise<SuiteResult[]> {
    const { info } = await this.open(context);
    const mayRunBeside = !info.hasGlobalHooks && info.maxWorkers > 1;
    // Mutants are planned while the first files run, so this is decided as each file's turn comes.
    const measuring = ({ file = '' }: Suite): Trial | undefined =>
      this.near?.has(file) === false && !info.checksTypes ? {} : undefined;
    let done = 0;
    const results = await Promise.all(
      suites.map(async (suite) => {
        const result = await this.run(context, suite, () => measuring(suite));
        context.progress(`${++done} of ${suites.length} test files`);
        if (mayRunBeside && hasFailure(result) && !result.hasSideEffects && !result.cutShort) onResult?.(suite, result);
        return result;
      }),
    );
    // Each real file must have been compiled and loaded at least once.
    const unproven = new Set(this.instrumented);
    const prove = ({ loaded = [], coverage }: SuiteResult): void => {
      if (!coverage) for (const file of loaded) unproven.delete(file);
    };
    results.forEach(prove);
    for (const [index, result] of results.entries()) {
      const { strayError, hasSideEffects, coverage, loaded = [], cutShort } = result;
      // The fault may lie with instrumenting, or with a file that ran before it or beside it.
      const doubtful = coverage || (cutShort && this.near) || strayError || (hasSideEffects && suites.length > 1);
      if (!(hasFailure(result) && doubtful) && !loaded.some((file) => unproven.has(file))) continue;
      const real = await this.run(context, suites[index] as Suite, () => undefined, { fresh: strayError });
      prove((results[index] = real));
    }
    return results;
  }

  async warmUp(context: StepContext): Promise<void> {
    const { pool, hookHost } = await this.open(context);
    if (!hookHost) await pool.warmUp(context, (worker) => worker.call('warmUp'));
  }

  async instrument(context: StepContext, sources: ReadonlyMap<string, string>): Promise<void> {
    const copy = await ProjectCopy.open(context, this.snapshot, this.project, undefined);
    const sourcesFile = await scratchFile(context);
    fs.writeFileSync(sourcesFile, JSON.stringify([...sources].map(([file, text]) => [copy.absolute(file), text])));
    this.sourcesFile = sourcesFile;
    this.instrumented = [...sources.keys()];
  }

  measureAlong(near: ReadonlySet<string>): void {
    this.near = near;
  }

  trial(context: StepContext, suite: Suite, trial: Trial): Promise<SuiteResult> {
    return this.run(context, suite, () => trial, trial);
  }

  async finish(stop: boolean): Promise<void> {
    const session = await this.session?.catch(() => undefined);
    if (!session || !(stop || session.hookHost)) return;
    this.session = undefined;
    await session.pool.close();
    try {
      if (session.hookEnv && session.hookHost?.alive) await session.hookHost.call('runGlobalHooks', 'globalTeardown');
    } finally {
      session.hookHost?.kill();
    }
  }

  private async run(
    context: StepContext,
    suite: Suite,
    trialOf: () => Trial | undefined,
    limits?: Trial,
  ): Promise<SuiteResult> {
    const { copy, pool } = await this.open(context);
    const request = (): JestRequest => {
      const trial = trialOf();
      return {
        file: copy.absolute(suite.file ?? ''),
        variant: suite.variant,
        trial,
        sourcesFile: trial && this.sourcesFile,
      };
    };
    const result = await runInPool(context, pool, request, limits);
    return { ...result, loaded: result.loaded?.map((file) => copy.relative(file)) };
  }

  private async ask<T>(context: StepContext, question: string, ...args: unknown[]): Promise<T> {
    const { pool, hookHost } = await this.open(context);
    const call = (worker: ToolWorker): Promise<T> => worker.call<T>(question, ...args).catch(couldNotStart('jest'));
    return hookHost ? call(hookHost) : pool.use(context, call);
  }

  private open(context: StepContext): Promise<Session> {
    return (this.session ??= (async () => {
      const copy = await ProjectCopy.open(context, this.snapshot, this.project, undefined);
      const { worker, info } = await this.start(context, copy, { JEST_WORKER_ID: '1' });
      const hookHost = info.hasGlobalHooks ? worker : undefined;
      const startWorker = async (caller: StepContext, number: number): Promise<ToolWorker> => {
        session.hookEnv ??= hookHost?.call<NodeJS.ProcessEnv>('runGlobalHooks', 'globalSetup');
        const env = await session.hookEnv?.catch(couldNotStart("jest's globalSetup"));
        return (await this.start(caller, copy, { ...env, JEST_WORKER_ID: String(number) })).worker;
      };
      const pool = new WorkerPool(info.maxWorkers, startWorker, hookHost ? undefined : worker);
      const session: Session = { copy, info, pool, hookHost };
      return session;
    })());
  }

  private async start(
    context: StepContext,
    { cwd }: ProjectCopy,
    env: NodeJS.ProcessEnv,
  ): Promise<{ worker: ToolWorker; info: JestInfo }> {
    const { dir, major } = requireInstalled('jest', cwd, this.project.dir);
    const { args, nodeArgs } = this.project;
    const cacheDir = path.join(await context.cacheDir('jest'), String(major));
    fs.mkdirSync(cacheDir, { recursive: true });
    const worker = context.startWorker(workerFile('jest'), { cwd, env: { ...this.project.env, ...env }, nodeArgs });
    return { worker, info: await worker.call<JestInfo>('open', dir, args, cacheDir).catch(couldNotStart('jest')) };
  }
}
