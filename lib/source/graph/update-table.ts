import { placeOf } from './file-finder.js';
import { packScan, unpackScan, type GraphTable } from './graph-table.js';
import type { Resolver } from './resolver.js';
import { canImport, scanImports } from './scan-imports.js';

/** The snapshot that a table is to describe. */
export interface Subject {
  files: ReadonlyMap<string, string>;
  layout: string;
  resolver: Resolver;
  /** The text of a file, which is not kept; undefined if it is too large. */
  read(path: string): Promise<string | undefined>;
}

export interface Update {
  table: GraphTable;
  rowOf: Map<string, number>;
  /** How many files had to be resolved afresh. */
  redone: number;
}

/** Keeps git busy while we parse, without holding many texts at once. */
const READ_AHEAD = 8;

/** Derives a snapshot's table from any other, redoing only the files that their differences can affect. */
export async function updateTable(old: GraphTable, subject: Subject): Promise<Update> {
  const { files, layout } = subject;
  // A file keeps its row, so that the rows which point at it stay right. A deleted file's row is emptied for reuse.
  const table = {
    ...old,
    layout,
    paths: [...old.paths],
    blobs: [...old.blobs],
    scans: [...old.scans],
    targets: [...old.targets],
    looked: [...old.looked],
  };
  const rowOf = new Map<string, number>();
  const freeRows: number[] = [];
  const edited: number[] = [];
  const places = new Set<number>();
  const reset = (row: number, path: string, blob: string): void => {
    [table.paths[row], table.blobs[row], table.scans[row], table.targets[row], table.looked[row]] = [
      path,
      blob,
      '',
      [],
      [],
    ];
    edited.push(row);
  };

  old.paths.forEach((path, row) => {
    const blob = files.get(path);
    if (blob === undefined) freeRows.push(row);
    else rowOf.set(path, row);
    if ((blob ?? '') === old.blobs[row]) return;
    if (blob === undefined) places.add(placeOf(path));
    reset(row, blob === undefined ? '' : path, blob ?? '');
  });
  if (rowOf.size < files.size) {
    for (const [path, blob] of files) {
      if (rowOf.has(path)) continue;
      const row = freeRows.pop() ?? table.paths.length;
      rowOf.set(path, row);
      places.add(placeOf(path));
      reset(row, path, blob);
    }
  }

  const stale = new Set(edited);
  await scanRows(table, stale, subject);
  if (layout !== old.layout || places.size > 0) {
    table.looked.forEach((looked, row) => {
      if (layout !== old.layout || looked.some((place) => places.has(place))) stale.add(row);
    });
  }
  table.opaque = old.opaque.filter((row) => !stale.has(row));
  table.unbuilt = old.unbuilt.filter(({ row }) => !stale.has(row));
  for (const row of stale) resolveRow(table, row, rowOf, subject.resolver);
  return { table, rowOf, redone: stale.size };
}

async function scanRows(table: GraphTable, rows: Iterable<number>, { read }: Subject): Promise<void> {
  const pending = [...rows].filter((row) => canImport(table.paths[row] ?? ''));
  const scanPending = async (): Promise<void> => {
    for (let row = pending.pop(); row !== undefined; row = pending.pop()) {
      const path = table.paths[row] ?? '';
      table.scans[row] = packScan(await scanImports(path, await read(path)));
    }
  };
  await Promise.all(Array.from({ length: READ_AHEAD }, scanPending));
}

function resolveRow(table: GraphTable, row: number, rowOf: ReadonlyMap<string, number>, resolver: Resolver): void {
  const scan = unpackScan(table.scans[row] ?? '');
  const targets = new Set<number>();
  let { opaque } = scan;
  resolver.finder.looked.clear();
  for (const { specifier, kind, typeOnly } of scan.imports) {
    const { target, unknown, unbuilt } = resolver.resolve(table.paths[row] ?? '', specifier, kind);
    const targetRow = target === undefined ? undefined : rowOf.get(target);
    if (targetRow !== undefined) targets.add(targetRow);
    if (unbuilt) table.unbuilt.push({ ...unbuilt, row, typeOnly });
    opaque ||= unknown && !typeOnly;
  }
  table.targets[row] = [...targets];
  table.looked[row] = [...resolver.finder.looked];
  if (opaque) table.opaque.push(row);
}
