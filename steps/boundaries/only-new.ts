import { hunkAt, Pairing } from '../../lib/internal.js';
import type { Hunk, StepContext } from '../../lib/step-api.js';

export interface Occurrence<T> {
  subject: T;
  /** The path in the judged tree, for an occurrence in the base too. */
  file: string;
  line: number;
  /** Equal for two occurrences of the same problem. */
  problem: string;
  /** How it is written, where two of the same problem can be told apart by that. */
  spelling?: string;
}

/** What the base does not account for. An old occurrence may have moved within its file, or been reworded in place. */
export async function onlyNew<T>(
  { changes }: StepContext,
  old: readonly Occurrence<T>[],
  current: readonly Occurrence<T>[],
): Promise<T[]> {
  const hunks = new Map<string, readonly Hunk[]>();
  for (const { file } of old) if (!hunks.has(file)) hunks.set(file, changes.get(file) ? await changes.hunks(file) : []);
  const place = (all: readonly Occurrence<T>[], side: keyof Hunk): (Occurrence<T> & { hunk: number })[] =>
    all.map((one) => ({ ...one, hunk: hunkAt(hunks.get(one.file) ?? [], side, one.line) }));

  // Of several that look alike, those on untouched lines are the old ones.
  const after = place(current, 'after').sort((a, b) => Number(a.hunk !== -1) - Number(b.hunk !== -1));
  const { added } = new Pairing(place(old, 'before'), after)
    .byKey(({ file, problem, spelling }) => JSON.stringify([file, problem, spelling]))
    .byKey(({ file, problem, hunk }) => JSON.stringify([file, problem, hunk]));
  return [...added].map(({ subject }) => subject);
}
