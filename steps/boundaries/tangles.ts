import { append } from '../../lib/internal.js';

/**
 * Numbers the strongly connected components among all that `starts` reach: a cycle never leaves one. This is
 * Kosaraju's algorithm, without recursion.
 */
export function numberTangles(starts: Iterable<string>, targetsOf: (file: string) => string[]): Map<string, number> {
  const importers = new Map<string, string[]>();
  const seen = new Set<string>();
  const finished: string[] = [];
  const pending = [...starts].map((file) => ({ file, leaving: false }));
  for (let visit = pending.pop(); visit; visit = pending.pop()) {
    const { file, leaving } = visit;
    if (leaving) finished.push(file);
    if (seen.has(file)) continue;
    seen.add(file);
    pending.push({ file, leaving: true });
    for (const target of targetsOf(file)) {
      append(importers, target, file);
      pending.push({ file: target, leaving: false });
    }
  }

  const numbers = new Map<string, number>();
  for (const [number, root] of finished.reverse().entries()) {
    const members = new Set([root]);
    for (const file of members) {
      if (numbers.has(file)) continue;
      numbers.set(file, number);
      for (const importer of importers.get(file) ?? []) members.add(importer);
    }
  }
  return numbers;
}
