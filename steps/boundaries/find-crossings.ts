import { append, remember } from '../../lib/internal.js';
import type { Import, ImportGraph } from '../../lib/step-api.js';
import { packagePath, type Context, type ContextMap, type Offence } from './context-map.js';

/** A way through files in no context. Routes share their tails. */
export interface Route {
  file: string;
  next: Route | undefined;
}

/** An import that leaves its context, and what it reaches. */
export interface Reach {
  file: string;
  from: Context;
  entry: Import;
  /** The import that arrives: `entry` itself, or the last one of the tunnel. */
  arrival: Import;
  tunnel: Route | undefined;
}

export type Crossing = Reach & { offence: Offence };

export function findCrossings(graph: ImportGraph, map: ContextMap, files: Iterable<string>): Crossing[] {
  const reaches = findReaches(graph, map, files, (from, arrival) => map.offence(from, arrival) !== undefined);
  return reaches.flatMap((reach) => {
    const offence = map.offence(reach.from, reach.arrival);
    return offence ? { ...reach, offence } : [];
  });
}

/** What the given files reach, directly or through files in no context, among the arrivals that are wanted. */
export function findReaches(
  graph: ImportGraph,
  map: ContextMap,
  files: Iterable<string>,
  isWanted: (from: Context, arrival: Import) => boolean,
): Reach[] {
  const reaches: Reach[] = [];
  const entrances = new Map<string, Reach[]>();
  const entering = new Set<Context>();
  for (const file of files) {
    const from = map.contextOf(file);
    if (!from) continue;
    for (const entry of graph.importsOf(file)) {
      const reach = { file, from, entry, arrival: entry, tunnel: undefined };
      if (isWanted(from, entry)) reaches.push(reach);
      if (entry.target === undefined || map.contextOf(entry.target)) continue;
      append(entrances, entry.target, reach);
      entering.add(from);
    }
  }

  // Tunnels are followed backwards from the wanted exits alone, so a large and harmless tangle is walked only once.
  const { exits, importers } = exploreTunnels(graph, map, entrances.keys());
  for (const { arrival, holders } of exits) {
    const concerned = new Set([...entering].filter((from) => isWanted(from, arrival)));
    if (concerned.size === 0) continue;
    const routes = new Map<string, Route>(holders.map((file) => [file, { file, next: undefined }]));
    for (const [file, tunnel] of routes) {
      for (const reach of entrances.get(file) ?? []) {
        if (concerned.has(reach.from)) reaches.push({ ...reach, arrival, tunnel });
      }
      for (const importer of importers.get(file) ?? []) {
        if (!routes.has(importer)) routes.set(importer, { file: importer, next: tunnel });
      }
    }
  }
  return reaches;
}

interface Tunnels {
  /** Each context file or package that the tunnels import, with the files that do so. */
  exits: { arrival: Import; holders: string[] }[];
  importers: Map<string, string[]>;
}

function exploreTunnels(graph: ImportGraph, map: ContextMap, entrances: Iterable<string>): Tunnels {
  const exits = new Map<string, Tunnels['exits'][number]>();
  const importers = new Map<string, string[]>();
  const reached = new Set(entrances);
  for (const file of reached) {
    for (const arrival of graph.importsOf(file)) {
      const { target } = arrival;
      const staysInside = target !== undefined && !map.contextOf(target);
      if (staysInside) {
        reached.add(target);
        append(importers, target, file);
      }
      const module = packagePath(arrival);
      if (module === undefined && (staysInside || target === undefined)) continue;
      remember(exits, `${module}\0${target}`, () => ({ arrival, holders: [] })).holders.push(file);
    }
  }
  return { exits: [...exits.values()], importers };
}

/** The given files, and those that reach them through files in no context. */
export function withTunnelUsers(graph: ImportGraph, map: ContextMap, files: Iterable<string>): string[] {
  const reached = new Set(files);
  for (const file of reached) {
    if (!map.contextOf(file)) for (const importer of graph.importersOf(file)) reached.add(importer);
  }
  return [...reached].filter((file) => map.contextOf(file));
}
