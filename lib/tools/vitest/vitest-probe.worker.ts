// Runs inside vitest's test process, as its runner. It carries out a trial, answers, and waits for the next.
import { setImmediate } from 'node:timers/promises';
import { trialEnv } from '../../testing/coverage-log.js';
import { Probe } from '../../testing/probe.js';
import { SideEffects } from '../../testing/side-effects.js';
import type { Trial } from '../../testing/types.js';
import { readVitestFile } from './read-vitest-file.js';
import { receive, send, type TrialAnswer, type TrialRequest } from './trial-channel.js';
import { fullName, isIsolated, testsIn, type Task, type TestRunnerClass, type WorkerState } from './vitest-api.js';
import type { Sandbox } from './write-runner.js';

const nextTurn = setImmediate;

/** `channel` is the start of the paths through which trials come and answers go. */
export function extend(Base: TestRunnerClass, channel: string, { global, again }: Sandbox): TestRunnerClass {
  const state = Reflect.get(global, '__vitest_worker__') as WorkerState;
  const sideEffects = new SideEffects([channel]);
  let trial: Trial | undefined;
  let probe: Probe;
  let indexes = new Map<Task, number>();
  let overlapping = false;
  let bailed = false;
  let globalsBefore = '';

  const fitness = (): TrialAnswer['fitFor'] => {
    if (sideEffects.seen || probe.outlivesModuleReset || !isIsolated(state.config)) return 'nothing';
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
      send(`${channel}.answer`, { ...readVitestFile(files[0], [], false), ...found });

      const next = await receive<TrialRequest>(`${channel}.request`);
      if (next?.file === undefined) return;
      trial = next.trial;
      if (again) return runAgain(again, this, state, next.file.replaceAll('\\', '/'));
      const [first] = state.ctx.files;
      state.ctx.files.push(typeof first === 'string' ? next.file : { ...first, filepath: next.file });
    }
  };
}

/** Does what vitest 3 does between two files. */
async function runAgain(
  { startTests, vi }: NonNullable<Sandbox['again']>,
  runner: object,
  state: WorkerState,
  filepath: string,
): Promise<void> {
  vi.resetConfig();
  vi.restoreAllMocks();
  (Reflect.get(runner, '__vitest_executor') as { mocker: { reset(): void } }).mocker.reset();
  vi.resetModules();
  for (const id of [...(state.moduleCache?.keys() ?? [])]) if (id.startsWith('mock:')) state.moduleCache?.delete(id);
  state.filepath = filepath;
  await startTests([{ filepath }], runner);
}

/** Shows a global or a variable that a test has added, and timers or fetch that it has replaced. */
function globals(): string {
  const names = Object.getOwnPropertyNames(globalThis).filter((name) => !name.startsWith('__vitest'));
  return JSON.stringify([names, process.env, [setTimeout, Date, fetch].map(String)]);
}
