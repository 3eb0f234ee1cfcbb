import { CONFIG_FILE } from '../../lib/internal.js';
import { globMatcher, type FindingInput } from '../../lib/step-api.js';
import { positiveGlobs, type ContextMap } from './context-map.js';

/** A warning for each glob of a context that matches no file, and so guards nothing. */
export function unmatchedPaths(map: ContextMap, files: readonly string[]): FindingInput[] {
  return map.all.flatMap((context) =>
    (['path', 'public'] as const).flatMap((key) =>
      positiveGlobs(context[key] ?? [])
        .filter((glob) => !matchesAny(glob, files))
        .map((glob) => ({
          rule: 'unmatched-path',
          severity: 'warning' as const,
          file: CONFIG_FILE,
          message: `The ${key} "${glob}" of the context ${context.name} matches no file.`,
          hint: 'Correct or remove it. Globs are relative to the repository root.',
        })),
    ),
  );
}

function matchesAny(glob: string, files: readonly string[]): boolean {
  const matches = globMatcher(glob);
  // Far cheaper than the glob, which matters with many contexts in a large repository.
  const start = /^\w[\w/-]*\w/.exec(glob)?.[0] ?? '';
  return files.some((file) => file.startsWith(start) && matches(file));
}
