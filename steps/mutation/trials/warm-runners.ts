import { keepsWarm, type Runner } from '../../../lib/internal.js';

/** Ends the processes of the runners that were used longest ago, so that a large monorepo cannot exhaust memory. */
export class WarmRunners {
  /** How many jobs each has, least recently used first. */
  private readonly jobs = new Map<Runner, number>();

  async use<T>(runner: Runner, work: () => Promise<T>): Promise<T> {
    const running = this.jobs.get(runner) ?? 0;
    this.jobs.delete(runner);
    this.jobs.set(runner, running + 1);
    try {
      const [coldest] = keepsWarm([...this.jobs]) ? [] : ([...this.jobs].find(([, count]) => count === 0) ?? []);
      if (coldest && this.jobs.delete(coldest)) await coldest.finish(true);
      return await work();
    } finally {
      this.jobs.set(runner, (this.jobs.get(runner) ?? 1) - 1);
    }
  }
}
