import type { Import, ImportGraph } from '../source/types.js';
import type { StepContext } from '../step-context.js';

const SHAPES_RESOLUTION = /(?:^|\/)(?:package|[^/]*[jt]sconfig[^/]*|base)\.json$/;

/**
 * The files of the judged tree that are new, have moved, or import something else than in the base. An unchanged
 * file is among them when its specifiers now resolve differently.
 */
export function rewiredFiles(context: StepContext): Promise<string[]> {
  return context.shared('rewired-files', async () => {
    const { changes, tree, base } = context;
    const [files, after, before] = await Promise.all([tree.files(), tree.imports(), base.imports()]);
    const changed = [...changes.files, ...changes.ignored];
    const anyMayDiffer = changed.some(({ path, type }) => type === 'symlink' || SHAPES_RESOLUTION.test(path));
    const appearedOrVanished = changed.flatMap(({ status, path, basePath = path }) =>
      status === 'modified' ? [] : [path, basePath],
    );
    const suspects = new Set(changed.map(({ path }) => path));
    for (const target of anyMayDiffer ? files.keys() : appearedOrVanished) {
      for (const importer of differingImporters(target, before, after)) suspects.add(importer);
    }
    const isRewired = (path: string): boolean =>
      (changes.get(path)?.status ?? 'modified') !== 'modified' ||
      wiring(before.importsOf(path)) !== wiring(after.importsOf(path));
    return [...suspects].filter((path) => files.has(path) && isRewired(path)).sort();
  });
}

/** Where a file of the judged tree was in the base; undefined if it is new. */
export function basePathOf({ changes }: StepContext, path: string): string | undefined {
  const change = changes.get(path);
  return change ? change.basePath : path;
}

/** Gives the path that a file of the base has in the judged tree. */
export function renamer({ changes }: StepContext): (basePath: string) => string {
  const renames = new Map([...changes.files, ...changes.ignored].map(({ basePath, path }) => [basePath, path]));
  return (basePath) => renames.get(basePath) ?? basePath;
}

function differingImporters(target: string, before: ImportGraph, after: ImportGraph): string[] {
  const [old, current] = [before.importersOf(target), after.importersOf(target)];
  return old.length === current.length && old.every((path, at) => path === current[at]) ? [] : [...old, ...current];
}

function wiring(imports: readonly Import[]): string {
  return JSON.stringify(imports.map(({ line, column, ...meaning }) => meaning));
}
