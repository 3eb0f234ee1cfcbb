import path from 'node:path';
import {
  JestCliRunner,
  processStarters,
  requireInstalled,
  suiteKey,
  throughJestCli,
  type Selection,
} from '../../../lib/internal.js';
import type { StepContext } from '../../../lib/step-api.js';
import type { Plan } from '../plan/plan-mutants.js';
import type { Candidate } from './candidates.js';

const LAST_RESORT = 1000;

/**
 * Warm jest swaps code in memory, which a process that a test starts cannot see. Such tests get a second, slower
 * chance: jest's own command line, in a copy where the files themselves are instrumented.
 */
export async function childProcessCandidates(
  context: StepContext,
  { projects }: Selection,
  { sources }: Plan,
  /** The same, with the build output that they lead to. */
  toWrite: ReadonlyMap<string, string>,
): Promise<Candidate[]> {
  const { tree } = context;
  const graph = await tree.imports();
  const starting = graph.withImporters(processStarters(graph, (await tree.files()).keys()));
  const distance = new Map([...sources.keys()].map((file) => [file, LAST_RESORT]));
  const candidates: Candidate[] = [];
  for (const { project, selected } of projects.filter(
    (each) => each.project.runner === 'jest' && !each.project.viaCli,
  )) {
    const suites = selected.filter(({ file = '' }) => starting.has(file));
    if (suites.length === 0) continue;
    const jest = requireInstalled('jest', path.join(await tree.checkout(), project.dir), project.dir);
    const runner = new JestCliRunner(throughJestCli(project, jest.dir), tree, 'mutation');
    for (const suite of suites)
      candidates.push({
        key: `process ${suiteKey(project, suite)}`,
        suite,
        runner,
        copy: 'mutation',
        plain: undefined,
        distance,
      });
  }
  await candidates[0]?.runner.instrument(context, toWrite);
  return candidates;
}
