import path from 'node:path';
import type { Candidate, LintEngine, LintRequest } from './protocol.js';

const CROSS_FILE_RULE =
  /^(?:(?:import|import-x|i)\/(?:no-unresolved|named|default|namespace|export|no-cycle|no-deprecated|no-named-as-default.*)|(?:n|node)\/no-missing-(?:import|require))$/;

interface ParserOptions {
  project?: unknown;
  projectService?: unknown;
  EXPERIMENTAL_useProjectService?: unknown;
}

/** What both kinds of configuration come to for one file. */
interface FileConfig {
  parser?: string | null;
  parserOptions?: ParserOptions;
  languageOptions?: { parserOptions?: ParserOptions };
  rules?: Record<string, unknown>;
}

/** Whether the project's own ESLint run would look at a file, and the change could matter to it. */
export async function coversFile(eslint: LintEngine, request: LintRequest, candidate: Candidate): Promise<boolean> {
  const file = path.join(request.copy, candidate.file);
  if (await eslint.isPathIgnored(file)) return false;
  if (!request.flat && !candidate.isNamed && !(await hasLegacyExtension(eslint, request, file))) return false;
  return !candidate.isImporter || looksAcrossFiles((await eslint.calculateConfigForFile(file)) as FileConfig);
}

/** Legacy ESLint lints any file that it is handed, but in a folder only `--ext`, or .js and what `overrides` name. */
async function hasLegacyExtension(eslint: LintEngine, { call }: LintRequest, file: string): Promise<boolean> {
  if (call.extensions) return call.extensions.some((extension) => file.endsWith(extension));
  if (file.endsWith('.js')) return true;
  const config = (await eslint.calculateConfigForFile(file)) as FileConfig;
  if (!call.targets && (config.parser ? /\.[jt]sx?$/ : /\.jsx$/).test(file)) return true;
  return JSON.stringify(config) !== JSON.stringify(await eslint.calculateConfigForFile(`${file}.unmatched`));
}

function looksAcrossFiles({ parserOptions, languageOptions, rules = {} }: FileConfig): boolean {
  const { project, projectService, EXPERIMENTAL_useProjectService } = {
    ...parserOptions,
    ...languageOptions?.parserOptions,
  };
  if (project || projectService || EXPERIMENTAL_useProjectService) return true;
  const isError = (setting: unknown): boolean => [2, 'error'].includes([setting].flat()[0] as string | number);
  return Object.entries(rules).some(([rule, setting]) => CROSS_FILE_RULE.test(rule) && isError(setting));
}
