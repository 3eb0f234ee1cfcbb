import { hash } from '../basics/hash.js';
import { once, remember } from '../basics/memo.js';
import type { Snapshot } from '../change/types.js';
import type { ResultCache } from '../running/state/result-cache.js';
import { EMPTY_TABLE, reverseTargets, unpackScan, type GraphTable } from './graph/graph-table.js';
import { readLayout, type Layout } from './graph/read-layout.js';
import { Resolver } from './graph/resolver.js';
import type { Unbuilt } from './graph/unbuilt-entry.js';
import { updateTable, type Subject, type Update } from './graph/update-table.js';
import type { Import, ImportGraph } from './types.js';

const CACHE_KEY = 'import-graph-4';
/** Redoing one file costs about as much as writing this many rows, so a small difference is not worth saving. */
const ROWS_PER_FILE = 400;

/** What the graph knows besides, for deciding what to build. */
export interface BuildGraph extends ImportGraph {
  readonly projects: Layout['projects'];
  /** Every import of build output, with the importing file. */
  unbuilt(): readonly (Unbuilt & { file: string; typeOnly: boolean })[];
  /** The given files and all that they import, directly or not. */
  withImported(paths: Iterable<string>): Set<string>;
  /** Whether a file imports any of these modules, with or without `node:` and a subpath. It resolves nothing. */
  importsAny(path: string, modules: readonly string[]): boolean;
}

/** The newest table of a run. Each snapshot starts from the one before it, so no file is parsed twice. */
const latest = new WeakMap<ResultCache, Promise<GraphTable | undefined>>();

export async function buildImportGraph(
  snapshot: Snapshot,
  cache: ResultCache,
  read: Subject['read'],
): Promise<BuildGraph> {
  const [files, layout] = await Promise.all([snapshot.files(), readLayout(snapshot)]);
  const resolver = new Resolver(files, layout);
  const subject = { files, layout: hash(layout), resolver, read };
  if (files.size === 0) return graphOf(await updateTable(EMPTY_TABLE, subject), resolver, layout);

  const update = Promise.resolve(latest.get(cache)).then(async (previous) => {
    const result = await updateTable(previous ?? cache.get<GraphTable>(CACHE_KEY) ?? EMPTY_TABLE, subject);
    if (!previous && result.redone * ROWS_PER_FILE > files.size) cache.set(CACHE_KEY, result.table);
    return result;
  });
  latest.set(
    cache,
    update.then(
      ({ table }) => table,
      () => undefined,
    ),
  );
  return graphOf(await update, resolver, layout);
}

function graphOf({ table, rowOf }: Update, resolver: Resolver, { projects }: Layout): BuildGraph {
  const imports = new Map<string, Import[]>();
  const pathsOf = (rows: readonly number[]): string[] => rows.map((row) => table.paths[row] ?? '').sort();
  const reverse = once(() => reverseTargets(table));
  const importerRows = (row: number | undefined): number[] => (row === undefined ? [] : reverse()(row));
  const rowFor = (path: string): number | undefined => rowOf.get(resolver.finder.realPath(path));
  return {
    importsOf: (path) =>
      remember(imports, path, () =>
        unpackScan(table.scans[rowOf.get(path) ?? -1] ?? '').imports.map((found) => {
          const { target, packageName } = resolver.resolve(path, found.specifier, found.kind);
          return { ...found, target, packageName };
        }),
      ),
    resolve: (specifier, from) => resolver.resolve(from, specifier, 'static').target,
    importersOf: (path) => pathsOf(importerRows(rowFor(path))),
    withImporters(paths) {
      const reached = new Set(paths);
      const rows = new Set([...reached].flatMap((path) => importerRows(rowFor(path))));
      for (const row of rows) {
        reached.add(table.paths[row] ?? '');
        for (const importer of importerRows(row)) rows.add(importer);
      }
      return reached;
    },
    opaqueFiles: once(() => pathsOf(table.opaque)),
    projects,
    unbuilt: once(() => table.unbuilt.map(({ row, ...rest }) => ({ ...rest, file: table.paths[row] ?? '' }))),
    withImported(paths) {
      const rows = new Set([...paths].flatMap((path) => rowOf.get(path) ?? []));
      for (const row of rows) for (const target of table.targets[row] ?? []) rows.add(target);
      return new Set([...rows].map((row) => table.paths[row] ?? ''));
    },
    importsAny: (path, modules) =>
      unpackScan(table.scans[rowOf.get(path) ?? -1] ?? '').imports.some(({ specifier }) =>
        modules.includes(specifier.replace(/^node:|\/.*/g, '')),
      ),
  };
}
