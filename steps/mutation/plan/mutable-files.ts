import { fileKind, globMatcher, type StepContext } from '../../../lib/step-api.js';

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
