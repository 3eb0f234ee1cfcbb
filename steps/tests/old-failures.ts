import { groupBy, importersOfChangedDependencies } from '../../lib/internal.js';
import type { StepContext } from '../../lib/step-api.js';
import type { BaseTests } from './base-tests.js';
import { identityOf, type TestFailure } from './failures.js';

/** Those of a project's failures that the base has too. A second copy of an old failure is new. */
export async function findOldFailures(
  context: StepContext,
  base: BaseTests,
  failures: readonly TestFailure[],
): Promise<Set<TestFailure>> {
  const old = new Set<TestFailure>();
  if (failures.length === 0) return old;
  const importers = await importersOfChangedDependencies(context, ({ typeOnly }) => !typeOnly);
  const upgraded = (await context.tree.imports()).withImporters(importers);
  const comparable = failures.filter(({ suite }) => !upgraded.has(suite.file ?? ''));
  const bySuite = groupBy(comparable, ({ suite }) => suite);

  const inBase = await base.failuresOf([...bySuite.keys()]);
  for (const [suite, current] of bySuite) {
    const remaining = new Map<string, number>();
    for (const key of inBase.get(suite) ?? []) remaining.set(key, (remaining.get(key) ?? 0) + 1);
    for (const failure of current) {
      const count = remaining.get(identityOf(failure)) ?? 0;
      if (count > 0) old.add(failure);
      remaining.set(identityOf(failure), count - 1);
    }
  }
  return old;
}
