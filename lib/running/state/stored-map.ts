import { hash } from '../../basics/hash.js';
import type { StepContext } from '../../step-context.js';
import { ResultCache } from './result-cache.js';

/** JSON values that later runs may reuse for as long as `inputs` stay the same. It starts empty without the cache. */
export class StoredMap<T> {
  private readonly passing = new Map<string, T>();

  private constructor(
    private readonly kept: Map<string, T>,
    private readonly store?: (entries: [string, T][]) => void,
  ) {}

  static async open<T>(context: StepContext, name: string, inputs: unknown): Promise<StoredMap<T>> {
    if (!context.cache) return new StoredMap<T>(new Map());
    const cache = new ResultCache(await context.cacheDir('stored'));
    const key = hash(inputs);
    const stored = cache.get<{ key: string; entries: [string, T][] }>(name);
    const kept = new Map(stored?.key === key ? stored.entries : []);
    return new StoredMap(kept, (entries) => cache.set(name, { key, entries }));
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
    this.store?.([...this.kept].slice(-limit));
  }
}
