import { similarity, wordsOf } from '../basics/pair-up.js';

/** Words that any two lines may share. */
const KEYWORDS = wordsOf(
  'export default const let var function async await return if else new this as import from number string boolean any',
);
const LEAST_SIMILARITY = 0.5;

/** A line that a tool complains about. */
export interface Line {
  words: ReadonlySet<string>;
  /** The words of the line that the complaint quotes, such as the name of an unused variable. */
  quoted: readonly string[];
}

export function describeLine(text: string, message = ''): Line {
  const words = new Set([...wordsOf(text)].filter((word) => !KEYWORDS.has(word)));
  const quoted = [...wordsOf(message.match(/'[^']*'/g)?.join() ?? '')].filter((word) => words.has(word));
  return { words, quoted };
}

/**
 * How surely `after` is what an edit made of `before`; 0 if it is another line. `rivals` are all the lines that
 * replaced it and its neighbours: if one of them is more like it, that one is its new form.
 */
export function editScore(before: Line, after: Line, rivals: readonly Line[]): number {
  const score = similarity(before.words, after.words);
  const isPartOf = (part: Line, whole: Line): boolean => [...part.words].every((word) => whole.words.has(word));
  // A formatter splits and joins lines.
  if (isPartOf(after, before) || isPartOf(before, after)) return 1 + score;
  const isAlike = score >= LEAST_SIMILARITY || before.quoted.some((word) => after.words.has(word));
  return isAlike && rivals.every(({ words }) => similarity(before.words, words) <= score) ? score : 0;
}
