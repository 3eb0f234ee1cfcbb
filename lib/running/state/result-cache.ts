import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { buildId } from '../../basics/package-file.js';
import { writeAtomic } from '../../basics/write-atomic.js';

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
    try {
      const stored = fs.readFileSync(path.join(this.dir, key));
      const json = stored.subarray(stored.indexOf('\n') + 1);
      const intact = stored.toString('latin1', 0, stored.indexOf('\n')) === checksum(key, json);
      // Trimming goes by age, and the import graph is read far more often than it is written.
      if (!this.dated.has(key)) fs.utimes(path.join(this.dir, key), new Date(), new Date(), () => {});
      this.dated.add(key);
      return intact ? (JSON.parse(json.toString()) as T) : undefined;
    } catch {
      return undefined;
    }
  }

  set(key: string, value: unknown): void {
    const json = JSON.stringify(value);
    try {
      writeAtomic(path.join(this.dir, key), `${checksum(key, json)}\n${json}`, 0o600);
      this.written = true;
    } catch {
      // Whatever stands in the entry's way is damage too, and the next run rebuilds it.
      this.clear();
    }
  }

  /** Drops the oldest entries past the caps. */
  trim(): void {
    if (!this.written) return;
    this.written = false;
    this.dated.clear();
    try {
      const entries = fs.readdirSync(this.dir).map((name) => {
        const file = path.join(this.dir, name);
        return { file, stats: fs.statSync(file) };
      });
      let bytes = 0;
      for (const [index, { file, stats }] of entries.sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs).entries()) {
        bytes += stats.size;
        if (index >= MAX_ENTRIES || bytes > MAX_BYTES) fs.rmSync(file, { force: true });
      }
    } catch {
      // Another run is trimming at the same time.
    }
  }

  clear(): void {
    try {
      fs.rmSync(this.dir, { recursive: true, force: true });
    } catch {
      // A cache that cannot be written is only slow.
    }
  }
}

function checksum(key: string, json: string | Buffer): string {
  return createHash('sha1').update(`${buildId}\n${key}\n`).update(json).digest('hex');
}
