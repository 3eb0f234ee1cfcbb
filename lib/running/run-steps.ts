import { Limiter } from '../basics/limiter.js';
import { remember } from '../basics/memo.js';
import { LIMITS } from '../limits.js';
import { loadWaiverPolicy } from '../policy/waivers/waiver-policy.js';
import type { StepRun } from '../report/types.js';
import { stepReport } from '../report/unchecked.js';
import { VerifyError } from '../verify-error.js';
import type { Run } from './create-context.js';
import type { Judgement } from './open-judgement.js';
import { Supervisor } from './processes/supervisor.js';
import { OutOfBudget, runStep, timeoutSeconds } from './run-step.js';
import type { PlannedStep } from './select-steps.js';
import type { RunOptions } from './types.js';

/** Starts every step at once; each waits only for its dependencies and, for heavy work, a core. */
export async function runSteps(
  plan: readonly PlannedStep[],
  judgement: Judgement,
  options: RunOptions,
  startedAt: number,
): Promise<StepRun[]> {
  const waivers = await loadWaiverPolicy(judgement);
  const run: Run = {
    judgement,
    options,
    waivers,
    supervisor: new Supervisor(options.residence?.supervisor),
    cores: new Limiter(),
    shared: new Map(),
    partial: new Map(),
    reportOf: (name) => plan.filter(({ step }) => step.name === name).map(start)[0],
  };
  const stop = new AbortController();
  const signal = options.signal ? AbortSignal.any([stop.signal, options.signal]) : stop.signal;
  const budget = startBudget(budgetSeconds(run), startedAt, stop);
  // Node is about to exit only if the remaining steps wait for something that can never happen.
  const onStall = (): void =>
    stop.abort(new VerifyError('The step never finished.', 'Make every promise in its run() settle.'));
  process.once('beforeExit', onStall);
  const stopWatching = await watchPlugins(run);

  const reports = new Map<string, Promise<StepRun>>();
  const start = ({ step, leftOut }: PlannedStep): Promise<StepRun> =>
    remember(reports, step.name, async () => {
      const dependencies = plan.filter((other) => step.dependsOn?.includes(other.step.name)).map(start);
      const result: StepRun =
        leftOut === undefined
          ? await runStep(step, run, Promise.all(dependencies), signal)
          : { name: step.name, status: 'skipped', skipReason: leftOut };
      options.onProgress?.({ type: 'finish', result: stepReport(result) });
      return result;
    });

  try {
    const steps = plan.filter(({ leftOut }) => leftOut === undefined).map(({ step }) => step.name);
    options.onProgress?.({ type: 'plan', steps });
    return waivers.review(await Promise.all(plan.map(start)));
  } finally {
    stopWatching?.();
    clearTimeout(budget);
    process.off('beforeExit', onStall);
    await run.supervisor.close();
    options.residence?.workers.takeAllBack();
    stop.abort(new Error('The run has ended.'));
  }
}

/** Plugins run on this thread. A program that calls the library keeps its thread and its children to itself. */
async function watchPlugins(run: Run): Promise<(() => void) | undefined> {
  const { options, judgement } = run;
  if (!options.ownsProcess || !judgement.policy.config.plugins?.length) return undefined;
  return (await import('./processes/watchdog.js')).startWatchdog(
    1000 * Math.min(timeoutSeconds(run), budgetSeconds(run)),
  );
}

function budgetSeconds({ options, judgement }: Run): number {
  if (options.command === 'loop') return options.budgetSeconds ?? LIMITS.loopBudgetSeconds;
  return (options.hook && (judgement.policy.config.budget?.commit ?? LIMITS.commitBudgetSeconds)) || Infinity;
}

function startBudget(seconds: number, startedAt: number, stop: AbortController): NodeJS.Timeout {
  const remaining = Math.min(seconds * 1000 - (performance.now() - startedAt), 2 ** 31 - 1);
  const expire = (): void => stop.abort(new OutOfBudget(`did not fit the budget of ${seconds} s`));
  return setTimeout(expire, Math.max(remaining, 0)).unref();
}
