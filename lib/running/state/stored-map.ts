import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { workerFile } from '../../basics/worker-file.js';
import type { StepContext } from '../../step-context.js';

/** JSON values that later runs may reuse for as long as `inputs` stay the same. It starts empty without the cache. */
export class StoredMap<T> {
  private readonly passing = new Map<string, T>();

  private constructor(
    private readonly file: string | undefined,
    private readonly inputs: string,
    private readonly kept: Map<string, T>,
  ) {}

  static async open<T>(context: StepContext, name: string, inputs: unknown): Promise<StoredMap<T>> {
    if (!context.cache) return new StoredMap<T>(undefined, '', new Map());
    const file = path.join(await context.cacheDir('stored'), `${name}.json`);
    // Another build of this package may have judged differently.
    const key = digest([inputs, fs.statSync(workerFile('host')).ctimeMs]);
    return new StoredMap(file, key, new Map(readEntries<T>(file, key)));
  }

  get(key: string): T | undefined {
    return this.kept.get(key) ?? this.passing.get(key);
  }

  /** A value that is not to be kept lasts for this run only. */
  set(key: string, value: T, { keep } = { keep: true }): void {
    this.kept.delete(key);
    (keep ? this.kept : this.passing).set(key, value);
  }

  /** Keeps the newest entries. Failing to write costs only time. */
  save(limit = 20_000): void {
    if (!this.file) return;
    const entries = [...this.kept].slice(-limit);
    try {
      fs.writeFileSync(this.file, JSON.stringify({ check: digest([this.inputs, entries]), entries }));
    } catch {
      fs.rmSync(this.file, { recursive: true, force: true });
    }
  }
}

function readEntries<T>(file: string, inputs: string): [string, T][] {
  try {
    const { check, entries } = JSON.parse(fs.readFileSync(file, 'utf8')) as { check: string; entries: [string, T][] };
    return check === digest([inputs, entries]) ? entries : [];
  } catch {
    return [];
  }
}

export function digest(value: unknown): string {
  return createHash('sha1').update(JSON.stringify(value)).digest('hex');
}
