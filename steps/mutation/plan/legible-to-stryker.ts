import type { TSAsExpression } from 'oxc-parser';
import { walk, type ParsedSource } from '../../../lib/step-api.js';
import type { Span } from '../types.js';

const LOGIC = /^(?:Binary|Logical|Conditional|Update|Function|ArrowFunction)Expression$/;

/**
 * Stryker mutates nothing under `as`, so logic could hide behind a cast, and it cannot parse `accessor`. This blanks
 * that word, and the casts around logic in the `wanted` parts of `text`. It keeps every offset.
 */
export function legibleToStryker(text: string, { program }: ParsedSource, wanted: readonly Span[]): string {
  const casts = new Set<TSAsExpression>();
  walk(program, (node, ancestors) => {
    if (node.type === 'AccessorProperty')
      text = blank(text, text.lastIndexOf('accessor', node.key.start), 'accessor'.length);
    if (!LOGIC.test(node.type) || !ancestors.some(({ type }) => type === 'TSAsExpression')) return;
    if (!wanted.some(({ start, end }) => start < node.end && node.start < end)) return;
    for (const ancestor of ancestors) if (ancestor.type === 'TSAsExpression') casts.add(ancestor);
  });
  for (const cast of casts) {
    const start = text.lastIndexOf('as', cast.typeAnnotation.start - 2);
    text = blank(text, start, cast.end - start);
  }
  return text;
}

function blank(text: string, start: number, length: number): string {
  return text.slice(0, start) + text.slice(start, start + length).replace(/./g, ' ') + text.slice(start + length);
}
