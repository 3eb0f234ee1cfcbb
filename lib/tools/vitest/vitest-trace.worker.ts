// Runs inside vitest's test process, as its runner, and writes down what the test file depended on.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import vm from 'node:vm';
import { Tracer } from '../../testing/selection/record/tracer.js';
import { SideEffects } from '../../testing/side-effects.js';
import { send, traceFile, type TraceChannel } from './trial-channel.js';
import type { Task, TestRunnerClass, WorkerState } from './vitest-api.js';
import type { Sandbox } from './write-runner.js';

/** How vitest wraps a module before it evaluates it. */
const WRAPPER = /^('use strict';async \([^)]*\)=>\{\{)([^]*)(\n\}\})$/;
const BUILT_IN_ENVIRONMENT = /^(?:node|jsdom|happy-dom|edge-runtime)$/;

// Taken now, because tests may replace them.
const nextTurn = setImmediate;
const { existsSync } = fs;

export function extend(
  Base: TestRunnerClass,
  { setup, channel, ownDirs }: TraceChannel,
  { global }: Sandbox,
): TestRunnerClass {
  const state = Reflect.get(global, '__vitest_worker__') as WorkerState;
  const sideEffects = new SideEffects([channel, ...ownDirs]);
  const tracer = new Tracer(sideEffects);
  const evaluate = vm.runInThisContext;
  vm.runInThisContext = (code, options) => {
    const [, head, body = '', tail] = WRAPPER.exec(code) ?? [];
    const id = typeof options === 'object' ? options.filename : undefined;
    if (!head || !id) return evaluate(code, options);
    // A query asks for something else than the module, such as its text.
    const marked = tracer.load(fileOf(id), id.includes('?') ? '' : body);
    return evaluate(marked ? head + marked + tail : code, options);
  };
  tracer.begin(setup);

  const isOwn = (file: string): boolean =>
    file.startsWith(setup.root) && !file.includes('node_modules', setup.root.length);
  /** Node has loaded such a module itself, and with it whatever that imports. */
  const hasUnseenModules = (): boolean =>
    [...(state.evaluatedModules?.idToModuleMap ?? state.moduleCache ?? [])].some(([id, { evaluated, promise }]) => {
      const file = fileOf(id);
      return (evaluated || promise) && isOwn(file) && !tracer.hasLoaded(file) && existsSync(file);
    });

  return class extends Base {
    override async onAfterRunFiles(files: Task[]): Promise<void> {
      await super.onAfterRunFiles?.(files);
      // A promise that no test awaited is reported once the event loop turns, and has arrived after a round trip.
      await nextTurn();
      await state.rpc.getCountOfFailedTests();
      for (const file of Object.keys(createRequire(import.meta.url).cache)) if (isOwn(file)) tracer.load(file);
      const { filepath = '', projectName = '' } = files[0] ?? {};
      const { name } = state.environment;
      const isSound = BUILT_IN_ENVIRONMENT.test(name) && tracer.hasLoaded(fileOf(filepath)) && !hasUnseenModules();
      const trace = tracer.end(`${projectName} ${name}`);
      const found = { trace: isSound ? trace : undefined, hasSideEffects: sideEffects.seen };
      send(traceFile(channel, { file: filepath, variant: projectName }), found);
    }
  };
}

function fileOf(id: string): string {
  const file = id.startsWith('file:') ? fileURLToPath(id) : id.replace(/\?.*/, '');
  return path.isAbsolute(file) ? path.resolve(file) : file;
}
