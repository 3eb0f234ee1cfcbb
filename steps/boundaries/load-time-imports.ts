import type { Node } from 'oxc-parser';
import { parseLeniently } from '../../lib/internal.js';
import { fileKind, walk, type Import, type ImportGraph, type ParsedSource, type Snapshot } from '../../lib/step-api.js';

export type Edge = Import & { target: string };

const TYPE_SYNTAX =
  /^TS(?:TypeAnnotation|TypeReference|TypeQuery|TypeLiteral|TypeParameter\w+|TypeAliasDeclaration|InterfaceDeclaration|ClassImplements)$/;

/** The imports that may run while a file loads, going by the graph alone. */
export function possibleEdges(graph: ImportGraph, file: string): Edge[] {
  if (fileKind(file) === 'declaration') return [];
  return graph
    .importsOf(file)
    .filter(
      (entry): entry is Edge =>
        entry.target !== undefined && !entry.typeOnly && entry.kind !== 'dynamic' && entry.kind !== 'mock',
    );
}

/** Less a `require` inside a function, and an import that TypeScript erases because it is used only in types. */
export async function loadTimeEdges(snapshot: Snapshot, file: string): Promise<Edge[]> {
  const edges = possibleEdges(await snapshot.imports(), file);
  const isTypeScript = /\.[cm]?tsx?$/.test(file);
  const mayBeFewer = edges.some(({ kind }) => kind === 'require' || (isTypeScript && kind === 'static'));
  const source = mayBeFewer ? await parseLeniently(snapshot, file) : undefined;
  if (!source) return edges;
  const idle = idlePlaces(source, isTypeScript);
  return edges.filter(({ line, column }) => !idle.has(`${line}:${column}`));
}

function idlePlaces({ program, position }: ParsedSource, isTypeScript: boolean): Set<string> {
  const values = new Set<string>();
  const idle: Node[] = [];
  walk(program, (node, ancestors) => {
    if (node.type === 'ImportDeclaration' || TYPE_SYNTAX.test(node.type)) return false;
    if (node.type === 'ExportNamedDeclaration' && node.exportKind === 'type') return false;
    if (node.type === 'Identifier' || node.type === 'JSXIdentifier') values.add(node.name);
    if (node.type === 'CallExpression' && node.arguments.length === 1 && ancestors.some(isDeferred)) idle.push(node);
    return true;
  });
  for (const node of isTypeScript ? program.body : []) {
    if (node.type !== 'ImportDeclaration' || node.specifiers.length === 0) continue;
    if (!node.specifiers.some(({ local }) => values.has(local.name))) idle.push(node);
  }
  return new Set(idle.map(({ start }) => position(start)).map(({ line, column }) => `${line}:${column}`));
}

/** A function, unless it is called on the spot. */
function isDeferred(node: Node, index: number, ancestors: readonly Node[]): boolean {
  const parent = ancestors[index - 1];
  return node.type.includes('Function') && !(parent?.type === 'CallExpression' && parent.callee === node);
}
