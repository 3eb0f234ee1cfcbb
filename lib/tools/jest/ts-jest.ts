// ts-jest keeps a compiler for the life of the process, and expects that no file changes meanwhile.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { declaredShape } from '../../testing/selection/record/declared-shape.js';
import type { ProjectConfig } from './jest-api.js';

interface Compiler {
  /** Missing where each file is compiled on its own. */
  _fileContentCache?: Map<string, string>;
  _runtimeCacheFS: Map<string, string>;
  _cachedReadFile: { cache: { delete(file: string): void } };
  _updateMemoryCache(text: string, file: string): void;
}

interface TransformerClass {
  prototype: object;
  _cachedConfigSets: { compiler: { _compilerInstance: Compiler }; depGraphs: Map<string, unknown> }[];
}

export function tsJestTransformers(projects: readonly ProjectConfig[]): TransformerClass[] {
  const modules = new Set(projects.flatMap(({ transform }) => transform.map(([, module]) => module)));
  return [...modules]
    .filter((module) => /[\\/]ts-jest[\\/]/.test(module))
    .map((module) => {
      const exported = createRequire(module)(module);
      return (exported.default ?? exported).createTransformer().constructor as TransformerClass;
    });
}

/**
 * Shows the compilers the new text of files that were edited, and returns whether other files' types may have changed.
 * Without `edited`, they start afresh. It throws if this ts-jest is built another way.
 */
export function refreshTsJest(
  transformers: readonly TransformerClass[],
  edited: readonly string[] | undefined,
): boolean {
  let typesChanged = false;
  for (const { _cachedConfigSets: sets } of transformers) {
    if (!edited) typesChanged = sets.splice(0).length > 0 || typesChanged;
    for (const { compiler, depGraphs } of sets) {
      if (!update(compiler._compilerInstance, edited ?? [])) continue;
      depGraphs.clear();
      typesChanged = true;
    }
  }
  return typesChanged;
}

function update(compiler: Compiler, edited: readonly string[]): boolean {
  const texts = compiler._fileContentCache;
  if (!texts) return false;
  // A build may have rewritten these, which are not in the repository.
  const declarations = [...texts.keys()].filter((file) => /\.d\.[cm]?ts$/.test(file) && !file.includes('node_modules'));
  let typesChanged = false;
  for (const file of new Set([...edited, ...declarations])) {
    const [before, after] = [texts.get(file) ?? compiler._runtimeCacheFS.get(file), fs.readFileSync(file, 'utf8')];
    compiler._cachedReadFile.cache.delete(file);
    if (before === undefined || before === after) continue;
    compiler._runtimeCacheFS.set(file, after);
    if (texts.has(file)) compiler._updateMemoryCache(after, file);
    typesChanged ||= declaredShape(file, before) !== declaredShape(file, after);
  }
  return typesChanged;
}
