import { isComponent, parseLeniently, readLeniently } from '../../lib/internal.js';
import { isScript, walk, type FindingInput, type ParsedSource, type Snapshot } from '../../lib/step-api.js';
import type { Context } from './context-map.js';

export interface WordUse {
  file: string;
  line: number;
  column: number;
  context: string;
  word: string;
  /** The letters of the name or string that holds it. */
  spelling: string;
}

/** The words of `createHTTPClient2`, `API_KEY` and "a sentence". */
const PART = /\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|\p{N}+|\p{L}+/gu;
const COMMENT = /(?<![:"'`\\])\/\/.*|(?<!["'`\w*/])\/\*[^]*?(?:\*\/|$)|<!--[^]*?(?:-->|$)/g;

/** Where a file's identifiers and strings hold a word that its context forbids. */
export async function findWords(snapshot: Snapshot, file: string, context: Context | undefined): Promise<WordUse[]> {
  if (!context?.forbidWords?.length || !(isScript(file) || isComponent(file))) return [];
  const text = await readLeniently(snapshot, file);
  const allLetters = lettersOf(text);
  const words = context.forbidWords.filter((word) => lettersOf(word) !== '' && allLetters.includes(lettersOf(word)));
  if (words.length === 0) return [];

  const source = await parseLeniently(snapshot, file);
  const uses: WordUse[] = [];
  for (const { content, line, column } of source ? namesAndStrings(source) : linesOfCode(text)) {
    for (const word of words) {
      for (const offset of offsetsOf(lettersOf(word), content)) {
        uses.push({ file, line, column: column + offset, context: context.name, word, spelling: lettersOf(content) });
      }
    }
  }
  return uses;
}

export function describeWords(uses: readonly WordUse[]): FindingInput[] {
  const onePerLine = new Map(uses.toReversed().map((use) => [`${use.line} ${use.word} ${use.file}`, use]));
  return [...onePerLine.values()].map(({ file, line, column, context, word }) => ({
    rule: 'forbidden-word',
    file,
    line,
    column,
    message: `${context} may not mention "${word}".`,
    hint: `Keep ${context} unaware of it: use a neutral name here, and put the specific code in the context that it belongs to.`,
  }));
}

interface Piece {
  content: string;
  line: number;
  column: number;
}

function namesAndStrings({ program, text, position }: ParsedSource): Piece[] {
  // A shorthand such as `{ name }` is two nodes in one place.
  const ends = new Map<number, number>();
  walk(program, (node) => {
    const isString = node.type === 'Literal' && (typeof node.value === 'string' || 'regex' in node);
    if (isString || /Identifier$|^TemplateElement$|^JSXText$/.test(node.type)) {
      // An identifier's range takes in its decorators and type, which are visited by themselves.
      const end = node.type === 'Identifier' ? node.start + node.name.length : node.end;
      ends.set(node.start, end);
    }
  });
  return [...ends].flatMap(([start, end]) => piecesOf(text.slice(start, end), position(start)));
}

/** For Flow, components and other text without a syntax tree. */
function linesOfCode(text: string): Piece[] {
  const code = text.replace(COMMENT, (comment) => comment.replace(/./g, ' '));
  return piecesOf(code, { line: 1, column: 1 });
}

function piecesOf(text: string, { line, column }: Omit<Piece, 'content'>): Piece[] {
  const lines = text.replace(/\\[nrt]/g, '  ').split('\n');
  return lines.map((content, index) => ({ content, line: line + index, column: index === 0 ? column : 1 }));
}

/** Whole words only, and any run of them: "paypal" is in `payPalClient`, but "express" is not in `expression`. */
function offsetsOf(letters: string, content: string): number[] {
  if (!lettersOf(content).includes(letters)) return [];
  const parts = [...content.matchAll(PART)];
  const startsWord = (_: unknown, first: number): boolean => {
    let joined = '';
    for (let at = first; at < parts.length && joined.length < letters.length; at++) joined += parts[at]?.[0] ?? '';
    return joined.toLowerCase() === letters;
  };
  return parts.filter(startsWord).map(({ index }) => index);
}

function lettersOf(text: string): string {
  return text.replace(/[^\p{L}\p{N}]+/gu, '').toLowerCase();
}
