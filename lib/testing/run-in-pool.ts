import type { StepContext } from '../step-context.js';
import { startDeadline } from './deadline.js';
import { cutShort } from './suite-result.js';
import type { SuiteResult, Trial } from './types.js';
import type { WorkerPool } from './worker-pool.js';

/** A process's first run also loads the test framework and the compiler. */
const FIRST_RUN_ALLOWANCE_MS = 5000;

/** What a worker's `run` answers. */
export interface WorkerRun extends SuiteResult {
  /** The process has grown too large to use again. */
  spent?: boolean;
}

/** Calls a worker's `run`. A process that dies or misses the deadline gives a result too. */
export async function runInPool(
  context: StepContext,
  pool: WorkerPool,
  /** Called when a worker is free. */
  request: () => object,
  { deadlineMs, fresh }: Trial = {},
): Promise<SuiteResult> {
  if (fresh) pool.startAfresh();
  return pool.useTimed(context, async (worker, isFirst) => {
    const started = performance.now();
    const cancel = startDeadline(deadlineMs && deadlineMs + (isFirst ? FIRST_RUN_ALLOWANCE_MS : 0), () =>
      worker.kill(),
    );
    try {
      const { spent, ...result } = await worker.call<WorkerRun>('run', request());
      // A test that timed out is still running in there.
      if (spent || fresh || result.cutShort) worker.kill();
      return result;
    } catch (error) {
      context.signal.throwIfAborted();
      if (worker.alive || (deadlineMs === undefined && (error as { hint?: string }).hint)) throw error;
      return cutShort(error, performance.now() - started);
    } finally {
      cancel();
    }
  });
}
