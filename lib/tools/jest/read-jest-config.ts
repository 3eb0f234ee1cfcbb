import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { once } from '../../basics/memo.js';
import type { GlobalConfig, JestApi, ProjectConfig } from './jest-api.js';

/** Flags that change nothing here. When a script has no others, jest's slow argument parser need not load. */
const IRRELEVANT =
  /^--(?:no-)?(?:coverage|collectCoverage|verbose|ci|colors?|watch|watchAll|passWithNoTests|cache|bail|updateSnapshot|onlyChanged|logHeapUsage)(?:=\w+)?$|^-[uo]$/;

/** No snapshot is written, no coverage threshold applies, and nothing is left out by time or by git. */
const OVERRIDES = {
  ci: true,
  updateSnapshot: false,
  coverage: false,
  collectCoverage: false,
  watch: false,
  watchAll: false,
  watchman: false,
  onlyChanged: false,
  verbose: false,
  cache: true,
  detectOpenHandles: false,
};

export interface JestConfig {
  globalConfig: GlobalConfig;
  /** By the name that suites carry as their variant. */
  projects: Map<string, ProjectConfig>;
  /** The settings as the project's script has them, with nothing overridden. */
  asWritten(): Promise<GlobalConfig>;
}

export async function readJestConfig(jest: JestApi, args: string[], cacheDirectory: string): Promise<JestConfig> {
  const flags = args.every((arg) => IRRELEVANT.test(arg)) ? {} : await jest.buildArgv(args);
  const read = (overrides: object): ReturnType<JestApi['readConfigs']> =>
    jest.readConfigs({ $0: 'jest', _: [], ...flags, ...overrides, cacheDirectory }, flags.projects ?? [process.cwd()]);
  const { configs, globalConfig } = await withSpareCore(() => read(OVERRIDES));

  const { selectProjects, ignoreProjects } = flags as Record<string, (string | undefined)[] | undefined>;
  const projects = new Map<string, ProjectConfig>();
  for (const [index, config] of configs.entries()) {
    const name = config.displayName?.name;
    if (selectProjects?.includes(name) === false || ignoreProjects?.includes(name)) continue;
    projects.set(name === undefined || projects.has(name) ? String(index) : name, throughLinks(config));
  }
  return { globalConfig, projects, asWritten: once(async () => (await read({})).globalConfig) };
}

/** Jest keeps one core for itself by default. Here it needs none, and a limit that the project sets still holds. */
async function withSpareCore<T>(read: () => Promise<T>): Promise<T> {
  const { availableParallelism, cpus } = os;
  const cores = availableParallelism() + 1;
  Object.assign(os, { availableParallelism: () => cores, cpus: () => new Array(cores).fill(cpus()[0]) });
  try {
    return await read();
  } finally {
    Object.assign(os, { availableParallelism, cpus });
  }
}

/** Packages in a private copy are links, so a pattern such as `<rootDir>/node_modules/` must match where they lead. */
function throughLinks(config: ProjectConfig): ProjectConfig {
  const anchored = /^.*[\\/]node_modules/;
  const loosened = config.transformIgnorePatterns
    .filter(
      (pattern) => fs.existsSync(anchored.exec(pattern)?.[0] ?? '') && !pattern.startsWith(`${path.sep}node_modules`),
    )
    .map((pattern) => pattern.replace(anchored, '[\\\\/]node_modules'));
  if (loosened.length === 0) return config;
  return Object.freeze({ ...config, transformIgnorePatterns: [...config.transformIgnorePatterns, ...loosened] });
}
