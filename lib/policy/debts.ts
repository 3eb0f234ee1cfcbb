// What the commit hook had no time for, until a push has verified it. A debt names files, not a commit, since a rebase
// or an amendment gives the same work another id.
import fs from 'node:fs';
import path from 'node:path';
import { readRecord } from '../basics/file-system.js';
import { hash } from '../basics/hash.js';
import { writeAtomic } from '../basics/write-atomic.js';
import { pathsOf } from '../change/changed-code.js';
import type { Repository } from '../change/git/repository.js';
import type { Report } from '../report/types.js';
import type { Judgement } from '../running/open-judgement.js';
import { commonStateDir } from '../running/state/local-state.js';

/** Their folder in the state that worktrees share. */
export const DEBTS = 'debts';

export interface Debt {
  /** Where it is stored. */
  file: string;
  /** Both are undefined for a record that cannot be read, which then owes everything. */
  steps?: string[];
  paths?: string[];
}

/** If this fails, so does the commit: nothing else would remember. */
export function recordDebt({ repository, views }: Judgement, report: Report): void {
  const steps = report.steps.filter(({ deferred }) => deferred).map(({ name }) => name);
  const paths = pathsOf([...views[0].changes.files, ...views[0].changes.ignored]);
  if (steps.length === 0 || paths.length === 0) return;
  const file = path.join(commonStateDir(repository, DEBTS), `${hash(steps, paths)}.json`);
  writeAtomic(file, `${JSON.stringify({ version: 1, steps, paths })}\n`, 0o600);
}

export function readDebts(repository: Repository): Debt[] {
  const dir = commonStateDir(repository, DEBTS);
  const files = fs.readdirSync(dir).flatMap((name) => (name.endsWith('.json') ? path.join(dir, name) : []));
  return files.map((file) => {
    const { version, steps, paths } = readRecord<Debt & { version: number }>(file) ?? {};
    return version === 1 && Array.isArray(steps) && Array.isArray(paths) ? { file, steps, paths } : { file };
  });
}

export function forgetDebt({ file }: Debt): void {
  fs.rmSync(file, { force: true });
}
