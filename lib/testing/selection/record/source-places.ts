import { lineStarts } from '../../../source/positions.js';
import type { Outline } from './outline.js';
import type { Compiled } from './tracer.js';

const INLINE_MAP = /\/\/# sourceMappingURL=data:[^,]*base64,([\w+/=]+)/;
const BASE64 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';

/** Lines count from 1 and columns from 0. The end is not included. */
export interface SourceSpan {
  start: { line: number; column: number };
  end: { line: number; column: number };
}

/**
 * Finds the parts of a module that were compiled from a span of its source, and none where it cannot tell. For an
 * empty span it takes the code just before.
 */
export function partFinder({ source, code }: Compiled, outline: Outline): (span: SourceSpan) => number[] {
  const starts = lineStarts(source);
  const offsetOf = (line: number, column: number): number => (starts[line - 1] ?? Infinity) + column;
  const partAt = (offset: number): number => outline.findLastIndex(({ start, end }) => start <= offset && offset < end);
  const pairs = code === source ? undefined : mappedOffsets(code, offsetOf).sort(([, a], [, b]) => a - b);
  return ({ start, end }) => {
    const [from, to] = [offsetOf(start.line, start.column), offsetOf(end.line, end.column)];
    const upToEnd = pairs?.filter(([, original]) => original < to || original === from) ?? [[from, from]];
    const inSpan = from === to ? upToEnd.slice(-1) : upToEnd.filter(([, original]) => original >= from);
    return [...new Set(inSpan.map(([generated]) => Math.max(partAt(generated), 0)))];
  };
}

/** The empty span at which two texts start to differ. */
export function firstDifference(before: string, after: string): SourceSpan {
  let offset = 0;
  while (offset < before.length && before[offset] === after[offset]) offset++;
  const lines = before.slice(0, offset).split('\n');
  const start = { line: lines.length, column: lines.at(-1)?.length ?? 0 };
  return { start, end: start };
}

function mappedOffsets(code: string, offsetOf: (line: number, column: number) => number): [number, number][] {
  const encoded = INLINE_MAP.exec(code.slice(code.lastIndexOf('//# sourceMappingURL')))?.[1];
  const { mappings = '' } = JSON.parse(encoded ? Buffer.from(encoded, 'base64').toString() : '{}') as {
    mappings?: string;
  };
  const starts = lineStarts(code);
  const pairs: [generated: number, original: number][] = [];
  let [line, column] = [1, 0];
  for (const [row, segments] of mappings.split(';').entries()) {
    let generated = starts[row] ?? Infinity;
    for (const [step = 0, file, lines = 0, columns = 0] of segments.split(',').map(decode)) {
      generated += step;
      if (file !== undefined) pairs.push([generated, offsetOf((line += lines), (column += columns))]);
    }
  }
  return pairs;
}

/** The signed numbers of one segment, five bits to a character. */
function decode(segment: string): number[] {
  const numbers: number[] = [];
  let [value, shift] = [0, 0];
  for (const character of segment) {
    const digit = BASE64.indexOf(character);
    value += (digit & 31) << shift;
    shift += 5;
    if (digit & 32) continue;
    numbers.push(value & 1 ? -(value >> 1) : value >> 1);
    [value, shift] = [0, 0];
  }
  return numbers;
}
