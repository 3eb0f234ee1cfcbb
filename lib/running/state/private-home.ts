import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { hash } from '../../basics/hash.js';
import type { Repository } from '../../change/git/repository.js';
import { VerifyError } from '../../verify-error.js';

/** Names the worktree that a home belongs to. */
export const OWNER_FILE = 'worktree';

/**
 * The folder of one worktree's private copies. It is in the temp directory, because sandboxed agents can write there
 * and because jest ignores everything below .git and node_modules.
 */
export function privateHome(repository: Repository): string {
  const home = path.join(homesDir(), hash(repository.gitDir).slice(0, 12));
  if (!fs.existsSync(path.join(home, OWNER_FILE))) {
    fs.mkdirSync(home, { recursive: true, mode: 0o700 });
    // A sandbox may put the temp directory inside the project, where the copies would count as part of the change.
    if (home.startsWith(repository.root + path.sep)) fs.writeFileSync(path.join(home, '..', '.gitignore'), '*\n');
    fs.writeFileSync(path.join(home, OWNER_FILE), repository.gitDir);
  }
  return home;
}

function homesDir(): string {
  const user = process.getuid?.();
  const dir = path.join(process.env.TMPDIR || os.tmpdir(), `verifybuild-${user ?? 'user'}`);
  try {
    fs.mkdirSync(dir, { recursive: true, mode: 0o700 });
  } catch (error) {
    const message = `The temp folder cannot be written: ${(error as Error).message}`;
    throw new VerifyError(message, 'Free some disk space, or set TMPDIR to a folder that you can write.');
  }
  const stats = fs.lstatSync(dir);
  if (user !== undefined && (!stats.isDirectory() || stats.uid !== user)) {
    throw new VerifyError(`${dir} belongs to another user.`, 'Remove it, or set TMPDIR to a folder of your own.');
  }
  if (user !== undefined && (stats.mode & 0o077) !== 0) fs.chmodSync(dir, 0o700);
  return fs.realpathSync.native(dir);
}
