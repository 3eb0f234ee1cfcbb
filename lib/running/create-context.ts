import path from 'node:path';
import type { Limiter } from '../basics/limiter.js';
import { remember } from '../basics/memo.js';
import type { Snapshot } from '../change/types.js';
import { BUILT_IN_STEPS } from '../policy/config/built-in-steps.js';
import { readTask } from '../policy/task/task-store.js';
import type { WaiverPolicy } from '../policy/waivers/types.js';
import type { StepContext } from '../step-context.js';
import type { StepOutcome } from '../step-result.js';
import type { Judgement, View } from './open-judgement.js';
import { exec } from './processes/exec.js';
import { ProcessWorker } from './processes/process-worker.js';
import type { Supervisor } from './processes/supervisor.js';
import { commonStateDir } from './state/local-state.js';
import { usesCache, type RunOptions } from './types.js';

/** What the steps of one run have in common. */
export interface Run {
  judgement: Judgement;
  options: RunOptions;
  waivers: WaiverPolicy;
  supervisor: Supervisor;
  cores: Limiter;
  shared: Map<string, unknown>;
  reportOf(step: string): Promise<unknown> | undefined;
  /** What each step has said that it knows so far. */
  partial: Map<string, StepOutcome>;
}

export function createContext(run: Run, view: View, step: string, signal: AbortSignal): StepContext {
  const context = plainContext(run, view, step, signal);
  const isOurs = BUILT_IN_STEPS.includes(step) || context.config.commands?.some(({ name }) => name === step);
  return isOurs ? context : withBuilds(context);
}

/** Our steps ask for the builds that each check needs. A user's step gets the workspace's packages built in any copy. */
function withBuilds(context: StepContext): StepContext {
  // The step may be holding a core already.
  const building: StepContext = { ...context, withCore: (work) => work() };
  const checkout = async (name?: string): Promise<string> => {
    const { readyCopy } = await import('../project/builds/ready-copy.js');
    return readyCopy(building, context.tree, { dir: '', kind: 'other', before: [] }, name);
  };
  return {
    ...context,
    tree: Object.assign(Object.create(context.tree) as Snapshot, { checkout }),
    exec: async (argv, { cwd = '', ...rest } = {}) =>
      context.exec(argv, { ...rest, cwd: path.isAbsolute(cwd) ? cwd : path.join(await checkout(), cwd) }),
  };
}

function plainContext(run: Run, view: View, step: string, signal: AbortSignal): StepContext {
  const { judgement, options, supervisor } = run;
  const { tree, workspace } = judgement;
  return {
    changes: view.changes,
    tree,
    base: view.base,
    config: judgement.policy.config,
    wholeProject: options.command === 'gate',
    shard: options.shard,
    cache: usesCache(options),
    root: judgement.repository.root,
    signal,
    // The open task says nothing about an old commit.
    task: async () => (options.commit ? undefined : readTask(judgement.state)),
    taskChanges: () =>
      remember(run.shared, 'task-changes', async () =>
        options.commit ? undefined : (await import('../policy/task/task-changes.js')).taskChanges(judgement),
      ) as ReturnType<StepContext['taskChanges']>,
    approvedWaivers: async () => run.waivers.approved,
    unapprovedWaivers: async () => run.waivers.unapproved,
    uncarried: async () => (await workspace.carried()).left,
    toolsFingerprint: () => workspace.toolsFingerprint(),
    cacheDir: async (name) => workspace.cacheDir(name),
    async exec(argv, { cwd = '', signal: own, ...rest } = {}) {
      const dir = path.isAbsolute(cwd) ? cwd : path.join(await tree.checkout(), cwd);
      return exec(supervisor, argv, { ...rest, cwd: dir, signal: own ? AbortSignal.any([signal, own]) : signal });
    },
    startWorker(module, workerOptions) {
      const hosted = { ...workerOptions, compileCacheDir: workspace.cacheDir('compiled') };
      const kept =
        hosted.keep && usesCache(options) ? options.residence?.workers.lend(module, hosted, signal) : undefined;
      return kept ?? new ProcessWorker(supervisor, module, hosted, signal);
    },
    withCore: (work) =>
      run.cores.use(() => {
        signal.throwIfAborted();
        return work();
      }),
    shared: <T>(key: string, create: () => T) => remember(run.shared, `${view.base.id} ${key}`, create) as T,
    soFar: (outcome) => void run.partial.set(step, outcome),
    kept: <T>(key: string, create: () => T) =>
      (usesCache(options) ? options.residence?.kept(key, create) : undefined) ??
      (remember(run.shared, `kept ${key}`, create) as T),
    finished: async (other) => void (await run.reportOf(other)),
    commonDir: (name) => commonStateDir(judgement.repository, name),
    progress: (text) => options.onProgress?.({ type: 'progress', step, text }),
  };
}
