import type { Comment } from 'oxc-parser';
import { positionFinder } from '../../lib/internal.js';
import { walk, type ParsedSource } from '../../lib/step-api.js';
import { endedFamily, readDirectives, REGION, WHOLE_FILE, type Directive } from './directives.js';

export interface Suppression extends Directive {
  /** The file's path after the change, on both sides. */
  readonly file: string;
  readonly offset: number;
  readonly line: number;
  readonly column: number;
  /** The line of code that it applies to. */
  readonly code: string;
  /** For a region, how many statements it holds; how many lines, if the file does not parse. */
  readonly size?: number;
}

/** A quick test that spares most files a parse. */
export const MAY_SUPPRESS = /lint|ignore|@ts-|@vue-|coverage|Stryker|\bany\b|\/\*\s*(?:global|exported)/i;

const ANY: Directive = { rule: 'explicit-any', name: 'any', family: 'any', reach: 1, targets: [], isMild: true };
const JSDOC_ANY = /@(?:type|param|returns?|typedef|property)\s*\{[^}\n]{0,200}\bany\b/g;
const STRING_OR_COMMENT =
  /"(?:[^"\\\n]|\\.){0,5000}"|'(?:[^'\\\n]|\\.){0,5000}'|`[^`]*`|\/\/(.*)|\/\*([^]*?)(?:\*\/|$)|<!--([^]*?)(?:-->|$)/g;
const STATEMENT = /^(?!Block|Empty|Export)\w+(?:Statement|Declaration|Definition)$/;
const MAX_CODE = 200;

/** Without a syntax tree, as for Vue or Flow, comments are told from strings by a simple scan. */
export function findSuppressions(file: string, text: string, parsed: ParsedSource | undefined): Suppression[] {
  const source = parsed?.errors.length === 0 ? parsed : undefined;
  const comments = source?.comments ?? scanComments(text);
  const found: (Directive & { offset: number; code: string; size?: number })[] = [];
  const ends = new Map<string | undefined, number>();
  let codeAfter = '';
  // Backwards, so that a region's end is known at its start, and stacked comments share their code.
  for (let index = comments.length - 1; index >= 0; index--) {
    const { type, value, start, end } = comments[index] as Comment;
    const gap = text.slice(end, comments[index + 1]?.start).replace(/^[\s}]+/, '');
    codeAfter = gap.slice(0, MAX_CODE).split('\n')[0] || codeAfter;
    ends.set(endedFamily(value), start);
    for (const directive of readDirectives(value, type === 'Block')) {
      const until = directive.reach === WHOLE_FILE ? ends.get(directive.family) : undefined;
      const region = until === undefined ? {} : { reach: REGION, size: sizeOf(text, source, end, until) };
      const code = /disable-line$/.test(directive.name) ? lineAround(text, start, start) : codeAfter;
      found.push({ ...directive, ...region, offset: start, code });
    }
    if (type !== 'Block' || !/\.[cm]?jsx?$/.test(file)) continue;
    for (const { index: at } of value.matchAll(JSDOC_ANY))
      found.push({ ...ANY, offset: start + 2 + at, code: codeAfter });
  }
  if (source && /\.[cm]?tsx?$/.test(file) && /\bany\b/.test(text)) {
    walk(source.program, ({ type, start }) => {
      if (type === 'TSAnyKeyword')
        found.push({ ...ANY, offset: start, code: lineAround(text, start, start + MAX_CODE) });
    });
  }

  const position = positionFinder(text);
  return found.sort((a, b) => a.offset - b.offset).map((item) => ({ ...item, file, ...position(item.offset) }));
}

function sizeOf(text: string, source: ParsedSource | undefined, from: number, to: number): number {
  if (!source) return text.slice(from, to).match(/^.*\w.*$/gm)?.length ?? 0;
  let size = 0;
  walk(source.program, ({ type, start, end }) => {
    if (start >= from && start < to && STATEMENT.test(type)) size++;
    return start < to && end > from;
  });
  return size;
}

function lineAround(text: string, offset: number, limit: number): string {
  const before = text.slice(Math.max(0, offset - MAX_CODE), offset);
  return before.slice(before.lastIndexOf('\n') + 1) + (text.slice(offset, limit).split('\n')[0] ?? '');
}

function scanComments(text: string): Comment[] {
  const comments: Comment[] = [];
  for (const { 0: whole, 1: line, 2: block, 3: markup, index } of text.matchAll(STRING_OR_COMMENT)) {
    const value = line ?? block ?? markup;
    const type = line === undefined ? 'Block' : 'Line';
    if (value !== undefined) comments.push({ type, value, start: index, end: index + whole.length });
  }
  return comments;
}
