import { groupBy, importersOfChangedDependencies } from '../../lib/internal.js';
import type { StepContext } from '../../lib/step-api.js';
import type { OnBase } from './base-tests.js';
import { identityOf, type TestFailure } from './failures.js';

/** The failures that the base could excuse. It is run with today's packages, so not where the change upgrades one. */
export async function comparable(context: StepContext, failures: readonly TestFailure[]): Promise<TestFailure[]> {
  if (failures.length === 0) return [];
  const upgraded = await context.shared('tests of upgraded packages', async () => {
    const importers = await importersOfChangedDependencies(context, ({ typeOnly }) => !typeOnly);
    return (await context.tree.imports()).withImporters(importers);
  });
  return failures.filter(({ suite }) => !upgraded.has(suite.file ?? ''));
}

/** Those of the failures that the base has too. A second copy of an old failure is new. */
export function findOldFailures(failures: readonly TestFailure[], onBase: OnBase): Set<TestFailure> {
  const old = new Set<TestFailure>();
  for (const [suite, current] of groupBy(failures, (failure) => failure.suite)) {
    const remaining = new Map<string, number>();
    for (const key of onBase.get(suite) ?? []) remaining.set(key, (remaining.get(key) ?? 0) + 1);
    for (const failure of current) {
      const count = remaining.get(identityOf(failure)) ?? 0;
      if (count > 0) old.add(failure);
      remaining.set(identityOf(failure), count - 1);
    }
  }
  return old;
}
