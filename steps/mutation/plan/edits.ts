import type { Hunk } from '../../../lib/step-api.js';
import type { Span } from '../types.js';

const TOKEN = /'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"|\d[\w.]*|[\p{L}\p{N}_$]+|[=!<>&|?+*-]+|[^\s;]/gu;
/** `a` becomes `a !== undefined`. The mutants of either ask for the same two cases, so they are the old code's. */
const SPELLS_OUT_PRESENCE = /^!==? (?:undefined|null)$/;
const ARITHMETIC = /^[-+*/%]$/;
const MAX_COMPARISONS = 1_000_000;
/** Fewer equal tokens than this between two edits are equal by chance. */
const MIN_RUN = 3;

interface Token extends Span {
  text: string;
}

/** Where a change edits a file, to the token. A diff knows only lines, and old code shares them. */
export class Edits {
  /** A deletion is an empty span. */
  private readonly spans: Span[] = [];
  private readonly newLines: Span[] = [];
  private readonly formerTokens = new Map<number, string>();

  constructor(
    before: string,
    readonly text: string,
    hunks: readonly Hunk[],
  ) {
    const [oldStarts, newStarts] = [lineStarts(before), lineStarts(text)];
    for (const hunk of hunks) {
      const lines = spanOf(hunk.after, newStarts);
      if (hunk.before.count === 0) this.newLines.push(lines);
      if (hunk.before.count === 0 || hunk.after.count === 0) this.spans.push(lines);
      else this.compare(tokensIn(before, spanOf(hunk.before, oldStarts)), tokensIn(text, lines), lines);
    }
  }

  touch({ start, end }: Span): boolean {
    return this.spans.some((edit) => edit.start < end && start < edit.end);
  }

  /** It starts on a line that takes the place of nothing. */
  add({ start }: Span): boolean {
    return this.newLines.some((lines) => lines.start <= start && start < lines.end);
  }

  /** What stood in the place of a token, if the edit there replaces one token and no more. */
  formerToken({ start }: Span): string | undefined {
    return this.formerTokens.get(start);
  }

  private compare(before: readonly Token[], after: readonly Token[], lines: Span): void {
    let [nextOld, nextNew] = [0, 0];
    const last = { from: before.length, to: after.length, length: 0 };
    for (const { from, to, length } of [...commonRuns(before, after), last]) {
      const isAtEdge = from + to === 0 || (from + length === last.from && to + length === last.to);
      if (length < MIN_RUN && !isAtEdge) continue;
      const start = after[nextNew]?.start ?? lines.end;
      if (from - nextOld === 1 && to - nextNew === 1) this.formerTokens.set(start, before[nextOld]?.text ?? '');
      const inserted = from > nextOld ? [] : after.slice(nextNew, to).map(({ text }) => text);
      if ((to > nextNew || from > nextOld) && !SPELLS_OUT_PRESENCE.test(inserted.join(' ')))
        this.spans.push({ start, end: to > nextNew ? (after[to - 1]?.end ?? 0) : start });
      // Without its `+ grace`, what is left of a sum is another value.
      const losesTerm = (at: number): boolean => from > nextOld && ARITHMETIC.test(before[at]?.text ?? '');
      if (losesTerm(nextOld)) this.spans.push(...after.slice(0, nextNew).slice(-1));
      if (losesTerm(from - 1)) this.spans.push(...after.slice(to, to + 1));
      [nextOld, nextNew] = [from + length, to + length];
    }
  }
}

/** The stretches of a longest common subsequence. */
function commonRuns(before: readonly Token[], after: readonly Token[]): { from: number; to: number; length: number }[] {
  if (before.length * after.length > MAX_COMPARISONS) return [];
  const width = after.length + 1;
  const table = new Uint32Array((before.length + 1) * width);
  const longest = (from: number, to: number): number => table[from * width + to] ?? 0;
  const isEqual = (from: number, to: number): boolean => before[from]?.text === after[to]?.text;
  for (let from = before.length - 1; from >= 0; from--) {
    for (let to = after.length - 1; to >= 0; to--) {
      const skipping = Math.max(longest(from + 1, to), longest(from, to + 1));
      table[from * width + to] = isEqual(from, to) ? longest(from + 1, to + 1) + 1 : skipping;
    }
  }
  const runs = [];
  for (let from = 0, to = 0; from < before.length && to < after.length;) {
    let length = 0;
    while (from + length < before.length && isEqual(from + length, to + length)) length++;
    if (length > 0) runs.push({ from, to, length });
    const skipsOld = longest(from + 1, to) >= longest(from, to + 1);
    [from, to] = length > 0 ? [from + length, to + length] : skipsOld ? [from + 1, to] : [from, to + 1];
  }
  return runs;
}

function tokensIn(text: string, { start, end }: Span): Token[] {
  return Array.from(text.slice(start, end).matchAll(TOKEN), ({ index, 0: token }) => ({
    text: token.replace(/^'(.*)'$/, '"$1"'),
    start: start + index,
    end: start + index + token.length,
  }));
}

function lineStarts(text: string): number[] {
  return [0, ...Array.from(text.matchAll(/\n/g), ({ index }) => index + 1), text.length];
}

/** A hunk's side without lines lies after the line that it names. */
function spanOf({ start, count }: Hunk['after'], starts: readonly number[]): Span {
  const first = count === 0 ? start : start - 1;
  return { start: starts[first] ?? 0, end: starts[first + count] ?? 0 };
}
