import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Project, Vitest, VitestConfig, VitestNode } from './vitest-api.js';

/** Flags that mean the same to vitest's API as to its command line, or that have no bearing on the verdict. */
const UNDERSTOOD = `-- allowOnly api bail browser c cache changed clearScreen color config configLoader coverage css
  dangerouslyIgnoreUnhandledErrors diff dir disableConsoleIntercept dom environment exclude execArgv expandSnapshotDiff
  expect fileParallelism globals hideSkippedTests hookTimeout includeTaskLocation isolate logHeapUsage maxConcurrency
  maxWorkers minWorkers mode open outputFile passWithNoTests pool poolOptions printConsoleTrace project r reporter retry
  root run sequence silent slowTestThreshold t teardownTimeout testNamePattern testTimeout typecheck u ui update w watch
  workspace`;
const ONLY_REPORTS =
  /^(?:default|basic|verbose|dot|tree|agent|minimal|json|tap|tap-flat|junit|html|blob|hanging-process|github-actions|vitest-sonar-reporter)$/;

/** Nothing is watched, or left out by git or by a failure. */
const OVERRIDES = { run: true, watch: false, ui: false, api: false, changed: false, bail: 0 };

export interface Started {
  vitest: Vitest;
  filters: string[];
  /** The root's, and each project's. */
  configs: VitestConfig[];
  hasThresholds: boolean;
  /** As the project runs it, vitest 4 fails on a snapshot that no test uses. It does so in CI, or if told to. */
  mindsObsoleteSnapshots: boolean;
  /** It may fail the run. */
  hasOwnReporter: boolean;
  /** Two instances, or two test files, would get in each other's way. */
  isSerial: boolean;
}

/** Starts vitest as its command line would with these arguments, or names what only the command line honours. */
export async function startVitest(vitestDir: string, args: string[], isForTrials: boolean): Promise<Started | string> {
  Object.assign(process.env, { TEST: 'true', VITEST: 'true', NODE_ENV: process.env.NODE_ENV ?? 'test' });
  const node = (await import(pathToFileURL(path.join(vitestDir, 'dist', 'node.js')).href)) as VitestNode;
  const call = readArgs(node, args);
  if (typeof call === 'string') return call;
  const vitest = await node.createVitest('test', { ...call.options, ...OVERRIDES });
  const { config } = vitest;
  const { sequencer } = config.sequence;
  if (config.shard) return 'its "shard" setting';
  if (sequencer !== node.BaseSequencer && sequencer.name !== 'RandomSequencer') return 'its "sequencer" setting';

  const configs = [...new Set([config, ...vitest.projects.map((project) => project.config)])];
  const isOwn = (reporter: unknown): boolean => !ONLY_REPORTS.test(String([reporter].flat()[0]));
  const ownReporters = isForTrials ? [] : vitest.reporters.filter((_, at) => isOwn(config.reporters[at]));
  const started = {
    vitest,
    filters: call.filters,
    configs,
    hasThresholds: Boolean(config.coverage.enabled && config.coverage.thresholds),
    mindsObsoleteSnapshots: config.snapshotOptions.updateSnapshot === 'none',
    hasOwnReporter: ownReporters.length > 0,
    isSerial: configs.some(isSerial),
  };
  for (const each of configs) {
    each.snapshotOptions.updateSnapshot = 'none';
    each.coverage.enabled = false;
  }
  vitest.reporters = [...ownReporters, ...logListeners(config)];
  // Vitest keeps one core for itself by default, though it mostly waits.
  if (!started.isSerial && !isForTrials) config.maxWorkers ??= os.availableParallelism();
  await (vitest.standalone ?? vitest.init)?.call(vitest);
  return started;
}

/** Has files start in the order in which they are given, unless the project shuffles them. */
export function keepOrder({ config: { sequence } }: Vitest): void {
  if (sequence.sequencer.name !== 'BaseSequencer') return;
  sequence.sequencer = class extends sequence.sequencer {
    override sort = async (files: unknown[]): Promise<unknown[]> => files;
  };
}

export function serverOf(project: Project): NonNullable<Project['vite']> {
  return (project.vite ?? project.server) as NonNullable<Project['vite']>;
}

function readArgs({ parseCLI }: VitestNode, args: string[]): { filters: string[]; options: object } | string {
  if (args.every((arg) => /^(?:run|watch|dev|--run|--watch)$/.test(arg))) return { filters: [], options: {} };
  const command = args.find((arg) => /^(?:bench|list|init|typecheck)$/.test(arg));
  if (!parseCLI || command) return `its argument ${command ?? args.at(-1)}`;
  const { filter, options } = parseCLI(['vitest', ...args]);
  const unknown = Object.keys(options).find((name) => !UNDERSTOOD.split(/\s+/).includes(name));
  if (unknown) return `its flag --${unknown}`;
  if (filter.some((pattern) => /:\d+$/.test(pattern))) return 'a line number among its filters';
  // The command line does the same before it calls the API.
  const { exclude, ...rest } = options;
  if (rest.typecheck?.only !== undefined) rest.typecheck.enabled ??= true;
  const filters = filter.map((pattern) => path.posix.normalize(pattern.replaceAll('\\', '/')));
  return { filters, options: exclude === undefined ? rest : { ...rest, cliExclude: [exclude].flat() } };
}

/** Only the built-in reporters call `onConsoleLog`, where a project may throw to forbid logging. */
function logListeners(config: VitestConfig): object[] {
  const onUserConsoleLog = ({ content, type }: Record<'content' | 'type', string>): unknown =>
    config.onConsoleLog?.(content, type);
  return config.onConsoleLog && !config.silent ? [{ onUserConsoleLog }] : [];
}

function isSerial({ fileParallelism, maxWorkers, poolOptions }: VitestConfig): boolean {
  return Boolean(
    fileParallelism === false ||
    maxWorkers === 1 ||
    poolOptions?.forks?.singleFork ||
    poolOptions?.threads?.singleThread,
  );
}
