import type { ChangedFile, ChangeSet } from '../../lib/step-api.js';

const LOCK_FILE = /(?:^|\/)(?:package-lock\.json|npm-shrinkwrap\.json|yarn\.lock|pnpm-lock\.yaml|bun\.lockb?)$/;
/** What `verify waive` writes. Were it counted, waiving one limit would break another. */
const WAIVER_FILES = ['.verify/waivers.json', '.verify/.gitattributes'];

export function countedFiles(changes: ChangeSet): ChangedFile[] {
  return changes.files.filter(({ path }) => !WAIVER_FILES.includes(path));
}

/** Lines added plus lines removed, as in `git diff --stat`, leaving out lock files. */
export async function changedLineCount(changes: ChangeSet, files: readonly ChangedFile[]): Promise<number> {
  const hunks = await Promise.all(files.map(({ path }) => (LOCK_FILE.test(path) ? [] : changes.hunks(path))));
  return hunks.flat().reduce((sum, { before, after }) => sum + before.count + after.count, 0);
}
