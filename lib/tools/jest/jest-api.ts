// The parts of jest 27 to 30 that the worker uses. Jest belongs to the project, so its own types are not at hand.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';

export interface ProjectConfig {
  rootDir: string;
  runner: string;
  testRunner: string;
  testEnvironment: string;
  displayName?: { name: string };
  setupFiles: string[];
  setupFilesAfterEnv: string[];
  globalSetup?: string;
  globalTeardown?: string;
  transform: [pattern: string, transformer: string][];
  transformIgnorePatterns: string[];
  testPathIgnorePatterns: string[];
  filter?: string;
}

export interface GlobalConfig {
  [setting: string]: unknown;
  maxWorkers: number;
  testSequencer?: string;
  nonFlagArgs?: string[];
  reporters?: (string | [string, object])[];
  globalSetup?: string;
  globalTeardown?: string;
  testPathPattern?: string;
  testPathPatterns?: { toExecutor(options: { rootDir: string }): unknown };
}

export interface JestContext {
  config: ProjectConfig;
  hasteFS: { matchFiles(pattern: string): string[] };
}

export interface JestTest {
  context: JestContext;
  path: string;
}

export interface JestFileResult {
  testExecError?: unknown;
  failureMessage?: string | null;
  snapshot?: { uncheckedKeys?: string[] };
  testResults: {
    ancestorTitles: string[];
    title: string;
    status: string;
    duration?: number | null;
    failureMessages: string[];
  }[];
}

export interface TestRunner {
  supportsEventEmitters?: boolean;
  on(event: string, listener: (args: [JestTest, unknown]) => void): unknown;
  runTests(tests: JestTest[], watcher: object, ...rest: unknown[]): Promise<void>;
}

export interface ScriptTransformer {
  transform(file: string, options: object, source?: string): unknown;
  transformAsync(file: string, options: object, source?: string): Promise<unknown>;
  transformJson(file: string, options: object, source: string): string;
  transformSource(file: string, source: string, options: object): unknown;
  transformSourceAsync(file: string, source: string, options: object): Promise<unknown>;
  requireAndTranspileModule(file: string, callback?: (module: never) => unknown, ...rest: unknown[]): Promise<unknown>;
}

interface SearchSource {
  findMatchingTests(pattern: unknown): { tests: JestTest[] };
  findRelatedTests(paths: Set<string>, collectCoverage: boolean): Promise<{ tests: JestTest[] }>;
}

export interface JestApi {
  buildArgv(args: string[]): Promise<Record<string, unknown>>;
  readConfigs(argv: object, projects: unknown): Promise<{ configs: ProjectConfig[]; globalConfig: GlobalConfig }>;
  createContext(config: ProjectConfig, options: object): Promise<JestContext>;
  createScriptTransformer(config: ProjectConfig): Promise<ScriptTransformer>;
  searchSource(context: JestContext): SearchSource;
  /** Snapshot files whose test file is gone. */
  obsoleteSnapshots(context: JestContext): Promise<string[]>;
  /** Forgets which files exist. */
  clearResolverCache(): void;
}

/** Loads the packages behind one installation of jest, each on first use. */
export function loadJest(jestDir: string): JestApi {
  const beside = (dir: string, name: string): string =>
    fs.realpathSync(path.dirname(createRequire(path.join(dir, 'index.js')).resolve(`${name}/package.json`)));
  const coreDir = beside(jestDir, '@jest/core');
  const require = createRequire(path.join(coreDir, 'index.js'));
  return {
    buildArgv(args) {
      const cliDir = beside(jestDir, 'jest-cli');
      // Older versions do not export it from the package's entry.
      const home = ['build/run.js', 'build/cli/index.js'].map((file) => path.join(cliDir, file)).find(fs.existsSync);
      return require(home ?? cliDir).buildArgv(args);
    },
    readConfigs: (argv, projects) => require('jest-config').readConfigs(argv, projects),
    createContext: (config, options) => require('jest-runtime').default.createContext(config, options),
    // An install may hold several copies, and only the runner's own transforms the tests.
    createScriptTransformer: (config) =>
      require(beside(beside(coreDir, 'jest-runner'), '@jest/transform')).createScriptTransformer(config),
    searchSource(context) {
      const alone = path.join(coreDir, 'build', 'SearchSource.js');
      return new (fs.existsSync(alone) ? require(alone).default : require(coreDir).SearchSource)(context);
    },
    async obsoleteSnapshots({ config, hasteFS }) {
      if (hasteFS.matchFiles('\\.snap$').length === 0) return [];
      const { buildSnapshotResolver, cleanup } = require('jest-snapshot');
      const resolver = await buildSnapshotResolver(config);
      return cleanup(hasteFS, 'none', resolver, config.testPathIgnorePatterns).filesRemovedList;
    },
    clearResolverCache: () =>
      require(beside(beside(coreDir, 'jest-runtime'), 'jest-resolve')).default.clearDefaultResolverCache(),
  };
}
