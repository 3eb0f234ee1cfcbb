import fs from 'node:fs';
import { createRequire } from 'node:module';
import { setImmediate } from 'node:timers/promises';
import { Probe } from '../../testing/probe.js';
import type { WorkerRun } from '../../testing/run-in-pool.js';
import { Tracer, type TraceSetup } from '../../testing/selection/record/tracer.js';
import { SideEffects } from '../../testing/side-effects.js';
import { toFailure } from '../../testing/suite-result.js';
import type { Trial } from '../../testing/types.js';
import type { JestTest, ScriptTransformer } from './jest-api.js';
import { Leftovers } from './leftovers.js';
import type { JestConfig } from './read-jest-config.js';
import { runJestFile, type RunnerClass } from './run-jest-file.js';
import { CircusSteering, type Environment } from './steer-circus.js';
import { SourceSwap } from './swap-sources.js';

export interface JestRequest {
  file: string;
  variant: string;
  trial?: Trial;
  /** Holds the instrumented code, by absolute path. */
  sourcesFile?: string;
  trace?: TraceSetup;
}

export interface FileRun extends WorkerRun {
  /** It left a timer or the like, which may yet fail the run. */
  leftWork?: boolean;
}

/** Jest leaks with every file that it runs. */
const MAX_HEAP_BYTES = 1024 ** 3;

/** Runs test files in this process, one at a time, and outlives whatever they do. */
export class FileHost {
  readonly leftovers: Leftovers;
  readonly sideEffects: SideEffects;
  /** Some test has opened a fixed port, connected somewhere or started a process. */
  hasReachedOut = false;
  private readonly tracer: Tracer;
  private readonly swap: SourceSwap;
  private readonly filesRun = new Set<string>();
  private steering: CircusSteering | undefined;
  private instrumented: { from?: string; sources: Map<string, string> } = { sources: new Map() };
  private previousSources = new Map<string, string>();

  constructor(
    prototype: ScriptTransformer,
    private readonly config: JestConfig,
    cacheDir: string,
  ) {
    const projects = [...config.projects.values()];
    this.steerFrameworks(prototype, new Set(projects.map(({ testRunner }) => testRunner)));
    this.sideEffects = new SideEffects([cacheDir]);
    this.tracer = new Tracer(this.sideEffects);
    this.swap = new SourceSwap(prototype, projects, this.tracer);
    this.leftovers = new Leftovers();
  }

  /** Forgets an earlier run's mutants, and the transforms of files whose path starts with one of `stale`. */
  forget(stale: readonly string[]): void {
    this.instrumented = { sources: new Map() };
    this.swap.forget(stale);
    this.leftovers.forgetFailures();
  }

  async run(Runner: RunnerClass, test: JestTest, request: JestRequest): Promise<FileRun> {
    const { file, variant, trial, sourcesFile, trace } = request;
    const { swap, sideEffects, leftovers, tracer } = this;
    const probe = trial && new Probe(trial).install();
    const pendingBefore = leftovers.pendingWork;
    const circus = (this.steering = new CircusSteering(trial ?? {}, probe));
    swap.sources = sourcesFile ? this.sourcesIn(sourcesFile) : new Map();
    swap.loaded.clear();
    sideEffects.seen = sideEffects.reachedOut = false;
    const strayBefore = leftovers.strayErrors.length;
    const ranBefore = this.filesRun.has(file);
    this.filesRun.add(file);
    const { globalConfig } = this.config;
    const settings = trial?.mutant ? { ...globalConfig, silent: true } : globalConfig;

    const started = performance.now();
    tracer.begin(trace);
    const { tests, error, cutShort } = await runJestFile(Runner, settings, test, !trial?.mutant && !trial?.only);
    // A promise that a test did not await is reported only once the event loop turns.
    await setImmediate();
    // Environments, transformers and resolvers are loaded outside the sandbox.
    if (trace)
      for (const module of Object.keys(createRequire(file).cache))
        if (module.startsWith(trace.root)) tracer.load(module);
    const traced = tracer.end(variant);
    this.hasReachedOut ||= sideEffects.reachedOut;
    const sawLoading = swap.loaded.has(file);
    if (trial && tests.length > 0 && !sawLoading) {
      const hint = 'Set "tests": { "runner": "command", "command": ["jest"] } in verify.config.json.';
      const message = 'This jest set-up loads code in its own way, so mutants cannot be put in.';
      throw Object.assign(new Error(message), { hint });
    }

    const stray = leftovers.strayErrors.splice(strayBefore);
    return {
      tests: tests.map((each) => ({ ...each, index: circus.order[each.index] ?? each.index })),
      error: stray.length > 0 ? toFailure(stray[0]) : error,
      durationMs: performance.now() - started,
      cutShort,
      strayError: pendingBefore > 0 && (circus.sawUncaught || stray.length > 0),
      hasSideEffects: sideEffects.seen,
      leftWork: leftovers.pendingWork > 0 || leftovers.hasLateFailures,
      ranBefore,
      loaded:
        trial?.mutant || !sawLoading ? undefined : [...swap.loaded].filter((each) => !each.includes('node_modules')),
      trace: sawLoading ? traced : undefined,
      spent: process.memoryUsage().heapUsed > MAX_HEAP_BYTES,
      ...probe?.findings(),
    };
  }

  private sourcesIn(from: string): Map<string, string> {
    if (this.instrumented.from !== from) {
      this.swap.forget([]);
      this.instrumented = { from, sources: new Map(JSON.parse(fs.readFileSync(from, 'utf8')) as [string, string][]) };
    }
    return this.instrumented.sources;
  }

  /** Jest passes the test framework its environment, which is where circus looks for a listener. */
  private steerFrameworks(prototype: ScriptTransformer, frameworks: ReadonlySet<string>): void {
    type Framework = (globalConfig: object, config: object, environment: Environment, ...rest: unknown[]) => unknown;
    const steer = (transformer: ScriptTransformer, framework: Framework): Framework => {
      this.shareInstalledSources(transformer);
      return (globalConfig, project, environment, ...others) => {
        this.steering?.attach(environment);
        return framework(globalConfig, project, environment, ...others);
      };
    };
    const load = prototype.requireAndTranspileModule;
    prototype.requireAndTranspileModule = async function (module, ...rest) {
      const loaded = await load.call(this, module, ...rest);
      return frameworks.has(module) ? steer(this, loaded as Framework) : loaded;
    };
  }

  /** Jest reads its framework and every dependency from disk again for each file, though they cannot have changed. */
  private shareInstalledSources(transformer: ScriptTransformer): void {
    const sources: unknown = Reflect.get(transformer, '_cacheFS');
    if (!(sources instanceof Map)) return;
    for (const [file, text] of this.previousSources) if (file.includes('node_modules')) sources.set(file, text);
    this.previousSources = sources;
  }
}
