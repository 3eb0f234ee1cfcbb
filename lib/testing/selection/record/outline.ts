// A compiled module as a tree of functions. Compiled code is compared, not source, since it is what a test runs:
// an edit to types changes nothing in it, and whatever a compiler inlines is there to see.
import type { Node, Program } from 'oxc-parser';
import { shortHash } from '../../../basics/hash.js';
import { walk } from '../../../source/walk.js';
import type { Footprint } from '../../types.js';

/** A function's body, or the whole module. */
export interface Part {
  start: number;
  end: number;
  /** Where a marker may go: past the brace and any directives, or before the expression that an arrow returns. */
  entry: number;
  isExpression: boolean;
  /** Of its text without the parts inside it. */
  hash: string;
  /** The index of the first part that is not inside it. */
  next: number;
}

/** The module, then its functions in the order of the text. */
export type Outline = Part[];

/** What compilers of JSX add for error messages. It would change in every function below an added line. */
const JSX_POSITION = /\blineNumber: \d+,\s*columnNumber: \d+/g;

/** `root` is the copy's, which compiled code may name. `salt` is whatever else counts as the module's top level. */
export function outlineOf(program: Program, code: string, root: string, salt: string): Outline {
  const end = program.body.at(-1)?.end ?? 0;
  const bodies: Pick<Part, 'start' | 'end' | 'entry' | 'isExpression'>[] = [];
  walk(program, (node) => {
    const body = bodyOf(node);
    if (!body || isAccessor(body)) return;
    const isExpression = body.type !== 'BlockStatement';
    const directives = isExpression ? [] : body.body.filter((each) => 'directive' in each && each.directive);
    const entry = isExpression ? body.start : (directives.at(-1)?.end ?? body.start + 1);
    bodies.push({ start: body.start, end: body.end, entry, isExpression });
  });
  bodies.sort((a, b) => a.start - b.start || b.end - a.end);

  const parts = [{ start: 0, end, entry: 0, isExpression: false }, ...bodies].map((part) => ({
    ...part,
    hash: '',
    next: 0,
  }));
  for (let index = parts.length - 1; index >= 0; index--) {
    const part = parts[index] as Part;
    const pieces = index === 0 ? [salt] : [];
    let from = part.start;
    part.next = index + 1;
    for (let inner = parts[part.next]; inner && inner.start < part.end; inner = parts[(part.next = inner.next)]) {
      pieces.push(code.slice(from, inner.start));
      from = inner.end;
    }
    pieces.push(code.slice(from, part.end));
    part.hash = shortHash(pieces.join('\0').replaceAll(root, '').replace(JSX_POSITION, ''));
  }
  return parts;
}

/** Walks the outline and steps over each part that did not run, so that a footprint says nothing of their insides. */
export function footprintOf(id: string, outline: Outline, hasRun: (index: number) => boolean): Footprint {
  let entered = '';
  let hashes = '';
  for (let index = 0, part = outline[0]; part; part = outline[index]) {
    const isEntered = index === 0 || hasRun(index);
    entered += isEntered ? '1' : '0';
    if (isEntered) hashes += part.hash;
    index = isEntered ? index + 1 : part.next;
  }
  return [id, BigInt(`0b${entered}`).toString(16), shortHash(hashes)];
}

/** The parts of an outline that a footprint covers; undefined if their code is not what it was. */
export function retrace([, entered, digest]: Footprint, outline: Outline): Set<number> | undefined {
  const choices = BigInt(`0x${entered}`).toString(2);
  const parts = new Set([0]);
  let step = 1;
  const [, again, code] = footprintOf('', outline, (index) => choices[step++] === '1' && !!parts.add(index));
  return again === entered && code === digest ? parts : undefined;
}

function bodyOf(node: Node): Node | null | undefined {
  const isFunction =
    node.type === 'FunctionDeclaration' ||
    node.type === 'FunctionExpression' ||
    node.type === 'ArrowFunctionExpression';
  return isFunction ? node.body : undefined;
}

/** `{ return a.b }`, by whose exact text Node and jest find the exports of compiled modules. It counts as its parent's. */
function isAccessor(body: Node): boolean {
  const [only, second] = body.type === 'BlockStatement' ? body.body : [];
  // Vite's form of the same.
  if (only?.type === 'TryStatement' && !second && !only.finalizer && only.handler?.body.body.length === 0)
    return isAccessor(only.block);
  const returned = only?.type === 'ReturnStatement' && !second ? only.argument : undefined;
  return (returned?.type === 'MemberExpression' ? returned.object : returned)?.type === 'Identifier';
}
