import fs from 'node:fs';
import path from 'node:path';
import { hash } from '../../basics/hash.js';
import { tempFolder } from '../../basics/temp-folder.js';
import type { Repository } from '../../change/git/repository.js';
import { VerifyError } from '../../verify-error.js';

/** Names the worktree that a home belongs to. */
export const OWNER_FILE = 'worktree';

/** One worktree's folder in the temp directory, where even a sandboxed agent can write. */
export function privateHome(repository: Repository): string {
  return ownedBy(repository, path.join(homesDir('verifybuild'), hash(repository.gitDir).slice(0, 12)));
}

/**
 * The folder of one worktree's private copies. Tools match their ignore patterns against absolute paths, so no word
 * may appear in this one, and it cannot lie below .git or node_modules.
 */
export function copiesHome(repository: Repository): string {
  return ownedBy(repository, copiesBeside(privateHome(repository)));
}

/** The `copiesHome` that goes with a `privateHome`. */
export function copiesBeside(home: string): string {
  return path.join(homesDir('vfy'), wordless(path.basename(home)));
}

/** A folder name of digits alone: even a hexadecimal one can spell "e2e" or "db". */
export function wordless(name: string): string {
  return String(Number.parseInt(hash(name).slice(0, 10), 16));
}

function ownedBy(repository: Repository, home: string): string {
  if (!fs.existsSync(path.join(home, OWNER_FILE))) {
    fs.mkdirSync(home, { recursive: true, mode: 0o700 });
    // A sandbox may put the temp directory inside the project, where the copies would count as part of the change.
    if (home.startsWith(repository.root + path.sep)) fs.writeFileSync(path.join(home, '..', '.gitignore'), '*\n');
    fs.writeFileSync(path.join(home, OWNER_FILE), repository.gitDir);
  }
  return home;
}

function homesDir(name: string): string {
  const user = process.getuid?.();
  const dir = path.join(tempFolder(), `${name}-${user ?? 'user'}`);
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
