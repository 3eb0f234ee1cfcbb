import { groupBy } from '../../lib/internal.js';
import type { FindingInput, Import, ImportGraph, Snapshot } from '../../lib/step-api.js';
import { allViolations } from './check-boundaries.js';
import type { Context, ContextMap } from './context-map.js';
import { findReaches, type Reach } from './find-crossings.js';
import { unmatchedPaths } from './unmatched-paths.js';

export interface Dependency {
  from: string;
  to: string;
  /** Import statements that reach `to`, directly or through files in no context. */
  imports: number;
  violations: number;
  /** The files of `to` that they reach. */
  targets: string[];
}

/** The architecture as it is. */
export interface Survey {
  contexts: { name: string; files: number }[];
  dependencies: Dependency[];
  violations: FindingInput[];
  warnings: FindingInput[];
}

export async function surveyContexts(tree: Snapshot, map: ContextMap, files: readonly string[]): Promise<Survey> {
  const owners = files.map((file) => map.contextOf(file));
  const violations = await allViolations(tree, map, files);
  return {
    contexts: map.all.map((context) => ({
      name: context.name,
      files: owners.filter((owner) => owner === context).length,
    })),
    dependencies: actualDependencies(await tree.imports(), map, files),
    violations: violations.map(({ fingerprint, ...shown }) => shown),
    warnings: unmatchedPaths(map, [...(await tree.files()).keys()]),
  };
}

export function actualDependencies(graph: ImportGraph, map: ContextMap, files: readonly string[]): Dependency[] {
  const destination = ({ target }: Import): Context | undefined =>
    target === undefined ? undefined : map.contextOf(target);
  const reaches = findReaches(graph, map, files, (from, arrival) => (destination(arrival) ?? from) !== from);
  const byPair = groupBy(reaches, ({ from, arrival }) => `${from.name}\0${destination(arrival)?.name}`);
  const statementsIn = (some: readonly Reach[]): number => new Set(some.map(({ entry }) => entry)).size;
  return [...byPair.keys()].sort().map((pair) => {
    const [from, to] = pair.split('\0') as [string, string];
    const all = byPair.get(pair) as Reach[];
    const violations = statementsIn(all.filter((reach) => map.offence(reach.from, reach.arrival)));
    const targets = [...new Set(all.map(({ arrival }) => arrival.target as string))].sort();
    return { from, to, imports: statementsIn(all), violations, targets };
  });
}
