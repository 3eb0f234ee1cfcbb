import fs from 'node:fs';
import path from 'node:path';
import { orUndefined } from '../../basics/or-undefined.js';
import { buildId } from '../../basics/package-file.js';
import { dropOldest, readEntry, writeEntry } from './entry-files.js';

const MAX_ENTRIES = 500;
const MAX_BYTES = 128 * 1024 * 1024;

/** JSON values by key. An entry that is damaged, or from another build, is a miss; a failed write is ignored. */
export class ResultCache {
  private written = false;
  /** The entries that have been dated since the last trim. */
  private readonly dated = new Set<string>();

  constructor(private readonly dir: string) {}

  /** Keys become file names. */
  get<T>(key: string): T | undefined {
    const value = readEntry<T>(this.dir, key, buildId + key);
    // Trimming goes by age, and the import graph is read far more often than it is written.
    if (value !== undefined && !this.dated.has(key)) {
      fs.utimes(path.join(this.dir, key), new Date(), new Date(), () => {});
      this.dated.add(key);
    }
    return value;
  }

  set(key: string, value: unknown): void {
    if (writeEntry(this.dir, key, value, buildId + key)) this.written = true;
    // Whatever stands in the entry's way is damage too, and the next run rebuilds it.
    else orUndefined(() => fs.rmSync(this.dir, { recursive: true, force: true }));
  }

  /** The value of a key, which is computed and stored if it is missing. */
  async remember<T>(key: string, compute: () => Promise<T>): Promise<T> {
    const known = this.get<T>(key);
    if (known !== undefined) return known;
    const value = await compute();
    this.set(key, value);
    return value;
  }

  /** Drops the oldest entries past the caps. */
  trim(): void {
    if (!this.written) return;
    this.written = false;
    this.dated.clear();
    dropOldest(this.dir, MAX_BYTES, MAX_ENTRIES);
  }
}
