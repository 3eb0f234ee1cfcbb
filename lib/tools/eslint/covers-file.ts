import path from 'node:path';
import { foldersAbove, isWithin } from '../../basics/repository-paths.js';
import type { Engine } from './load-engine.js';
import type { EslintSetup, Reached } from './protocol.js';

const CROSS_FILE_RULE =
  /^(?:(?:import|import-x|i)\/(?:no-unresolved|named|default|namespace|export|no-cycle|no-deprecated|no-named-as-default.*|no-unused-modules|no-extraneous-dependencies)|(?:n|node)\/no-(?:missing|extraneous|unpublished)-(?:import|require))$/;

interface ParserOptions {
  project?: unknown;
  programs?: unknown;
  projectService?: unknown;
  EXPERIMENTAL_useProjectService?: unknown;
}

/** What both kinds of configuration come to for one file. */
export interface FileConfig {
  parser?: string | null;
  parserOptions?: ParserOptions;
  languageOptions?: { parserOptions?: ParserOptions };
  rules?: Record<string, unknown>;
}

/** Whether the project's own ESLint run would look at a file, and the change could matter to it. */
export async function coversFile(
  eslint: Engine,
  setup: EslintSetup,
  { file, by, from, onlyFor, hasSameTypes }: Reached,
): Promise<boolean> {
  const absolute = path.join(setup.copy, file);
  // A file that is named although it is ignored earns a warning, which may count.
  if (by === 'file' && !onlyFor) return true;
  for (const dir of foldersAbove(file)
    .reverse()
    .filter((folder) => !isWithin(folder, from))) {
    if (await eslint.skipsFolder(path.join(setup.copy, dir))) return false;
  }
  if (await eslint.isPathIgnored(absolute)) return false;
  if (!eslint.isFlat && by === 'folder' && !(await hasLegacyExtension(eslint, setup, absolute))) return false;
  if (!onlyFor) return true;
  const config = (await eslint.calculateConfigForFile(absolute)) as FileConfig;
  return (readsTypes(config) && !hasSameTypes) || (onlyFor === 'imports' && usesRule(config, CROSS_FILE_RULE));
}

/** Legacy ESLint lints any file that it is handed, but in a folder only `--ext`, or .js and what `overrides` name. */
async function hasLegacyExtension(
  eslint: Engine,
  { extensions, isImplied }: EslintSetup,
  file: string,
): Promise<boolean> {
  if (extensions) return extensions.some((extension) => file.endsWith(extension));
  if (file.endsWith('.js')) return true;
  const config = (await eslint.calculateConfigForFile(file)) as FileConfig;
  if (isImplied && (config.parser ? /\.[jt]sx?$/ : /\.jsx$/).test(file)) return true;
  return JSON.stringify(config) !== JSON.stringify(await eslint.calculateConfigForFile(`${file}.unmatched`));
}

export function readsTypes({ parserOptions, languageOptions }: FileConfig): boolean {
  const options = { ...parserOptions, ...languageOptions?.parserOptions };
  return Boolean(
    options.project || options.programs || options.projectService || options.EXPERIMENTAL_useProjectService,
  );
}

export function usesRule({ rules = {} }: FileConfig, name: RegExp): boolean {
  const isOn = (setting: unknown): boolean => ![0, 'off'].includes([setting].flat()[0] as string | number);
  return Object.entries(rules).some(([rule, setting]) => name.test(rule) && isOn(setting));
}
