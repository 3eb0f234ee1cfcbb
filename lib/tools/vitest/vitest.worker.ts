// One warm vitest, whose server keeps transformed modules between runs.
import fs from 'node:fs';
import path from 'node:path';
import type { Layout } from '../../testing/resume-worker.js';
import type { TraceSetup } from '../../testing/selection/record/tracer.js';
import { hasFailure, toFailure } from '../../testing/suite-result.js';
import type { Failure, Suite, SuiteResult, Trial } from '../../testing/types.js';
import { PlainRun, takeUnhandled } from './plain-run.js';
import { SpareForks } from './spare-forks.js';
import { keepOrder, serverOf, startVitest, type Started } from './start-vitest.js';
import { TransformedFiles } from './transformed-files.js';
import { keyOf } from './trial-channel.js';
import { isIsolated, variantOf, type Specification, type VitestConfig } from './vitest-api.js';
import { VitestTrials } from './vitest-trials.js';
import { writeRunner, type RunnerExtension } from './write-runner.js';

export interface VitestSetup {
  vitestDir: string;
  args: string[];
  /** A folder of this process's own. */
  dir: string;
  isForTrials: boolean;
  /** Our extension of vitest's runner: the probe for trials, and otherwise the tracer. */
  module: string;
  /** Whether files are to start in the order given. */
  isOrdered: boolean;
}

export interface VitestInfo {
  objection?: string;
  suites: Suite[];
  setupFiles: string[];
  globalHooks: string[];
  hasThresholds?: boolean;
  /** Two instances would get in each other's way. */
  serial?: boolean;
  /** It holds something that must be closed, and that may have a say in the verdict then. */
  mustClose?: boolean;
}

let setup: VitestSetup;
let started: Started;
let layout: Layout;
let info: VitestInfo;
let specifications: Map<string, Specification>;
let transformed: TransformedFiles;
let ownRunners: Map<VitestConfig, string | undefined>;
let trials: VitestTrials;
let current: PlainRun | undefined;
let spares: SpareForks | undefined;
let wasFailedOutside = false;

export async function open(now: Layout, given: VitestSetup): Promise<VitestInfo> {
  [layout, setup] = [now, given];
  fs.rmSync(setup.dir, { recursive: true, force: true });
  const vitest = await startVitest(setup.vitestDir, setup.args, setup.isForTrials);
  if (typeof vitest === 'string') return { objection: vitest, suites: [], setupFiles: [], globalHooks: [] };
  started = vitest;
  transformed = new TransformedFiles(started.vitest);
  ownRunners = new Map(started.configs.map((config) => [config, config.runner]));
  trials = new VitestTrials({ channel: channel(), start: startTrials, takeUnhandled: () => takeUnhandled(started) });
  if (setup.isOrdered) keepOrder(started.vitest);
  for (const project of started.vitest.projects)
    serverOf(project).config.server.fs.allow.push(setup.dir.replaceAll('\\', '/'));
  return describe();
}

/** Vite does not look again where an import has led once, so it has no answer when other files than tests come or go. */
export async function resume(now: Layout): Promise<VitestInfo | undefined> {
  if (!info || info.mustClose || now.others !== layout.others || transformed.hasLostAny) return undefined;
  const mayHaveOtherTests =
    now.tests !== layout.tests || started.configs.some((config) => config.includeSource?.length);
  layout = now;
  trials.forget();
  // This process has outlived a run, so there will be time between runs.
  spares ??= new SpareForks();
  if (!mayHaveOtherTests) return info;
  for (const project of started.vitest.projects)
    Object.assign(project, { testFilesList: null, typecheckFilesList: null });
  return describe();
}

export function related(files: string[]): Promise<string[]> {
  const { vitest } = started;
  const all = [...specifications.values()];
  return transformed.current(async () => {
    vitest.config.related = files.map((file) => file.replaceAll('\\', '/'));
    const finding = vitest.getRelevantTestSpecifications?.(started.filters) ?? vitest.filterTestsBySource(all);
    // A file that does not compile hides its imports, so any test might be related.
    const found = await finding.catch(() => all);
    vitest.config.related = undefined;
    return found.map((specification) => toSuite(specification).file);
  });
}

export async function runAll(suites: Suite[], trace?: TraceSetup | null): Promise<SuiteResult[]> {
  const ownDirs = [setup.dir, ...started.vitest.projects.flatMap(({ tmpDir }) => tmpDir ?? [])];
  const extension = trace && { module: setup.module, setup: { setup: trace, channel: channel(), ownDirs } };
  const results = await runWith((config) => (hasProcessForEachFile(config) && extension) || undefined, suites);
  const isExplained =
    results.some(hasFailure) || started.vitest.state.getFiles().some(({ result }) => result?.state === 'fail');
  wasFailedOutside ||= Boolean(process.exitCode) && !isExplained;
  process.exitCode = undefined;
  return results;
}

export function takeFinished(): [number, SuiteResult][] {
  return current?.takeFinished() ?? [];
}

export function run({ suite, trial }: { suite: Suite; trial: Trial }): Promise<SuiteResult> {
  return trials.run(suite, trial);
}

/** Ends this run's use of the process, with the global teardown if there is one. Gives what failed outside any file. */
export async function leave(): Promise<Failure[]> {
  if (!info) return [];
  await trials.end();
  const failures: Failure[] = [];
  if (info.mustClose) await started.vitest.close().catch((error: unknown) => failures.push(toFailure(error)));
  else setTimeout(() => spares?.refill(), 100);
  if (wasFailedOutside || (info.mustClose && process.exitCode))
    failures.push({ message: "A reporter or a global hook set vitest's exit code.", stack: '' });
  wasFailedOutside = false;
  return failures;
}

async function startTrials(suite: Suite): Promise<SuiteResult> {
  return (await runWith(() => ({ module: setup.module, setup: channel() }), [suite]))[0] as SuiteResult;
}

function runWith(
  extensionFor: (config: VitestConfig) => RunnerExtension | undefined,
  suites: Suite[],
): Promise<SuiteResult[]> {
  for (const [config, own] of ownRunners) {
    const extension = config.browser?.enabled ? undefined : extensionFor(config);
    config.runner = extension ? writeRunner(extension, setup.vitestDir, own, setup.dir) : own;
  }
  // Up to vitest 2.0 a specification is an array, which `flatMap` would take apart.
  const chosen = suites.map((suite) => specifications.get(keyOf(suite))).filter((found) => found !== undefined);
  const isTraced = (suite: Suite): boolean => {
    const config = configOf(specifications.get(keyOf(suite)));
    return !suite.typesOnly && config !== undefined && config.runner !== ownRunners.get(config);
  };
  const plain = (current = new PlainRun(started, suites, channel(), isTraced));
  return transformed.current(() => plain.run(chosen)).finally(() => (current = undefined));
}

async function describe(): Promise<VitestInfo> {
  const { vitest, configs, filters, hasThresholds, hasOwnReporter, isSerial } = started;
  const found = await (vitest.globTestSpecifications ?? vitest.globTestFiles).call(vitest, filters);
  specifications = new Map(found.map((specification) => [keyOf(toSuite(specification)), specification]));
  const globalHooks = configs.flatMap(({ globalSetup = [] }) => globalSetup);
  const loadedForAll = configs.flatMap(({ setupFiles, snapshotSerializers = [] }) => [
    ...setupFiles,
    ...snapshotSerializers,
  ]);
  const inBrowser = configs.some(({ browser }) => browser?.enabled);
  return (info = {
    suites: found.map(toSuite),
    setupFiles: [...loadedForAll, ...globalHooks],
    globalHooks,
    hasThresholds,
    serial: isSerial || globalHooks.length > 0 || inBrowser,
    mustClose: globalHooks.length > 0 || inBrowser || hasOwnReporter,
  });
}

function hasProcessForEachFile(config: VitestConfig): boolean {
  const { singleFork, singleThread } = config.poolOptions?.[config.pool] ?? {};
  return isIsolated(config) && !singleFork && !singleThread;
}

/** The start of the paths through which test processes are reached. */
function channel(): string {
  fs.mkdirSync(setup.dir, { recursive: true });
  return path.join(setup.dir, 'channel');
}

function configOf(specification: Specification | undefined): VitestConfig | undefined {
  return (specification?.project ?? specification?.[0])?.config;
}

function toSuite(specification: Specification): Suite & { file: string } {
  const { name = '', typecheck, browser } = configOf(specification) ?? {};
  const typesOnly = specification.pool === 'typescript';
  // From version 3, a type test is by default one more `tsc` on the same tsconfig, which also writes to node_modules.
  const isPlainTsc = typecheck?.checker === 'tsc' && !typecheck.tsconfig && !!started.vitest.runTestSpecifications;
  return {
    file: specification.moduleId ?? specification[1] ?? '',
    variant: variantOf(name, typesOnly),
    typesOnly,
    repeatsTypeCheck: typesOnly && isPlainTsc,
    cannotMutate: browser?.enabled ? 'it runs in a browser' : undefined,
  };
}
