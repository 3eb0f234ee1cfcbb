import { joinPath } from '../../basics/repository-paths.js';
import type { Package } from '../types.js';
import type { FileFinder } from './file-finder.js';
import { loadedEntries, withoutOutputExtension } from './package-entries.js';
import type { Layout } from './read-layout.js';

/** What an import really loads where that is build output, which git lacks. Its target is then the source. */
export interface Unbuilt {
  /** The folder of the package whose entry it is. */
  dir?: string;
  /** When it runs. */
  code?: string;
  /** For TypeScript. */
  types?: string;
  /** A tsconfig leads past the package's entry, which only some tools heed. */
  isAliased?: boolean;
}

/** Undefined if git has both the code and the types that a package gives for a subpath. */
export function unbuiltEntry(
  finder: FileFinder,
  { dir, manifest }: Package,
  subpath: string,
  request: { isRequire: boolean; projects: Layout['projects'] },
): Unbuilt | undefined {
  const entries = loadedEntries(manifest, subpath, request.isRequire, request.projects[0]?.options.customConditions);
  const [code, types] = [joinPath(dir, entries.code), joinPath(dir, entries.types)];
  const found = (path: string): string | undefined =>
    finder.file(path, false) ?? finder.file(joinPath(path, 'index'), false);
  // For Node, index.ts does not stand for index.js.
  const hasCode = /\.[cm]?js$/.test(code) ? /js$/.test(found(code) ?? '') : found(code) !== undefined;
  const hasTypes = found(withoutOutputExtension(types)) !== undefined;
  return hasCode && hasTypes
    ? undefined
    : { dir, code: hasCode ? undefined : code, types: hasTypes ? undefined : types };
}
