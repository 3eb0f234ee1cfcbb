// One warm jest. It reads the configuration and crawls the files once, then runs test files one at a time.
import fs from 'node:fs';
import os from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { Probe } from '../../testing/probe.js';
import type { WorkerRun } from '../../testing/run-in-pool.js';
import { SideEffects } from '../../testing/side-effects.js';
import { toFailure } from '../../testing/suite-result.js';
import type { Trial } from '../../testing/types.js';
import { loadJest, type JestApi, type JestContext, type ProjectConfig, type ScriptTransformer } from './jest-api.js';
import { readJestConfig, type JestConfig } from './read-jest-config.js';
import { runJestFile, type RunnerClass } from './run-jest-file.js';
import { CircusSteering, type Environment } from './steer-circus.js';
import { SourceSwap } from './swap-sources.js';

export interface JestInfo {
  maxWorkers: number;
  hasGlobalHooks: boolean;
  /** Compiling a file can then fail on the types of another, which instrumenting would hide. */
  checksTypes: boolean;
  setupFiles: string[];
}

export interface JestRequest {
  file: string;
  variant: string;
  trial?: Trial;
  /** Holds the instrumented code, by absolute path. */
  sourcesFile?: string;
}

/** Jest leaks with every file that it runs. */
const MAX_HEAP_BYTES = 1024 ** 3;

let jest: JestApi;
let config: JestConfig;
let cacheDir: string;
let tools: Promise<{ swap: SourceSwap; sideEffects: SideEffects; restingHandles: number }> | undefined;
let steering: CircusSteering | undefined;
let instrumented: Map<string, string> | undefined;
let previousSources = new Map<string, string>();
let strayErrors: unknown[] = [];
const filesRun = new Set<string>();
const contexts = new Map<ProjectConfig, Promise<JestContext>>();
const runners = new Map<ProjectConfig, RunnerClass>();

export async function open(jestDir: string, args: string[], cacheDirectory: string): Promise<JestInfo> {
  process.env.NODE_ENV ??= 'test';
  jest = loadJest(jestDir);
  cacheDir = cacheDirectory;
  config = await readJestConfig(jest, args, cacheDirectory);
  const projects = [...config.projects.values()];
  const hooks = [config.globalConfig, ...projects].flatMap((each) => [each.globalSetup, each.globalTeardown]);
  const loadedForAll = projects.flatMap((project) => [
    ...project.setupFiles,
    ...project.setupFilesAfterEnv,
    ...project.transform.map(([, transformer]) => transformer),
    project.testEnvironment,
  ]);
  // Projects choose another runner mostly to keep tests from running side by side.
  const isStandard = projects.every(({ runner }) => /[\\/]jest-runner[\\/]/.test(runner));
  return {
    maxWorkers: isStandard ? config.globalConfig.maxWorkers : 1,
    checksTypes: loadedForAll.some((module) => /ts-jest|jest-preset-angular/.test(module)),
    hasGlobalHooks: hooks.some(Boolean),
    setupFiles: [...loadedForAll, ...hooks.flatMap((hook) => hook ?? [])],
  };
}

export async function list(): Promise<{ file: string; variant: string }[]> {
  const { testPathPatterns, testPathPattern = '' } = config.globalConfig;
  const suites = [];
  for (const [variant, project] of config.projects) {
    const pattern = testPathPatterns?.toExecutor({ rootDir: project.rootDir }) ?? testPathPattern;
    const { tests } = jest.searchSource(await contextOf(project)).findMatchingTests(pattern);
    suites.push(...tests.map(({ path }) => ({ file: path, variant })));
  }
  return suites;
}

export async function related(files: string[]): Promise<string[]> {
  const found: string[] = [];
  for (const project of config.projects.values()) {
    const { tests } = await jest.searchSource(await contextOf(project)).findRelatedTests(new Set(files), false);
    found.push(...tests.map(({ path }) => path));
  }
  return found;
}

/** Returns the variables that the hooks set, which jest's own workers would inherit. */
export async function runGlobalHooks(hook: 'globalSetup' | 'globalTeardown'): Promise<NodeJS.ProcessEnv> {
  const before = { ...process.env };
  const done = new Set<string>();
  for (const project of config.projects.values()) {
    for (const module of [project[hook], config.globalConfig[hook]]) {
      if (!module || done.has(module)) continue;
      done.add(module);
      const transformer = await jest.createScriptTransformer(project);
      await transformer.requireAndTranspileModule(module, (run: (...configs: object[]) => unknown) =>
        run(config.globalConfig, project),
      );
    }
  }
  return Object.fromEntries(Object.entries(process.env).filter(([name, value]) => before[name] !== value));
}

/** Does ahead of time what the first run would have to. */
export async function warmUp(): Promise<void> {
  const [project] = config.projects.values();
  if (project) await Promise.all([contextOf(project), runnerOf(project)]);
}

export async function run({ file, variant, trial, sourcesFile }: JestRequest): Promise<WorkerRun> {
  const project = config.projects.get(variant);
  if (!project) throw new Error(`jest has no project named ${variant}.`);
  const test = { context: await contextOf(project), path: file };
  const Runner = await runnerOf(project);
  const { swap, sideEffects, restingHandles } = await (tools ??= takeOver(project));
  if (sourcesFile) instrumented ??= new Map(JSON.parse(fs.readFileSync(sourcesFile, 'utf8')) as [string, string][]);

  const probe = trial && new Probe(trial).install();
  const hadPendingWork = process.getActiveResourcesInfo().length > restingHandles;
  const circus = (steering = new CircusSteering(trial ?? {}, probe));
  swap.sources = (trial && instrumented) ?? new Map();
  swap.loaded.clear();
  sideEffects.seen = false;
  strayErrors = [];
  const ranBefore = filesRun.has(file);
  filesRun.add(file);
  const started = performance.now();
  const { tests, error, cutShort } = await runJestFile(Runner, config.globalConfig, test);
  // A promise that a test did not await is reported only once the event loop turns.
  await setImmediate();
  const sawLoading = swap.loaded.has(file);
  if (trial && tests.length > 0 && !sawLoading) {
    const hint = 'Set "tests": { "runner": "command", "command": ["jest"] } in verify.config.json.';
    throw Object.assign(new Error('This jest set-up loads code in its own way, so mutants cannot be put in.'), {
      hint,
    });
  }

  return {
    tests: tests.map((each) => ({ ...each, index: circus.order[each.index] ?? each.index })),
    error: strayErrors.length > 0 ? toFailure(strayErrors[0]) : error,
    durationMs: performance.now() - started,
    cutShort,
    strayError: hadPendingWork && (circus.sawUncaught || strayErrors.length > 0),
    hasSideEffects: sideEffects.seen,
    ranBefore,
    loaded:
      trial?.mutant || !sawLoading ? undefined : [...swap.loaded].filter((loaded) => !loaded.includes('node_modules')),
    spent: process.memoryUsage().heapUsed > MAX_HEAP_BYTES,
    ...probe?.findings(),
  };
}

function contextOf(project: ProjectConfig): Promise<JestContext> {
  const options = { console, maxWorkers: os.availableParallelism(), watch: false, watchman: false };
  const context = contexts.get(project) ?? jest.createContext(project, options);
  contexts.set(project, context);
  return context;
}

async function runnerOf(project: ProjectConfig): Promise<RunnerClass> {
  const load = async (): Promise<unknown> =>
    (await jest.createScriptTransformer(project)).requireAndTranspileModule(project.runner);
  const Runner = runners.get(project) ?? ((await load()) as RunnerClass);
  runners.set(project, Runner);
  return Runner;
}

/** Prepares this process to outlive whatever a test does. */
async function takeOver(project: ProjectConfig): NonNullable<typeof tools> {
  const prototype = Object.getPrototypeOf(await jest.createScriptTransformer(project)) as ScriptTransformer;
  const projects = [...config.projects.values()];
  steerFrameworks(prototype, new Set(projects.map(({ testRunner }) => testRunner)));
  for (const event of ['uncaughtException', 'unhandledRejection'])
    process.on(event, (error) => strayErrors.push(error));
  process.exit = (code) => {
    const error = new Error(`process.exit(${code ?? ''}) was called before the tests had finished.`);
    strayErrors.push(error);
    throw error;
  };
  // Reading these creates their handles, which must not pass for work that a test left behind.
  void [process.stdout, process.stderr];
  await setImmediate();
  const restingHandles = process.getActiveResourcesInfo().length;
  return { swap: new SourceSwap(prototype, projects), sideEffects: new SideEffects([cacheDir]), restingHandles };
}

/** Jest passes the test framework its environment, which is where circus looks for a listener. */
function steerFrameworks(prototype: ScriptTransformer, frameworks: ReadonlySet<string>): void {
  type Framework = (globalConfig: object, config: object, environment: Environment, ...rest: unknown[]) => unknown;
  const load = prototype.requireAndTranspileModule;
  prototype.requireAndTranspileModule = async function (module, ...rest) {
    const loaded = await load.call(this, module, ...rest);
    if (!frameworks.has(module)) return loaded;
    shareInstalledSources(this);
    const steered: Framework = (globalConfig, project, environment, ...others) => {
      steering?.attach(environment);
      return (loaded as Framework)(globalConfig, project, environment, ...others);
    };
    return steered;
  };
}

/** Jest reads its framework and every dependency from disk again for each file, though they cannot have changed. */
function shareInstalledSources(transformer: ScriptTransformer): void {
  const sources: unknown = Reflect.get(transformer, '_cacheFS');
  if (!(sources instanceof Map)) return;
  for (const [file, text] of previousSources) if (file.includes('node_modules')) sources.set(file, text);
  previousSources = sources;
}
