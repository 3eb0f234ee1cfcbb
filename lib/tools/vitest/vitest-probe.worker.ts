// Runs inside vitest's test process, as its runner. It carries out a trial, answers, and waits for the next.
import { setImmediate } from 'node:timers/promises';
import { trialEnv } from '../../testing/coverage-log.js';
import { Probe } from '../../testing/probe.js';
import { SideEffects } from '../../testing/side-effects.js';
import type { Trial } from '../../testing/types.js';
import { readVitestFile } from './read-vitest-file.js';
import { receive, send, type TrialAnswer, type TrialRequest } from './trial-channel.js';
import { fullName, testsIn, type Task } from './vitest-api.js';

interface TestRunner {
  config: { testTimeout: number; hookTimeout: number };
  onBeforeCollect?(paths: string[]): unknown;
  onCollected?(files: Task[]): unknown;
  onBeforeRunTask?(test: Task): unknown;
  onAfterRunTask?(test: Task): unknown;
  onAfterRunFiles?(files: Task[]): unknown;
}

interface WorkerState {
  /** Vitest runs these in turn, and resets its modules and mocks before each. */
  ctx: { files: (string | object)[] };
  config: { pool: string; isolate?: boolean; poolOptions?: Record<string, { isolate?: boolean } | undefined> };
  environment: { name: string };
  rpc: { getCountOfFailedTests(): Promise<number> };
}

const nextTurn = setImmediate;

/**
 * Extends vitest's runner. `channel` is the start of the paths through which trials come and answers go. `sandbox` is
 * the tests' global object, which in a vm pool is not this module's.
 */
export function withTrials(Base: new (config: object) => TestRunner, channel: string, sandbox: object): typeof Base {
  const state = Reflect.get(sandbox, '__vitest_worker__') as WorkerState;
  const sideEffects = new SideEffects([channel]);
  let trial: Trial | undefined;
  let probe: Probe;
  let indexes = new Map<Task, number>();
  let overlapping = false;
  let bailed = false;
  let globalsBefore = '';

  const fitness = (): TrialAnswer['fitFor'] => {
    if (sideEffects.seen || probe.outlivesModuleReset || !resetsModules(state)) return 'nothing';
    return state.environment.name === 'node' && globals() === globalsBefore ? 'any-file' : 'same-file';
  };

  return class extends Base {
    override async onBeforeCollect(paths: string[]): Promise<void> {
      trial ??= (await receive<TrialRequest>(`${channel}.request`))?.trial ?? {};
      probe = new Probe(trial).install();
      bailed = false;
      Object.assign(process.env, trialEnv(trial, `${channel}.log`));
      // Tests take their time-outs from here when they are declared. Zero means none.
      for (const limit of ['testTimeout', 'hookTimeout'] as const)
        this.config[limit] &&= Math.max(this.config[limit], Math.ceil(trial.minTimeoutMs ?? 0));
      globalsBefore = globals();
      await super.onBeforeCollect?.(paths);
    }

    override async onCollected(files: Task[]): Promise<void> {
      const tests = files.flatMap(testsIn);
      const only = trial?.only && new Set(trial.only);
      indexes = new Map(tests.map((test, index) => [test, index]));
      // Code that concurrent tests reach cannot be put down to one of them.
      overlapping = tests.some(({ concurrent }) => concurrent);
      for (const [test, index] of indexes) if (only && !only.has(index)) test.mode = 'skip';
      await super.onCollected?.(files);
    }

    override async onBeforeRunTask(test: Task): Promise<void> {
      if (bailed) test.mode = 'skip';
      probe.test = overlapping || test.mode !== 'run' ? undefined : indexes.get(test);
      await super.onBeforeRunTask?.(test);
    }

    override async onAfterRunTask(test: Task): Promise<void> {
      await super.onAfterRunTask?.(test);
      probe.test = undefined;
      bailed ||= test.result?.state === 'fail' && trial?.bailExcept?.includes(fullName(test)) === false;
    }

    override async onAfterRunFiles(files: Task[]): Promise<void> {
      await super.onAfterRunFiles?.(files);
      // A promise that no test awaited is reported once the event loop turns, and has arrived after a round trip.
      await nextTurn();
      await state.rpc.getCountOfFailedTests();
      const found = { ...probe.findings(), hasSideEffects: sideEffects.seen, fitFor: fitness() };
      send(`${channel}.answer`, { ...readVitestFile(files[0], []), ...found });

      const next = await receive<TrialRequest>(`${channel}.request`);
      if (next?.file === undefined) return;
      trial = next.trial;
      const [first] = state.ctx.files;
      state.ctx.files.push(typeof first === 'string' ? next.file : { ...first, filepath: next.file });
    }
  };
}

function resetsModules({ config: { pool, isolate, poolOptions } }: WorkerState): boolean {
  return ['forks', 'threads'].includes(pool) && isolate !== false && poolOptions?.[pool]?.isolate !== false;
}

/** Shows a global or a variable that a test has added, and timers or fetch that it has replaced. */
function globals(): string {
  const names = Object.getOwnPropertyNames(globalThis).filter((name) => !name.startsWith('__vitest'));
  return JSON.stringify([names, process.env, [setTimeout, Date, fetch].map(String)]);
}
