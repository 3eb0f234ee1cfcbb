import fs from 'node:fs';
import path from 'node:path';
import { writeAtomic } from '../../basics/write-atomic.js';
import type { Repository } from '../../change/git/repository.js';
import { VerifyError } from '../../verify-error.js';
import { privateHome } from './private-home.js';

/** Files that belong to one worktree on one machine: the cache, history, the open task and the last report. */
export class LocalState {
  /** Where files are written. A sandbox that makes .git read-only gets a folder in the temp directory. */
  readonly dir: string;
  private readonly preferred: string;

  constructor(repository: Repository) {
    this.preferred = repository.stateDir;
    this.dir = isWritable(this.preferred) ? this.preferred : path.join(privateHome(repository), 'state');
  }

  /** The path to read a file from. */
  find(name: string): string {
    const own = path.join(this.dir, name);
    return fs.existsSync(own) ? own : path.join(this.preferred, name);
  }

  /** Undefined if there is no such file. */
  readJson<T>(name: string): T | undefined {
    const file = this.find(name);
    if (!fs.existsSync(file)) return undefined;
    try {
      return JSON.parse(fs.readFileSync(file, 'utf8')) as T;
    } catch (error) {
      throw new VerifyError(`${file} cannot be read: ${(error as Error).message}`, 'Repair or delete that file.');
    }
  }

  writeJson(name: string, value: unknown): void {
    writeAtomic(path.join(this.dir, name), `${JSON.stringify(value)}\n`, 0o600);
  }
}

/** A folder in the state that all of a repository's worktrees share. */
export function commonStateDir(repository: Repository, name: string): string {
  const preferred = path.join(repository.commonDir, 'verify', 'common', name);
  const dir = isWritable(preferred) ? preferred : path.join(privateHome(repository), 'common', name);
  fs.mkdirSync(dir, { recursive: true, mode: 0o700 });
  return dir;
}

function isWritable(dir: string): boolean {
  try {
    fs.mkdirSync(dir, { recursive: true, mode: 0o700 });
    fs.accessSync(dir, fs.constants.W_OK);
    return true;
  } catch {
    return false;
  }
}
