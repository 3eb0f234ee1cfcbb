import { createRequire } from 'node:module';
import type { resolve } from 'resolve.exports';
import { once } from '../../basics/memo.js';
import type { Manifest } from '../types.js';
import { isString } from './read-layout.js';

const library = once(() => createRequire(import.meta.url)('resolve.exports') as { resolve: typeof resolve });
const BUILD_FOLDER = /^(?:dist|build|lib|out|es|esm|cjs|umd|types|\.build)(?:\/|$)/;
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
  return attempts.flatMap((options) => {
    try {
      return library().resolve(manifest, entry, options) ?? [];
    } catch {
      // Nothing matches these conditions.
      return [];
    }
  });
}

export function mainEntries(manifest: Manifest): string[] {
  return [manifest.main, manifest.module, manifest.source, manifest.types, manifest.typings].filter(isString);
}

/** Where the source of a build output may be, within its package: dist/esm/a.mjs may come from src/a.ts. */
export function sourcesOfOutput(output: string): string[] {
  const sources: string[] = [];
  let rest = withoutOutputExtension(output);
  while (BUILD_FOLDER.test(rest)) {
    rest = rest.replace(BUILD_FOLDER, '');
    sources.push(...SOURCE_FOLDERS.map((folder) => `${folder}/${rest || 'index'}`));
  }
  return sources;
}

export function withoutOutputExtension(output: string): string {
  return output.replace(/(?:\.(?:esm?|cjs|umd|min))?\.(?:d\.[cm]?ts|[cm]?js)$/, '');
}
