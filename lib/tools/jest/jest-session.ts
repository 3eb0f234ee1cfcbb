import fs from 'node:fs';
import path from 'node:path';
import { workerFile } from '../../basics/worker-file.js';
import type { Snapshot } from '../../change/types.js';
import type { ToolWorker } from '../../running/processes/types.js';
import type { StepContext } from '../../step-context.js';
import type { ProjectCopy } from '../../testing/project-copy.js';
import { resumeWorker } from '../../testing/resume-worker.js';
import { couldNotStart } from '../../testing/runner-support.js';
import type { TestProject } from '../../testing/types.js';
import { WorkerPool } from '../../testing/worker-pool.js';
import type { JestHabits, JestInfo } from './jest.worker.js';

export interface JestPlace {
  project: TestProject;
  snapshot: Snapshot;
  copy: ProjectCopy;
  jest: { dir: string; major: number };
  /** Whether its workers may serve later runs. */
  mayKeep: boolean;
}

/** The processes of one jest, from its global set-up to its teardown. */
export class JestSession {
  private opened: Promise<WorkerPool> | undefined;

  private constructor(
    private readonly place: JestPlace,
    readonly info: JestInfo,
    /** Where there are global hooks it runs them, as what they start must outlive a worker that has to be killed. */
    private first: ToolWorker,
  ) {}

  static async open(context: StepContext, place: JestPlace): Promise<JestSession> {
    const { worker, info } = await start(context, place, 1);
    return new JestSession(place, info, worker);
  }

  get hasHooks(): boolean {
    return this.info.globalHooks.length > 0;
  }

  /** The workers for tests. The global set-up runs first. */
  pool(context: StepContext): Promise<WorkerPool> {
    return (this.opened ??= (async () => {
      const { env, leftGlobals } = this.hasHooks ? await this.setUp() : { env: undefined, leftGlobals: false };
      if (leftGlobals && (await this.first.call<JestHabits>('habits')).inBand) return this.besideHooks();
      const startWorker = async (caller: StepContext, number: number, mustBeNew: boolean): Promise<ToolWorker> =>
        (await start(caller, this.place, number, env, mustBeNew)).worker;
      context.signal.throwIfAborted();
      return new WorkerPool(this.info.maxWorkers, startWorker, this.hasHooks ? undefined : this.first);
    })());
  }

  /** Asks a worker something that needs no set-up. */
  async ask<T>(context: StepContext, question: string, ...args: unknown[]): Promise<T> {
    const call = (worker: ToolWorker): Promise<T> => worker.call<T>(question, ...args).catch(couldNotStart('jest'));
    return this.hasHooks && this.first.alive ? call(this.first) : (await this.pool(context)).use(context, call);
  }

  /** Gives each idle worker for tests to `visit`. */
  async each<T>(visit: (worker: ToolWorker) => Promise<T>): Promise<T[]> {
    return (await this.opened?.catch(() => undefined))?.each(visit) ?? [];
  }

  /** Runs the global teardown, whose failure it throws, and lets go of all processes. */
  async close(): Promise<void> {
    const pool = await this.opened?.catch(() => undefined);
    try {
      if (pool && this.hasHooks && this.first.alive) await this.first.call('runGlobalHooks', 'globalTeardown');
    } finally {
      if (this.hasHooks) this.first.kill();
      if (pool) await pool.close();
      else this.first.release();
    }
  }

  private setUp(): Promise<{ env: NodeJS.ProcessEnv; leftGlobals: boolean }> {
    return this.first
      .call<{ env: NodeJS.ProcessEnv; leftGlobals: boolean }>('runGlobalHooks', 'globalSetup')
      .catch(couldNotStart("jest's globalSetup"));
  }

  /** In band, tests see the globals that the set-up left, so they run in its process. */
  private besideHooks(): WorkerPool {
    const restart = async (caller: StepContext): Promise<ToolWorker> => {
      this.first = (await start(caller, this.place, 1, undefined, true)).worker;
      await this.setUp();
      return this.first;
    };
    return new WorkerPool(1, restart, this.first);
  }
}

async function start(
  context: StepContext,
  { project, snapshot, copy, jest, mayKeep }: JestPlace,
  number: number,
  hookEnv?: NodeJS.ProcessEnv,
  mustBeNew?: boolean,
): Promise<{ worker: ToolWorker; info: JestInfo }> {
  const cacheDir = path.join(await context.cacheDir('jest'), String(jest.major));
  fs.mkdirSync(cacheDir, { recursive: true });
  const options = {
    cwd: copy.cwd,
    env: { ...project.env, ...hookEnv, JEST_WORKER_ID: String(number) },
    nodeArgs: project.nodeArgs,
    keep: mayKeep ? JSON.stringify(['jest', project.id, project.args, number, !hookEnv]) : undefined,
  };
  const args = [jest.dir, project.args, copy.root, cacheDir];
  return resumeWorker(context, { runner: 'jest', module: workerFile('jest'), options, snapshot, args, mustBeNew });
}
