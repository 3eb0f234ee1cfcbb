import type { Import } from '../types.js';
import type { Scan } from './scan-imports.js';
import type { Unbuilt } from './unbuilt-entry.js';

/**
 * The graph of one snapshot as it is cached: columns with a row for every file, which load several times faster
 * than an object for each.
 */
export interface GraphTable {
  /** A hash of the layout that the imports were resolved under. */
  layout: string;
  paths: string[];
  blobs: string[];
  /** Packed, so that only the files asked about are unpacked. Empty for a file that cannot import. */
  scans: string[];
  /** The rows that each file imports. */
  targets: number[][];
  /** Where resolving each file's imports looked. */
  looked: number[][];
  opaque: number[];
  /** Each import of build output, with the row of the importer. */
  unbuilt: (Unbuilt & { row: number; typeOnly: boolean })[];
}

export const EMPTY_TABLE: GraphTable = {
  layout: '',
  paths: [],
  blobs: [],
  scans: [],
  targets: [],
  looked: [],
  opaque: [],
  unbuilt: [],
};

const KINDS: readonly Import['kind'][] = ['static', 're-export', 'require', 'dynamic', 'mock'];

type PackedImport = [
  specifier: string,
  kind: number,
  typeOnly: number,
  line: number,
  column: number,
  ...names: string[],
];

export function packScan({ imports, opaque }: Scan): string {
  const packed = imports.map(({ specifier, kind, typeOnly, line, column, names }): PackedImport => [
    specifier,
    KINDS.indexOf(kind),
    Number(typeOnly),
    line,
    column,
    ...names,
  ]);
  return JSON.stringify([Number(opaque), packed]);
}

export function unpackScan(text: string): Scan {
  const [opaque, packed] = JSON.parse(text || '[0,[]]') as [number, PackedImport[]];
  const imports = packed.map(([specifier, kind, typeOnly, line, column, ...names]) => ({
    specifier,
    kind: KINDS[kind] ?? 'static',
    typeOnly: typeOnly === 1,
    names,
    line,
    column,
  }));
  return { imports, opaque: opaque === 1 };
}

/** Gives the rows that import a row. They are linked lists in flat arrays, as an array for each row is slow to build. */
export function reverseTargets({ targets }: GraphTable): (row: number) => number[] {
  const edgeCount = targets.reduce((sum, rows) => sum + rows.length, 0);
  // Edges count from 1, so that 0 ends a list.
  const lastEdge = new Int32Array(targets.length);
  const previousEdge = new Int32Array(edgeCount + 1);
  const importerAt = new Int32Array(edgeCount + 1);
  let edge = 0;
  targets.forEach((rows, importer) => {
    for (const target of rows) {
      importerAt[++edge] = importer;
      previousEdge[edge] = lastEdge[target] ?? 0;
      lastEdge[target] = edge;
    }
  });
  return (row) => {
    const importers: number[] = [];
    for (let at = lastEdge[row]; at; at = previousEdge[at]) importers.push(importerAt[at] ?? 0);
    return importers;
  };
}
