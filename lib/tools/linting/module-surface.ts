import type { Node } from 'oxc-parser';
import { hash } from '../../basics/hash.js';
import type { ParsedSource } from '../../source/types.js';
import { walk } from '../../source/walk.js';

const TYPESCRIPT = /\.[cm]?tsx?$/;

type FunctionNode = Extract<Node, { params: unknown; body: unknown; async: boolean }>;

interface Edit {
  start: number;
  end: number;
  text: string;
}

/**
 * A hash that stays the same through edits that no other file can notice: in the body of a function whose return type
 * is written or is void, inside JSX, and to the names of local variables.
 */
export function moduleSurface(source: ParsedSource): string {
  const edits: Edit[] = [];
  walk(source.program, (node, ancestors) => {
    if (!isFunction(node)) return true;
    edits.push(...hiddenIn(node, ancestors.at(-1), source));
    return false;
  });
  let end = 0;
  const pieces = edits
    .sort((a, b) => a.start - b.start)
    .map((edit) => {
      const piece = source.text.slice(end, edit.start) + edit.text;
      end = edit.end;
      return piece;
    });
  return hash(pieces.join('') + source.text.slice(end));
}

/** Whether a file declares something that others see without importing it. */
export function declaresGlobals({ path, program }: ParsedSource): boolean {
  const isModule = program.body.some(({ type }) => /^(?:TS)?(?:Import|Export)/.test(type));
  const isGlobal = (node: Node): boolean =>
    node.type === 'TSNamespaceExportDeclaration' ||
    (node.type === 'TSModuleDeclaration' && (node.kind === 'global' || node.id.type === 'Literal')) ||
    (!isModule && /\.tsx?$/.test(path) && /Declaration$|^TSDeclare/.test(node.type));
  return program.body.some(isGlobal);
}

function hiddenIn(outer: FunctionNode, owner: Node | undefined, source: ParsedSource): Edit[] {
  const edits: Edit[] = [];
  const uses: Extract<Node, { type: 'Identifier' }>[] = [];
  const locals = new Set<string>();
  const shorthands = new Set<string>();
  walk(outer, (node, ancestors) => {
    const parent = ancestors.at(-1);
    const isBody = parent !== undefined && isFunction(parent) && parent.body === node;
    const isJsx = node.type === 'JSXElement' || node.type === 'JSXFragment';
    if (isJsx || (isBody && hasFixedType(parent, ancestors.at(-2) ?? owner, source))) {
      edits.push({ start: node.start, end: node.end, text: '\0' });
      return false;
    }
    if (node.type !== 'Identifier' || !parent) return true;
    if (parent.type === 'VariableDeclarator' && parent.id === node) locals.add(node.name);
    // In JavaScript, a comment gives a parameter its type by name.
    if (isFunction(parent) && parent.params.includes(node) && TYPESCRIPT.test(source.path)) locals.add(node.name);
    if (parent.type === 'Property' && parent.shorthand) shorthands.add(node.name);
    else if (!isPropertyName(node, parent)) uses.push(node);
    return true;
  });
  const numbers = new Map([...locals].filter((name) => !shorthands.has(name)).map((name, at) => [name, at]));
  for (const { name, start } of uses) {
    if (numbers.has(name)) edits.push({ start, end: start + name.length, text: `\0${numbers.get(name)}\0` });
  }
  return edits;
}

/** In JavaScript, and in a constructor, an assignment to `this` declares a property. */
function hasFixedType(node: FunctionNode, owner: Node | undefined, { path, text }: ParsedSource): boolean {
  if (node.returnType) return true;
  const isDeclared =
    node.type === 'FunctionDeclaration' || (owner?.type === 'MethodDefinition' && owner.kind === 'method');
  return isDeclared && TYPESCRIPT.test(path) && !/\b(?:return|yield)\b/.test(text.slice(node.start, node.end));
}

function isPropertyName(node: Node, parent: Node): boolean {
  const { key, property, right, computed } = parent as {
    key?: Node;
    property?: Node;
    right?: Node;
    computed?: boolean;
  };
  return (!computed && (key === node || property === node)) || (parent.type === 'TSQualifiedName' && right === node);
}

function isFunction(node: Node): node is FunctionNode {
  return /^(?:FunctionDeclaration|(?:Arrow)?FunctionExpression)$/.test(node.type);
}
