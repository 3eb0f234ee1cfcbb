import path from 'node:path';
import type { ESLint } from 'eslint';
import type { LintCall } from './lint-script.js';
import type { LintEngine } from './protocol.js';

export type CliEngineClass = new (options: object) => {
  getConfigForFile(file: string): Awaited<ReturnType<LintEngine['calculateConfigForFile']>>;
  isPathIgnored(file: string): boolean;
  executeOnFiles(files: string[]): { results: ESLint.LintResult[] };
};

/** ESLint before version 7 has no ESLint class, but the same three things under other names. */
export function adaptCliEngine(CliEngine: CliEngineClass, call: LintCall): LintEngine {
  const engine = new CliEngine({
    cwd: process.cwd(),
    globInputPaths: false,
    ignore: !call.noIgnore,
    allowInlineConfig: !call.noInlineConfig,
    useEslintrc: !call.noConfigLookup,
    configFile: call.config,
    ignorePath: call.ignorePath,
    ignorePattern: call.ignorePatterns,
    rulePaths: call.rulePaths ?? [],
    resolvePluginsRelativeTo: call.pluginsFrom && path.resolve(call.pluginsFrom),
  });
  return {
    calculateConfigForFile: async (file) => engine.getConfigForFile(file),
    isPathIgnored: async (file) => engine.isPathIgnored(file),
    lintFiles: async (files) => engine.executeOnFiles([files].flat()).results,
  };
}
