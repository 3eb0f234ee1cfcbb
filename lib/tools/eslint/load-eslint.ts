import { createRequire } from 'node:module';
import path from 'node:path';
import { adaptCliEngine, type CliEngineClass } from './cli-engine.js';
import type { LintCall } from './lint-script.js';
import type { LintEngine, LintRequest } from './protocol.js';

type EslintClass = new (options: object) => LintEngine;

interface Exports {
  ESLint?: EslintClass & { configType?: string };
  /** Up to version 7. */
  CLIEngine?: CliEngineClass;
}

/** The project's ESLint for the current folder, set up as its lint script would. */
export function loadEslint({ eslintDir, flat, call }: LintRequest): LintEngine {
  const require = createRequire(path.join(eslintDir, 'package.json'));
  const { ESLint: Default, CLIEngine } = require('eslint') as Exports;
  if (!Default && CLIEngine && !flat) return adaptCliEngine(CLIEngine, call);
  // The default class reads flat files from version 9, and the other kind is in an entry point that 8 brought.
  const others = (): Record<string, EslintClass | undefined> =>
    CLIEngine ? {} : require('eslint/use-at-your-own-risk');
  const Class = flat === (Default?.configType === 'flat') ? Default : others()[flat ? 'FlatESLint' : 'LegacyESLint'];
  if (!Class) {
    const kind = flat ? 'eslint.config.js' : '.eslintrc files';
    const hint = 'Install the version of ESLint that the configuration was written for, or migrate the configuration.';
    throw Object.assign(new Error(`The installed ESLint cannot read ${kind}.`), { hint });
  }
  return new Class({
    cwd: process.cwd(),
    globInputPaths: false,
    ignore: !call.noIgnore,
    allowInlineConfig: !call.noInlineConfig,
    ...(flat ? flatOptions(call) : legacyOptions(call)),
  });
}

function flatOptions({ config, noConfigLookup, ignorePatterns, extensions, flags }: LintCall): object {
  return {
    overrideConfigFile: config ?? (noConfigLookup || undefined),
    overrideConfig: extensions && [{ files: extensions.map((extension) => `**/*${extension}`) }],
    ignorePatterns,
    ...(flags && { flags }),
  };
}

function legacyOptions(call: LintCall): object {
  return {
    overrideConfigFile: call.config,
    overrideConfig: call.ignorePatterns && { ignorePatterns: call.ignorePatterns },
    useEslintrc: !call.noConfigLookup,
    ignorePath: call.ignorePath,
    rulePaths: call.rulePaths,
    resolvePluginsRelativeTo: call.pluginsFrom && path.resolve(call.pluginsFrom),
  };
}
