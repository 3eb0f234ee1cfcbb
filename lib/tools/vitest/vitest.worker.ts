// One warm vitest, whose server keeps transformed modules between runs.
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Suite, SuiteResult, Trial } from '../../testing/types.js';
import { readVitestFile } from './read-vitest-file.js';
import type { Specification, Vitest, VitestError, VitestNode } from './vitest-api.js';
import { VitestTrials } from './vitest-trials.js';
import { writeTrialRunner, type TrialSetup } from './write-trial-runner.js';

export interface VitestInfo {
  suites: Suite[];
  setupFiles: string[];
  /** Two instances would get in each other's way. */
  serial: boolean;
}

/** Nothing is watched, written or left out by git, and no coverage threshold applies. */
const OVERRIDES = {
  run: true,
  watch: false,
  ui: false,
  api: false,
  update: false,
  changed: false,
  bail: 0,
  silent: true,
  outputFile: undefined,
  coverage: { enabled: false },
  reporters: [{}],
};

let vitest: Vitest;
let filters: string[];
let specifications: Map<string, Specification>;
let trials: VitestTrials | undefined;

export async function open(vitestDir: string, args: string[], setup: TrialSetup | null): Promise<VitestInfo> {
  Object.assign(process.env, { TEST: 'true', VITEST: 'true', NODE_ENV: process.env.NODE_ENV ?? 'test' });
  const { parseCLI, createVitest } = (await import(
    pathToFileURL(path.join(vitestDir, 'dist', 'node.js')).href
  )) as VitestNode;
  const flags = args.filter((arg, index) => index > 0 || !['run', 'watch', 'dev'].includes(arg));
  const { filter = [], options = {} } = (flags.length > 0 && parseCLI?.(['vitest', 'run', ...flags])) || {};
  filters = filter;
  vitest = await createVitest('test', { ...options, ...OVERRIDES });
  const configs = [...new Set([vitest.config, ...vitest.projects.map(({ config }) => config)])];
  const globalSetups = configs.flatMap(({ globalSetup = [] }) => globalSetup);
  const setupFiles = [...configs.flatMap((config) => config.setupFiles), ...globalSetups];
  for (const [number, config] of configs.entries()) {
    config.snapshotOptions.updateSnapshot = 'none';
    if (setup) config.runner = writeTrialRunner(setup, vitestDir, config.runner, number);
  }
  if (setup) trials = new VitestTrials({ channel: setup.channel, start: runOne, takeUnhandled });
  await (vitest.standalone ?? vitest.init)?.call(vitest);

  const listed = await (vitest.globTestSpecifications ?? vitest.globTestFiles).call(vitest, filters);
  const found = listed.filter((specification) => !repeatsTypesStep(specification));
  specifications = new Map(found.map((specification) => [keyOf(toSuite(specification)), specification]));
  const serial = configs.some(
    ({ fileParallelism, maxWorkers, poolOptions }) =>
      fileParallelism === false ||
      maxWorkers === 1 ||
      poolOptions?.forks?.singleFork ||
      poolOptions?.threads?.singleThread,
  );
  // Vitest keeps one core for itself by default, though it mostly waits.
  if (!serial && !setup) vitest.config.maxWorkers ??= os.availableParallelism();
  return { suites: found.map(toSuite), setupFiles, serial: serial || globalSetups.length > 0 };
}

export async function related(files: string[]): Promise<string[]> {
  vitest.config.related = files.map((file) => file.replaceAll('\\', '/'));
  try {
    const found = await (vitest.getRelevantTestSpecifications?.(filters) ??
      vitest.filterTestsBySource([...specifications.values()]));
    return found.map((specification) => toSuite(specification).file);
  } catch {
    // A file that does not compile hides its imports, so any test might be related.
    return [...specifications.values()].map((specification) => toSuite(specification).file);
  } finally {
    vitest.config.related = undefined;
  }
}

export async function runAll(suites: Suite[]): Promise<SuiteResult[]> {
  const started = performance.now();
  vitest.state.filesMap.clear();
  const chosen = suites.map((suite) => specifications.get(keyOf(suite))).filter((found) => found !== undefined);
  await (vitest.runTestSpecifications?.(chosen) ?? vitest.runFiles(chosen, false));

  const durationMs = (performance.now() - started) / suites.length;
  const unhandled = takeUnhandled();
  const files = new Map(
    vitest.state.getFiles().map((task) => [keyOf({ file: task.filepath, variant: task.projectName ?? '' }), task]),
  );
  const ran = new Set(suites.map(({ file }) => file));
  return suites.map((suite, index) => {
    // An error that names no file goes with the first, so that it is never lost.
    const own = unhandled.filter(({ VITEST_TEST_PATH: from }) => (ran.has(from) ? from === suite.file : index === 0));
    return { ...readVitestFile(files.get(keyOf(suite)), own), durationMs };
  });
}

export function run({ suite, trial }: { suite: Suite; trial: Trial }): Promise<SuiteResult> | undefined {
  return trials?.run(suite, trial);
}

/** Runs the global teardown. */
export async function close(): Promise<void> {
  await trials?.end();
  await vitest.close();
}

async function runOne(suite: Suite): Promise<SuiteResult> {
  return (await runAll([suite]))[0] as SuiteResult;
}

function takeUnhandled(): VitestError[] {
  const errors = vitest.state.getUnhandledErrors();
  vitest.state.clearErrors();
  return vitest.config.dangerouslyIgnoreUnhandledErrors ? [] : errors;
}

/** From version 3, a type test is by default one more `tsc` on the same tsconfig, which also writes to node_modules. */
function repeatsTypesStep({ pool, project }: Specification): boolean {
  const { checker, tsconfig } = project?.config.typecheck ?? {};
  return pool === 'typescript' && checker === 'tsc' && !tsconfig && vitest.runTestSpecifications !== undefined;
}

function toSuite(specification: Specification): Suite & { file: string } {
  const file = specification.moduleId ?? specification[1] ?? '';
  const variant = (specification.project ?? specification[0])?.config.name ?? '';
  return { file, variant, typesOnly: specification.pool === 'typescript' };
}

function keyOf({ file = '', variant }: Suite): string {
  return JSON.stringify([path.resolve(file), variant]);
}
