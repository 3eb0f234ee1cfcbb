import { closest } from 'fastest-levenshtein';

/** The known word that is most like `word`, whatever its case or the width of its letters. */
export function nearest(word: string, known: readonly string[]): string | undefined {
  const plain = (text: string): string => text.normalize('NFKC').toLowerCase();
  const best = closest(plain(word), known.map(plain));
  return known.find((candidate) => plain(candidate) === best);
}
