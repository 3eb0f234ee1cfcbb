import { fileKind, globMatcher, type StepContext } from '../../../lib/step-api.js';

const AUXILIARY =
  /^(?:scripts?|tasks|tools|examples?|demos?|docs?|bench(?:marks?)?|playgrounds?|public|site|website)\//;

/** Changed source files that `include` and `exclude` allow. Tests, fixtures, config and generated code never are. */
export function mutableFiles({ changes, config }: StepContext): string[] {
  const { include = [], exclude = [] } = config.mutation ?? {};
  const sources = changes.matching().filter(isSource);
  if (sources.length === 0) return [];
  const isIncluded = include.length > 0 ? globMatcher(include) : () => true;
  const isExcluded = globMatcher([...exclude, ...(config.plugins ?? [])]);
  return sources.filter((file) => isIncluded(file) && !isExcluded(file));
}

/** Vue and Svelte components count, for their scripts. */
export function isSource(file: string): boolean {
  return fileKind(file.replace(/\.(?:vue|svelte)$/, '.js')) === 'source';
}

/** It lies in a folder that is no part of the product, at the root or in its package. */
export function isAuxiliary(file: string, packageDir: string): boolean {
  return [file, file.slice(packageDir.length + 1)].some((own) => AUXILIARY.test(own));
}
