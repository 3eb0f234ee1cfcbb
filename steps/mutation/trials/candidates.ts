import {
  adapterOf,
  executedCode,
  plainRuns,
  suiteKey,
  type Runner,
  type Selection,
  type Suite,
  type SuiteResult,
} from '../../../lib/internal.js';
import type { ImportGraph, StepContext } from '../../../lib/step-api.js';
import { isNamedAfter } from '../namesake.js';
import type { Mutant } from '../types.js';

/** A suite that may reach some mutants. */
export interface Candidate {
  key: string;
  suite: Suite;
  runner: Runner;
  /** The name of the private copy that it runs in. */
  copy: string | undefined;
  /** Its result on the real code, if the tests step ran it. */
  plain: SuiteResult | undefined;
  /** For each mutated file that it may load, how unlikely it is to kill that file's mutants. */
  distance: Map<string, number>;
  /** False where its record proves that it never executes that code. */
  mayRun?(mutant: Mutant): boolean;
}

const UNRELATED = 50;
/** A suite that is not known to import a file is never this close to it, unless it is both changed and its namesake. */
export const NEAR = 25;

export async function findCandidates(
  context: StepContext,
  { projects }: Selection,
  files: readonly string[],
  /** Some are loaded through a build, so what a suite is known to load says nothing of them. */
  areBuilt: boolean,
): Promise<Candidate[]> {
  const graph = await context.tree.imports();
  const hops = new Map(files.map((file) => [file, importDistances(graph, file)]));
  const records = areBuilt ? [] : await Promise.all(projects.map((each) => executedCode(context, each)));
  const candidates = projects.flatMap(({ project, runner, selected }, at) =>
    selected
      .filter(({ typesOnly }) => !typesOnly)
      .map((suite): Candidate => {
        const key = suiteKey(project, suite);
        const plain = plainRuns(context).get(key);
        const loadable = files.filter((file) => areBuilt || (plain?.loaded?.includes(file) ?? true));
        const distanceTo = (file: string): number => {
          if (suite.file === undefined) return 0;
          const imports = hops.get(file)?.get(suite.file) ?? UNRELATED;
          return imports - (context.changes.get(suite.file) ? 20 : 0) - (isNamedAfter(suite.file, file) ? 10 : 0);
        };
        const distance = new Map(loadable.map((file) => [file, distanceTo(file)]));
        const copy = adapterOf(project)?.swapsInMemory?.(project) ? undefined : 'mutation';
        const mayRun = ({ file, from, to }: Mutant): boolean =>
          records[at]?.(suite, file, {
            start: { ...from, column: from.column - 1 },
            end: { ...to, column: to.column - 1 },
          }) ?? true;
        return { key, suite, runner, copy, plain, distance, mayRun };
      }),
  );
  return candidates.filter(({ distance }) => distance.size > 0);
}

/** How many imports away from a file each of its importers is. */
function importDistances(graph: ImportGraph, file: string): Map<string, number> {
  const distances = new Map([[file, 0]]);
  for (const [imported, distance] of distances) {
    for (const importer of graph.importersOf(imported))
      if (!distances.has(importer)) distances.set(importer, distance + 1);
  }
  return distances;
}
