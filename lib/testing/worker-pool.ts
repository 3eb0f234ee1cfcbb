import os from 'node:os';
import type { ToolWorker } from '../running/processes/types.js';
import type { StepContext } from '../step-context.js';

interface Job {
  context: StepContext;
  /** Never rejects. */
  run(worker: ToolWorker): Promise<void>;
  fail(error: unknown): void;
}

/**
 * Warm processes of one runner; one that dies is replaced. The first never waits for a core, since tests and then
 * mutants are a run's longest path. Another starts when a core is free and the backlog would outlast its start.
 */
export class WorkerPool {
  private readonly queue: Job[] = [];
  private readonly idle: ToolWorker[] = [];
  private readonly numbers = new Map<number, ToolWorker | 'starting'>();
  private readonly used = new WeakSet<ToolWorker>();
  private lanes = 0;
  private wantsCore = false;
  private mustBeNew = false;
  private backlogSince = 0;
  private firstJobMs = 0;
  private readonly laterJobs = { count: 0, ms: 0 };

  constructor(
    private readonly limit: number,
    /** Workers are numbered from 1, as tests that keep a database for each expect. */
    private readonly start: (context: StepContext, number: number, mustBeNew: boolean) => Promise<ToolWorker>,
    first?: ToolWorker,
  ) {
    if (!first) return;
    this.idle.push(first);
    this.numbers.set(1, first);
  }

  use<T>(context: StepContext, work: (worker: ToolWorker) => Promise<T>): Promise<T> {
    return new Promise((resolve, fail) => {
      if (this.lanes === 0) this.backlogSince = performance.now();
      this.queue.push({ context, fail, run: (worker) => work(worker).then(resolve, fail) });
      if (this.lanes === 0) void this.drain();
      else this.addLane(context);
    });
  }

  /** Like `use`, for work that runs tests. What it takes tells the pool whether to grow. */
  useTimed<T>(context: StepContext, work: (worker: ToolWorker, isFirst: boolean) => Promise<T>): Promise<T> {
    return this.use(context, async (worker) => {
      const isFirst = !this.used.has(worker);
      const started = performance.now();
      this.used.add(worker);
      const result = await work(worker, isFirst);
      const ms = performance.now() - started;
      if (isFirst) this.firstJobMs = ms;
      else Object.assign(this.laterJobs, { count: this.laterJobs.count + 1, ms: this.laterJobs.ms + ms });
      return result;
    });
  }

  /** Has two workers ready, unless tests have run already. More would be wasted on a small change. */
  async warmUp(context: StepContext, prepare?: (worker: ToolWorker) => Promise<unknown>): Promise<void> {
    if (this.firstJobMs > 0) return;
    await Promise.all([1, 2].map(() => this.use(context, async (worker) => prepare?.(worker))));
  }

  /** Gives each idle process to `visit`, and has it back afterwards. */
  async each<T>(visit: (worker: ToolWorker) => Promise<T>): Promise<T[]> {
    const workers = this.idle.splice(0).filter(({ alive }) => alive);
    try {
      return await Promise.all(workers.map(visit));
    } finally {
      this.idle.push(...workers);
    }
  }

  /** Releases the idle processes, after `farewell` if one is given. */
  async close(farewell?: (worker: ToolWorker) => Promise<unknown>): Promise<void> {
    const workers = this.idle.splice(0).filter(({ alive }) => alive);
    if (farewell) await Promise.all(workers.map((worker) => farewell(worker).catch(() => worker.kill())));
    for (const worker of workers) worker.release();
  }

  /** Ends the idle processes, and from now on takes none that an earlier run has used. */
  startAfresh(): void {
    this.mustBeNew = true;
    for (const worker of this.idle.splice(0)) worker.kill();
  }

  private addLane(context: StepContext): void {
    if (this.wantsCore || !this.isWorthAnotherLane()) return;
    this.wantsCore = true;
    const onCore = async (): Promise<void> => {
      this.wantsCore = false;
      if (this.isWorthAnotherLane()) await this.drain();
    };
    context.withCore(onCore).catch(() => (this.wantsCore = false));
  }

  private isWorthAnotherLane(): boolean {
    if (this.queue.length === 0 || this.lanes >= Math.min(this.limit, os.availableParallelism())) return false;
    if (this.idle.length > 0 || this.firstJobMs === 0) return true;
    const usualMs = this.laterJobs.ms / (this.laterJobs.count || 1);
    // Mutants arrive a few at a time, so how long the pool has been busy stands in for what is still to come.
    const aheadMs = Math.max(this.queue.length * usualMs, performance.now() - this.backlogSince - this.firstJobMs);
    return aheadMs > this.firstJobMs - usualMs;
  }

  private async drain(): Promise<void> {
    this.lanes++;
    for (let job = this.queue.shift(); job; job = this.queue.shift()) {
      this.addLane(job.context);
      try {
        job.context.signal.throwIfAborted();
        const worker = await this.take(job.context);
        await job.run(worker);
        this.idle.push(worker);
      } catch (error) {
        job.fail(error);
      }
    }
    this.lanes--;
  }

  private async take(context: StepContext): Promise<ToolWorker> {
    for (let worker = this.idle.pop(); worker; worker = this.idle.pop()) if (worker.alive) return worker;
    const isTaken = (holder: ToolWorker | 'starting' | undefined): boolean => holder === 'starting' || !!holder?.alive;
    let number = 1;
    while (isTaken(this.numbers.get(number))) number++;
    this.numbers.set(number, 'starting');
    const worker = await this.start(context, number, this.mustBeNew);
    this.numbers.set(number, worker);
    return worker;
  }
}
