import type { GlobalConfig } from './jest-api.js';
import type { JestConfig } from './read-jest-config.js';

/** Jest's own code honours these as it runs a file, or the worker does. */
const HONOURED = `errorOnDeprecated forceExit globalSetup globalTeardown maxConcurrency maxWorkers nonFlagArgs projects
  randomize rootDir runInBand seed silent snapshotFormat testNamePattern testPathPattern testPathPatterns testTimeout
  waitForUnhandledRejections workerIdleMemoryLimit`;
/** These say what is printed, measured or stored, when to stop, or what git says has changed. */
const NO_BEARING = `bail changedFilesWithAncestor changedSince ci collectCoverageFrom collectCoverageOnlyFrom
  coverageDirectory coverageProvider coverageReporters coverageThreshold expand json lastCommit logHeapUsage noSCM
  noStackTrace notify notifyMode onlyChanged onlyFailures openHandlesTimeout outputFile passWithNoTests replname showSeed
  skipFilter testFailureExitCode updateSnapshot useStderr verbose watchPlugins workerGracefulExitTimeout workerThreads`;
/** Any other reporter or processor of results may fail the run. */
const ONLY_REPORTS =
  /^(?:default|summary|agent|github-actions)$|node_modules[\\/]jest-(?:junit|html-reporters?|sonar(?:-reporter)?|silent-reporter|teamcity(?:-reporter)?|ctrf-json-reporter|slow-test-reporter|progress-bar-reporter)[\\/]/;

/** The first resolved setting that only jest's command line honours. Flags end up among the settings too. */
export function unknownSetting({ globalConfig, projects }: JestConfig): string | undefined {
  const { reporters = [], testResultsProcessor, filter } = globalConfig;
  const known = new Set(`${HONOURED} ${NO_BEARING}`.split(/\s+/));
  const configs = [...projects.values()];
  const objections = {
    ...Object.fromEntries(Object.entries(globalConfig).filter(([name]) => !known.has(name))),
    testSequencer: hasOwnSequencer(globalConfig),
    reporters: reporters.some((reporter) => !ONLY_REPORTS.test(String([reporter].flat()[0]))),
    testResultsProcessor: testResultsProcessor && !ONLY_REPORTS.test(String(testResultsProcessor)),
    runner: configs.some(({ runner }) => !/[\\/]jest-runner[\\/]/.test(runner)),
    filter: filter ?? configs.some((config) => config.filter),
  };
  const [name] = Object.entries(objections).find(([, value]) => (Array.isArray(value) ? value.length : value)) ?? [];
  return name && `its "${name}" setting`;
}

export function hasOwnSequencer({ testSequencer }: GlobalConfig): boolean {
  return testSequencer !== undefined && !/[\\/]@jest[\\/]test-sequencer[\\/]/.test(testSequencer);
}
