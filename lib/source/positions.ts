import { once } from '../basics/memo.js';
import type { ParsedSource } from './types.js';

/** The offset at which each line starts. */
export function lineStarts(text: string): number[] {
  return [0, ...Array.from(text.matchAll(/\n/g), ({ index }) => index + 1)];
}

export function positionFinder(text: string): ParsedSource['position'] {
  const allStarts = once(() => lineStarts(text));
  return (offset) => {
    const starts = allStarts();
    let low = 0;
    let high = starts.length - 1;
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((starts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - (starts[low] ?? 0) + 1 };
  };
}
