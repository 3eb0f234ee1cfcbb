import { groupBy } from './group-by.js';

/** Past this many comparisons, each item is compared only with its neighbours in order. */
const MAX_COMPARISONS = 250_000;

/** Pairs what was there before a change with what is there after it, in rounds from the surest evidence down. */
export class Pairing<T> {
  /** From before to after. */
  readonly pairs = new Map<T, T>();
  readonly gone: Set<T>;
  readonly added: Set<T>;

  constructor(before: Iterable<T>, after: Iterable<T>) {
    this.gone = new Set(before);
    this.added = new Set(after);
  }

  /** Pairs items with the same key, in order. An undefined key pairs with nothing. */
  byKey(keyOf: (item: T) => string | undefined): this {
    const waiting = groupKeyed([...this.added].reverse(), keyOf);
    for (const before of this.gone) {
      const after = waiting.get(keyOf(before))?.pop();
      if (after !== undefined) this.join(before, after);
    }
    return this;
  }

  /** Pairs items within each group, the best scores first. A score of 0 is no match. */
  byScore(score: (before: T, after: T) => number, groupOf: (item: T) => string | undefined = () => ''): this {
    const candidates = groupKeyed(this.added, groupOf);
    for (const [key, befores] of groupKeyed(this.gone, groupOf)) {
      const afters = candidates.get(key) ?? [];
      const width = Math.max(20, Math.floor(MAX_COMPARISONS / befores.length));
      const scored = befores.flatMap((before, index) => {
        const middle = Math.floor((index * afters.length) / befores.length);
        const from = Math.max(0, Math.min(middle - (width >> 1), afters.length - width));
        const near = afters.slice(from, from + width);
        return near.map((after) => ({ before, after, value: score(before, after) })).filter(({ value }) => value > 0);
      });
      for (const { before, after } of scored.sort((a, b) => b.value - a.value)) {
        if (this.gone.has(before) && this.added.has(after)) this.join(before, after);
      }
    }
    return this;
  }

  private join(before: T, after: T): void {
    this.pairs.set(before, after);
    this.gone.delete(before);
    this.added.delete(after);
  }
}

/** Leaves out items whose key is undefined. */
function groupKeyed<T>(items: Iterable<T>, keyOf: (item: T) => string | undefined): Map<string | undefined, T[]> {
  const groups = groupBy(items, keyOf);
  groups.delete(undefined);
  return groups;
}

export function wordsOf(text: string): Set<string> {
  return new Set(text.toLowerCase().match(/[\p{L}\p{N}_$]+/gu));
}

/** From 0, for nothing in common, to 1. */
export function similarity(a: ReadonlySet<string>, b: ReadonlySet<string>): number {
  let common = 0;
  for (const word of a) if (b.has(word)) common++;
  return common === 0 ? 0 : (2 * common) / (a.size + b.size);
}
