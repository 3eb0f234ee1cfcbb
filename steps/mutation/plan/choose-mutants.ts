import { groupBy } from '../../../lib/internal.js';
import type { Mutant } from '../types.js';

/** A boundary or an operator says more about a test than an emptied block does. */
const MOST_TELLING_FIRST = ['EqualityOperator', 'ArithmeticOperator', 'LogicalOperator', 'ConditionalExpression'];

export function byTellingness(a: Mutant, b: Mutant): number {
  const rank = ({ mutator }: Mutant): number =>
    MOST_TELLING_FIRST.indexOf(mutator) + 1 || MOST_TELLING_FIRST.length + 1;
  return rank(a) - rank(b) || a.end - a.start - (b.end - b.start) || a.start - b.start;
}

/** At most `limit` mutants: one for each file in turn, and within a file one for each line in turn. Old code comes last. */
export function chooseMutants(mutants: readonly Mutant[], limit: number): Mutant[] {
  const lineByLine = (ofFile: Mutant[]): Mutant[] =>
    takeTurns([...groupBy(ofFile, ({ line }) => line).values()].map((ofLine) => ofLine.sort(byTellingness)));
  const files = [...groupBy(mutants, ({ file }) => file).values()].map(lineByLine);
  const chosen = new Set(
    takeTurns(files)
      .sort((a, b) => Number(a.isOld) - Number(b.isOld))
      .slice(0, limit),
  );
  return mutants.filter((mutant) => chosen.has(mutant));
}

function takeTurns<T>(groups: readonly T[][]): T[] {
  const ranked = groups.flatMap((group) => group.map((item, turn) => ({ item, turn })));
  return ranked.sort((a, b) => a.turn - b.turn).map(({ item }) => item);
}
