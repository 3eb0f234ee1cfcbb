import type { Snapshot } from '../change/types.js';
import type { Config } from '../policy/config/types.js';
import { readChecks } from '../project/checks/read-checks.js';
import type { Adapter, Check } from '../project/checks/types.js';
import { FORMATTERS } from './formatters.js';
import { LINTERS } from './linters.js';
import { TEST_RUNNERS } from './test-runners.js';
import { TYPE_CHECKERS } from './type-checkers.js';

const known = new WeakMap<Snapshot, Promise<Check[]>>();

export function adapters(): readonly Adapter[] {
  return [...FORMATTERS, ...LINTERS, ...TYPE_CHECKERS, ...TEST_RUNNERS];
}

/** The checks of a tree, each with the adapter that claims it. They are read once for all who ask. */
export function projectChecks(snapshot: Snapshot, config: Config): Promise<Check[]> {
  const checks = known.get(snapshot) ?? readChecks(snapshot, adapters(), config.scripts?.skip);
  known.set(snapshot, checks);
  return checks;
}

/** The step that runs a check. Tests that no adapter claims stay with `tests`, so that mutation can use them. */
export function stepOf({ adapter, kind }: Check): string {
  return adapters().find(({ name }) => name === adapter)?.step ?? (kind === 'tests' ? 'tests' : 'scripts');
}
