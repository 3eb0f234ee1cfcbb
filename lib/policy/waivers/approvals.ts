import fs from 'node:fs';
import path from 'node:path';
import { writeAtomic } from '../../basics/write-atomic.js';
import type { Repository } from '../../change/git/repository.js';
import type { StoredWaiver } from './types.js';

/** Whether a person confirmed exactly this waiver, in any worktree of this clone. */
export function isApproved(repository: Repository, waiver: StoredWaiver): boolean {
  return fs.existsSync(approvalFile(repository, waiver));
}

export function approve(repository: Repository, waiver: StoredWaiver): void {
  const record = { version: 1, id: waiver.id, approvedAt: new Date().toISOString() };
  writeAtomic(approvalFile(repository, waiver), `${JSON.stringify(record)}\n`, 0o600);
}

/** A file for each, so that two worktrees never write the same one. */
function approvalFile({ commonDir }: Repository, { digest }: StoredWaiver): string {
  return path.join(commonDir, 'verify', 'approvals', `${digest}.json`);
}
