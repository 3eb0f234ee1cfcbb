// One warm jest. It reads the configuration and crawls the files once, then runs test files one at a time.
import os from 'node:os';
import path from 'node:path';
import { remember } from '../../basics/memo.js';
import type { Layout } from '../../testing/resume-worker.js';
import type { Failure } from '../../testing/types.js';
import { FileHost, type FileRun, type JestRequest } from './file-host.js';
import { loadJest, type JestApi, type JestContext, type ProjectConfig, type ScriptTransformer } from './jest-api.js';
import { readJestConfig, type JestConfig } from './read-jest-config.js';
import type { RunnerClass } from './run-jest-file.js';
import { refreshTsJest, tsJestTransformers } from './ts-jest.js';
import { unknownSetting } from './understood-settings.js';

export interface JestInfo {
  objection?: string;
  maxWorkers: number;
  globalHooks: string[];
  /** Compiling a file can then fail on the types of another, which instrumenting would hide. */
  checksTypes: boolean;
  setupFiles: string[];
}

/** How the project's own script runs. */
export interface JestHabits {
  /** All tests then share a process with the global set-up, and with jest's exit code. */
  inBand: boolean;
  failsLate: boolean;
}

let jest: JestApi;
let config: JestConfig;
let info: JestInfo;
let place: { root: string; cacheDir: string; layout: Layout };
let host: FileHost | undefined;
/** Files were edited since the crawl, which therefore has their old imports. */
let hasOldImports = false;
let isResumed = false;
const contexts = new Map<ProjectConfig, Promise<JestContext>>();
const runners = new Map<ProjectConfig, Promise<unknown>>();

export async function open(
  layout: Layout,
  jestDir: string,
  args: string[],
  root: string,
  cacheDir: string,
): Promise<JestInfo> {
  process.env.NODE_ENV ??= 'test';
  jest = loadJest(jestDir);
  place = { root, cacheDir, layout };
  config = await readJestConfig(jest, args, cacheDir);
  const projects = [...config.projects.values()];
  const globalHooks = [config.globalConfig, ...projects].flatMap((each) =>
    [each.globalSetup, each.globalTeardown].flatMap((hook) => hook ?? []),
  );
  const loadedForAll = projects.flatMap((project) => [
    ...project.setupFiles,
    ...project.setupFilesAfterEnv,
    ...project.transform.map(([, transformer]) => transformer),
    project.testEnvironment,
  ]);
  return (info = {
    objection: unknownSetting(config),
    maxWorkers: config.globalConfig.maxWorkers,
    checksTypes: loadedForAll.some((module) => /ts-jest|jest-preset-angular/.test(module)),
    globalHooks,
    setupFiles: [...loadedForAll, ...globalHooks],
  });
}

/** Catches up with the files. Undefined if a test could tell this process from a new one. */
export function resume(layout: Layout, changed: string[]): JestInfo | undefined {
  if (host && (host.hasReachedOut || host.leftovers.pendingWork > 0 || host.leftovers.isTouched)) return undefined;
  const cameOrWent = layout.tests !== place.layout.tests || layout.others !== place.layout.others;
  const files = changed.map((file) => path.join(place.root, file));
  place.layout = layout;
  isResumed = true;
  hasOldImports ||= files.length > 0;
  jest.clearResolverCache();
  if (cameOrWent) contexts.clear();
  if (!host) return info;

  const transformers = tsJestTransformers([...config.projects.values()]);
  if (info.checksTypes && transformers.length === 0 && files.length > 0) return undefined;
  const typesChanged = refreshTsJest(transformers, cameOrWent ? undefined : files);
  host.forget(typesChanged ? [place.root] : files);
  return info;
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
  if (hasOldImports) contexts.clear();
  hasOldImports = false;
  const found: string[] = [];
  for (const project of config.projects.values()) {
    const { tests } = await jest.searchSource(await contextOf(project)).findRelatedTests(new Set(files), false);
    found.push(...tests.map(({ path }) => path));
  }
  return found;
}

export async function hasThresholds(): Promise<boolean> {
  return Boolean(config.globalConfig.coverageThreshold && (await config.asWritten()).collectCoverage);
}

export async function habits(): Promise<JestHabits> {
  const { maxWorkers, detectOpenHandles, workerIdleMemoryLimit, runInBand, forceExit } = await config.asWritten();
  const isAlone = !workerIdleMemoryLimit && (maxWorkers <= 1 || (await list()).length <= 1);
  const inBand = Boolean(runInBand || detectOpenHandles || isAlone);
  return { inBand, failsLate: inBand && !forceExit };
}

/** Says which variables the hooks set, which jest's own workers would inherit, and whether they left globals. */
export async function runGlobalHooks(
  hook: 'globalSetup' | 'globalTeardown',
): Promise<{ env: NodeJS.ProcessEnv; leftGlobals: boolean }> {
  const before = { ...process.env };
  const countGlobals = (): number => Object.keys(globalThis).length + Object.keys(process).length;
  const done = new Set<string>();
  let leftGlobals = false;
  for (const project of await projectsWithTests()) {
    for (const module of [project[hook], config.globalConfig[hook]]) {
      if (!module || done.has(module)) continue;
      done.add(module);
      const transformer = await jest.createScriptTransformer(project);
      await transformer.requireAndTranspileModule(module, async (run: (...configs: object[]) => unknown) => {
        const globals = countGlobals();
        await run(config.globalConfig, project);
        leftGlobals ||= countGlobals() > globals;
      });
      if (process.exitCode) throw new Error(`${path.basename(module)} set the exit code to ${process.exitCode}.`);
    }
  }
  const env = Object.fromEntries(Object.entries(process.env).filter(([name, value]) => before[name] !== value));
  return { env, leftGlobals };
}

/** Does ahead of time what the first run would have to. */
export async function warmUp(): Promise<void> {
  const [project] = config.projects.values();
  if (project) await Promise.all([contextOf(project), runnerOf(project)]);
}

export async function run(request: JestRequest): Promise<FileRun> {
  const project = config.projects.get(request.variant);
  if (!project) throw new Error(`jest has no project named ${request.variant}.`);
  const test = { context: await contextOf(project), path: request.file };
  const Runner = await runnerOf(project);
  host ??= new FileHost(
    Object.getPrototypeOf(await jest.createScriptTransformer(project)) as ScriptTransformer,
    config,
    place.cacheDir,
  );
  const result = await host.run(Runner, test, request);
  return { ...result, leftWork: result.leftWork && (await habits()).failsLate };
}

/** What went wrong after the files that ran here had ended, if that would fail the project's script. */
export async function lateFailures(): Promise<Failure[]> {
  const mayHaveAny = host && (host.leftovers.pendingWork > 0 || host.leftovers.hasLateFailures);
  const failures = host && mayHaveAny && (await habits()).failsLate ? await host.leftovers.settle() : [];
  host?.leftovers.forgetFailures();
  return failures;
}

export async function obsoleteSnapshots(): Promise<string[]> {
  const found = (await projectsWithTests()).map(async (project) => jest.obsoleteSnapshots(await contextOf(project)));
  return [...new Set((await Promise.all(found)).flat())];
}

/** Whether it holds something that another program may want, such as a port. */
export function holdsResources(): boolean {
  return !!host && (host.sideEffects.isListening || (host.hasReachedOut && host.leftovers.pendingWork > 0));
}

async function projectsWithTests(): Promise<ProjectConfig[]> {
  const used = new Set((await list()).map(({ variant }) => variant));
  return [...config.projects].filter(([variant]) => used.has(variant)).map(([, project]) => project);
}

function contextOf(project: ProjectConfig): Promise<JestContext> {
  // Starting processes to read a few edited files would take longer than reading them.
  const maxWorkers = isResumed ? 1 : os.availableParallelism();
  const options = { console, maxWorkers, watch: false, watchman: false };
  return remember(contexts, project, () => jest.createContext(project, options));
}

function runnerOf(project: ProjectConfig): Promise<RunnerClass> {
  const load = async (): Promise<unknown> =>
    (await jest.createScriptTransformer(project)).requireAndTranspileModule(project.runner);
  return remember(runners, project, load) as Promise<RunnerClass>;
}
