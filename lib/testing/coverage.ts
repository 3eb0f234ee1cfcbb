/** How often each mutant's code was reached. */
export type Hits = Record<string, number>;

/** By test index; `outside` is code that ran at import or in hooks. */
export interface Coverage {
  outside: Hits;
  byTest: Record<number, Hits>;
}
