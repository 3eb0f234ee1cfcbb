import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { format } from 'node:util';
import type { ESLint } from 'eslint';
import type { EslintSetup } from './protocol.js';

/** What every version of ESLint can do. */
export interface Engine extends Pick<ESLint, 'calculateConfigForFile' | 'isPathIgnored' | 'lintFiles'> {
  isFlat: boolean;
  /** Whether a search would stay out of a folder. The configuration above it decides, not one inside it. */
  skipsFolder(dir: string): Promise<boolean>;
}

interface CliEngine {
  getConfigForFile(file: string): Awaited<ReturnType<Engine['calculateConfigForFile']>>;
  isPathIgnored(file: string): boolean;
  executeOnFiles(files: string[]): { results: ESLint.LintResult[] };
}

interface ConfigLoader {
  loadConfigArrayForDirectory(dir: string): Promise<{ isDirectoryIgnored(dir: string): boolean }>;
}

type Classes = Record<string, { prototype: object } | undefined>;

/**
 * The engine that ESLint's own command line builds from the flags, so that each version reads them in its own way.
 * The command is stopped where it would begin to lint.
 */
export async function loadEngine({ eslintDir, options }: EslintSetup): Promise<Engine> {
  const require = createRequire(path.join(eslintDir, 'package.json'));
  const load = (file: string): Classes => (fs.existsSync(path.join(eslintDir, file)) ? require(`./${file}`) : {});
  const cli = require('./lib/cli.js') as { execute(args: string[], text: undefined, mayBeFlat: true): unknown };
  const { ESLint: Default, CLIEngine } = load('lib/api.js');
  const { FlatESLint, LegacyESLint } = load('lib/unsupported-api.js');
  const execute = (): unknown => cli.execute(['node', 'eslint', ...options, '.'], undefined, true);
  const complaints: string[] = [];
  const print = console.error;
  console.error = (...parts) => void complaints.push(format(...parts));
  const found = await (
    Default
      ? receiverOf([Default, FlatESLint, LegacyESLint], 'lintFiles', execute)
      : receiverOf([CLIEngine], 'executeOnFiles', execute)
  ).finally(() => (console.error = print));
  if (!found) throw new Error(complaints.join('\n'));
  if (!Default) return adaptCliEngine(found as CliEngine);

  const eslint = found as ESLint;
  const askForConfig = (): unknown => eslint.calculateConfigForFile(path.resolve('index.js'));
  const loaders = [load('lib/config/config-loader.js').ConfigLoader];
  // Only a version that looks for a configuration from each file has this loader at work.
  const loader = (await receiverOf(loaders, 'loadConfigArrayForFile', askForConfig).catch(() => {})) as
    ConfigLoader | undefined;
  return {
    isFlat: 'findConfigFile' in eslint,
    calculateConfigForFile: (file) => eslint.calculateConfigForFile(file),
    isPathIgnored: (file) => eslint.isPathIgnored(file),
    lintFiles: (files) => eslint.lintFiles(files),
    skipsFolder: async (dir) => (await loader?.loadConfigArrayForDirectory(dir))?.isDirectoryIgnored(dir) ?? false,
  };
}

/** The object whose method `work` calls first. That call ends the work. */
async function receiverOf(classes: readonly Classes[string][], method: string, work: () => unknown): Promise<unknown> {
  const prototypes = classes.flatMap((each) => each?.prototype ?? []) as Record<string, unknown>[];
  const originals = prototypes.map((prototype) => prototype[method]);
  const receivers: unknown[] = [];
  for (const prototype of prototypes) {
    prototype[method] = function (this: unknown) {
      receivers.push(this);
      throw new Error('stopped');
    };
  }
  try {
    await work();
  } catch (error) {
    if (receivers.length === 0) throw error;
  } finally {
    prototypes.forEach((prototype, at) => (prototype[method] = originals[at]));
  }
  return receivers[0];
}

/** ESLint before version 7 has no ESLint class, but the same three things under other names. */
function adaptCliEngine(engine: CliEngine): Engine {
  return {
    isFlat: false,
    calculateConfigForFile: async (file) => engine.getConfigForFile(file),
    isPathIgnored: async (file) => engine.isPathIgnored(file),
    lintFiles: async (files) => engine.executeOnFiles([files].flat()).results,
    skipsFolder: async () => false,
  };
}
