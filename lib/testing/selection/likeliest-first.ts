import path from 'node:path';
import type { ImportGraph } from '../../source/types.js';
import type { Suite } from '../types.js';

const UNRELATED = 1000;

/** Changed test files, then those named after a changed file, then the rest by how many imports away they are. */
export function likeliestFirst(suites: readonly Suite[], changed: readonly string[], graph: ImportGraph): Suite[] {
  const hops = new Map(changed.map((file) => [file, 0]));
  for (const [file, count] of hops)
    for (const importer of graph.importersOf(file)) if (!hops.has(importer)) hops.set(importer, count + 1);
  const stem = (file: string): string => path.posix.basename(file).replace(/\..*/, '').toLowerCase();
  const names = new Set(changed.map(stem));
  const rank = ({ file = '' }: Suite): number =>
    Math.min(hops.get(file) ?? UNRELATED, names.has(stem(file)) ? 0.5 : UNRELATED);
  return suites.toSorted((a, b) => rank(a) - rank(b));
}
