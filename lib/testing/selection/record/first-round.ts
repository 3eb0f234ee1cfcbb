import type { Snapshot } from '../../../change/types.js';
import type { Suite } from '../../types.js';
import { Footprints } from './executed-code.js';
import type { Standing, TestRecords } from './test-records.js';

/**
 * The suites to run before the others can be judged: those that no record could vouch for, those that seem to execute
 * an edit, and enough more that each edited module is compiled and loaded at least once. They keep their order.
 */
export async function firstRound(records: TestRecords, suites: readonly Suite[], tree: Snapshot): Promise<Suite[]> {
  records.load(suites);
  const standings = new Map(suites.map((suite) => [suite, records.standingOf(suite)]));
  const pending = new Set([...standings.values()].flatMap((standing) => standing?.pending ?? []));
  const sources = new Map(await Promise.all([...pending].map(async (file) => [file, await tree.read(file)] as const)));
  const footprints = new Footprints(records);
  const executesEdit = ({ record, pending: files }: Standing): boolean =>
    files.some((file) => {
      const [footprint, source] = [record.files[file]?.[1], sources.get(file)];
      return footprint && source !== undefined && footprints.coverFirstEdit(footprint, source);
    });

  const chosen = new Set<Suite>();
  const choose = (suite: Suite): void => {
    chosen.add(suite);
    for (const file of Object.keys(records.recordsOf(suite)[0]?.files ?? {})) pending.delete(file);
  };
  for (const [suite, standing] of standings) if (!standing || executesEdit(standing)) choose(suite);
  const durationOf = (suite: Suite): number => standings.get(suite)?.record.result.durationMs ?? 0;
  for (const suite of suites.toSorted((a, b) => durationOf(a) - durationOf(b)))
    if (standings.get(suite)?.pending.some((file) => pending.has(file))) choose(suite);
  return suites.filter((suite) => chosen.has(suite));
}
