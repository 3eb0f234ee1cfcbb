import type { Class, Node, VariableDeclarator } from 'oxc-parser';
import { append, keyOf, stringOf } from '../../../lib/internal.js';
import { walk, type ParsedSource, type Snapshot } from '../../../lib/step-api.js';
import { parseImport } from './follow-import.js';

export interface ClassInfo {
  readonly name: string;
  readonly node: Class;
  readonly parent: string | undefined;
  readonly members: ReadonlyMap<string, Member>;
}

export interface Member {
  readonly isHidden: boolean;
  /** Its type, or else its value: for a method, the function. */
  readonly clue: Node | undefined;
}

/** What one file says about classes, by name alone. */
export interface Declarations {
  readonly source: ParsedSource;
  /** A default export is also listed as `default`. */
  readonly classes: ReadonlyMap<string, ClassInfo>;
  /** For each variable and function, and for `default`: its type, and what it is given or returns. */
  readonly clues: ReadonlyMap<string, readonly Node[]>;
  readonly specifiers: readonly string[];
}

const MAX_FILES = 300;
const MAX_DEPTH = 4;
const known = new WeakMap<ParsedSource, Declarations>();

/** A file's declarations, then those of the files that it imports, nearest first. */
export async function declarationsAround(snapshot: Snapshot, source: ParsedSource): Promise<Declarations[]> {
  const depths = new Map([[source, 0]]);
  for (const [file, depth] of depths) {
    for (const specifier of depth < MAX_DEPTH ? declarationsOf(file).specifiers : []) {
      const imported = depths.size < MAX_FILES ? await parseImport(snapshot, file.path, specifier) : undefined;
      if (imported && !depths.has(imported)) depths.set(imported, depth + 1);
    }
  }
  return [...depths.keys()].map(declarationsOf);
}

export function declarationsOf(source: ParsedSource): Declarations {
  const declarations = known.get(source) ?? readDeclarations(source);
  known.set(source, declarations);
  return declarations;
}

function readDeclarations(source: ParsedSource): Declarations {
  const classes = new Map<string, ClassInfo>();
  const clues = new Map<string, Node[]>();
  const specifiers: string[] = [];
  const add = (target: Node | null, clue: Node | null | undefined): void => {
    if (target?.type === 'Identifier' && clue) append(clues, target.name, clue);
  };
  walk(source.program, (node, ancestors) => {
    if (node.type === 'ClassDeclaration' || node.type === 'ClassExpression') {
      const info = readClass(node);
      classes.set(info.name, info);
      if (ancestors.at(-1)?.type === 'ExportDefaultDeclaration') classes.set('default', info);
    } else if (node.type === 'VariableDeclarator') {
      add(node.id, node.init);
      for (const [name, value] of destructured(node)) add(name, value);
    } else if (node.type === 'ExportDefaultDeclaration') append(clues, 'default', node.declaration);
    else if (node.type === 'AssignmentExpression') add(node.left, node.right);
    else if (node.type === 'FunctionDeclaration') add(node.id, node);
    else if (node.type === 'Identifier') add(node, node.typeAnnotation);
    const isRequire =
      node.type === 'CallExpression' && node.callee.type === 'Identifier' && node.callee.name === 'require';
    const specifier = stringOf(isRequire ? node.arguments[0] : 'source' in node ? node.source : undefined);
    if (specifier !== undefined) specifiers.push(specifier);
  });
  return { source, classes, clues, specifiers };
}

/** Spells `const { cart } = make()` as `cart` being given `make().cart`. */
function destructured({ id, init }: VariableDeclarator): [name: Node, value: Node][] {
  if (id.type !== 'ObjectPattern' || !init) return [];
  return id.properties.flatMap((property): [Node, Node][] => {
    if (property.type !== 'Property') return [];
    const { key, value, computed, start, end } = property;
    return [[value, { type: 'MemberExpression', object: init, property: key, computed, start, end } as Node]];
  });
}

function readClass(node: Class): ClassInfo {
  const { id, superClass, body } = node;
  const members = new Map<string, Member>();
  const hides = (accessibility: unknown): boolean => accessibility === 'private' || accessibility === 'protected';
  for (const member of body.body) {
    if (!('key' in member) || member.key.type !== 'Identifier') continue;
    const { name } = member.key;
    // JavaScript has no modifier, and marks a private method with an underscore.
    const isMarked = member.type === 'MethodDefinition' && !member.accessibility && /^_[a-z]/.test(name);
    const clue = ('typeAnnotation' in member && member.typeAnnotation) || (member.value ?? undefined);
    if (name !== 'constructor') members.set(name, { isHidden: hides(member.accessibility) || isMarked, clue });
    for (const parameter of member.type === 'MethodDefinition' ? member.value.params : []) {
      if (parameter.type !== 'TSParameterProperty') continue;
      const target = parameter.parameter.type === 'AssignmentPattern' ? parameter.parameter.left : parameter.parameter;
      if (target.type !== 'Identifier') continue;
      members.set(target.name, { isHidden: hides(parameter.accessibility), clue: target.typeAnnotation ?? undefined });
    }
  }
  const parent = superClass?.type === 'Identifier' ? superClass.name : superClass ? keyOf(superClass) : undefined;
  return { name: id?.name ?? 'default', node, parent, members };
}
