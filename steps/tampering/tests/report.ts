import type { Node } from 'oxc-parser';
import { shorten } from '../../../lib/internal.js';
import type { FindingInput } from '../../../lib/step-api.js';
import type { Case } from './cases.js';
import type { Claim } from './claims.js';
import { textOf, type Module } from './modules.js';

const LENGTH = 70;
const CONTEXT = 20;

/** A test, or one claim of it, that the text shows no heir to. */
export interface Loss {
  readonly test: Case;
  readonly claim?: Claim;
}

/** A finding that a run of the tests may overrule. */
export interface TextFinding extends FindingInput {
  readonly loss?: Loss;
  /** It is about which tests the runner picks up, which a run knows for certain. */
  readonly isGuess?: boolean;
}

interface Located {
  readonly module: Module;
  readonly node: Node;
}

export function placeOf({ module: { source }, node }: Located): Pick<FindingInput, 'file' | 'line' | 'column'> {
  return { file: source.path, ...source.position(node.start) };
}

/** A title or a piece of code, short enough for two to fit in a message. */
export function brief(text: string, length = LENGTH): string {
  return shorten(text.slice(0, 20 * length), length);
}

export function codeOf({ node, module }: Located): string {
  return `\`${brief(textOf(node, module))}\``;
}

/** Two pieces of code, quoted. Long ones start shortly before their first difference. */
export function contrast(before: string, after: string): [string, string] {
  const [a, b] = [before.replace(/\s+/g, ' '), after.replace(/\s+/g, ' ')];
  let common = 0;
  while (common < a.length && a[common] === b[common]) common++;
  const start = a !== b && common > LENGTH - CONTEXT ? common - CONTEXT : 0;
  const quote = (text: string): string => `\`${start > 0 ? '…' : ''}${brief(text.slice(start))}\``;
  return [quote(a), quote(b)];
}
