import { createRequire } from 'node:module';
import type { resolve } from 'resolve.exports';
import { once } from '../../basics/memo.js';
import { orUndefined } from '../../basics/or-undefined.js';
import { foldersUp } from '../../basics/repository-paths.js';
import type { Manifest } from '../types.js';

const library = once(() => createRequire(import.meta.url)('resolve.exports') as { resolve: typeof resolve });
const SOURCE_FOLDERS = ['src', 'source', 'lib', '.'];

/** What `exports` gives for `./subpath`, or `imports` for `#name`, under each set of conditions, likeliest first. */
export function mappedEntries(manifest: Manifest, entry: string, isRequire: boolean): string[] {
  if (!(entry.startsWith('#') ? manifest.imports : manifest.exports)) return [];
  const attempts = [
    { require: isRequire },
    { require: !isRequire },
    { conditions: ['source', 'development', 'module'] },
    { conditions: ['types'], browser: true },
  ];
  return attempts.flatMap((options) => resolved(manifest, entry, options));
}

/** The one file that Node loads for a subpath, and the one that TypeScript reads. */
export function loadedEntries(
  manifest: Manifest,
  subpath: string,
  isRequire: boolean,
  conditions: readonly string[] = [],
): { code: string; types: string } {
  if (subpath.startsWith('#') || manifest.exports) {
    const [code = subpath] = mappedEntries(manifest, subpath, isRequire);
    return { code, types: resolved(manifest, subpath, { conditions: [...conditions, 'types'] })[0] ?? code };
  }
  if (subpath !== '.') return { code: subpath, types: subpath };
  const code = [manifest.main, manifest.module].find(isString) ?? 'index';
  return { code, types: [manifest.types, manifest.typings].find(isString) ?? code };
}

function resolved(manifest: Manifest, entry: string, options: Parameters<typeof resolve>[2]): string[] {
  // It throws if nothing matches these conditions.
  return orUndefined(() => library().resolve(manifest, entry, options)) ?? [];
}

export function mainEntries(manifest: Manifest): string[] {
  return [manifest.main, manifest.module, manifest.source, manifest.types, manifest.typings].filter(isString);
}

/**
 * Where the source of a build output may be, within its package: dist/esm/a.mjs may come from src/a.ts.
 * `isOutputFolder` says which of the folders above it a build may have put there.
 */
export function sourcesOfOutput(output: string, isOutputFolder: (folder: string) => boolean): string[] {
  const stem = withoutOutputExtension(output);
  const folders = [...foldersUp(stem)].filter((folder) => folder !== '' && isOutputFolder(folder)).reverse();
  return folders.flatMap((folder) =>
    SOURCE_FOLDERS.map((source) => `${source}/${stem.slice(folder.length + 1) || 'index'}`),
  );
}

export function withoutOutputExtension(output: string): string {
  return output.replace(/(?:\.(?:esm?|cjs|umd|min))?\.(?:d\.[cm]?ts|[cm]?js)$/, '');
}

export function isString(value: unknown): value is string {
  return typeof value === 'string';
}
