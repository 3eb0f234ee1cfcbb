import type { Hunk } from './types.js';

type Range = Hunk['after'];

/** The index of the hunk that holds a line of one side, or -1. */
export function hunkAt(hunks: readonly Hunk[], side: keyof Hunk, line: number): number {
  const index = lastHunkUpTo(hunks, side, line);
  const range = hunks[index]?.[side];
  return range && line < lineAfter(range) ? index : -1;
}

/** The index of the last hunk that begins at or before a line of one side, or -1. */
export function lastHunkUpTo(hunks: readonly Hunk[], side: keyof Hunk, line: number): number {
  let started = 0;
  for (let high = hunks.length; started < high;) {
    const middle = (started + high) >> 1;
    if (firstLine((hunks[middle] as Hunk)[side]) <= line) started = middle + 1;
    else high = middle;
  }
  return started - 1;
}

export function lineAfter(range: Range): number {
  return firstLine(range) + range.count;
}

/** An empty range names the line before its gap. */
function firstLine({ start, count }: Range): number {
  return count === 0 ? start + 1 : start;
}
