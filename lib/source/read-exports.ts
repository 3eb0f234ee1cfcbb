import type { Node } from 'oxc-parser';
import type { ParsedSource } from './types.js';
import { walk } from './walk.js';

export interface Export {
  /** `*` for `export * from`. */
  name: string;
  line: number;
  column: number;
  /** For a re-export, the module and the name there; `*` stands for the whole module. */
  origin?: { specifier: string; name: string };
  /** Its own file uses it too, so it is not dead. */
  usedLocally: boolean;
  commonJs?: boolean;
}

type Draft = Pick<Export, 'name' | 'origin' | 'commonJs'> & { node: Node; local?: string };

/** ES exports, and CommonJS ones that are plainly assigned at the top level. */
export function readExports({ program, position }: ParsedSource): Export[] {
  const drafts = program.body.flatMap(exportsOf);
  const used = namesInUse(program.body, new Set(drafts.map(({ node }) => node.start)));
  // Overloads and merged declarations repeat a name.
  const distinct = new Map(drafts.toReversed().map((draft) => [draft.name === '*' ? draft : draft.name, draft]));
  return [...distinct.values()]
    .reverse()
    .map(({ node, local, ...rest }) => ({ ...rest, ...position(node.start), usedLocally: used.has(local) }));
}

function exportsOf(statement: Node): Draft[] {
  switch (statement.type) {
    case 'ExportAllDeclaration':
      return [
        {
          name: nameOf(statement.exported) ?? '*',
          node: statement,
          origin: { specifier: statement.source.value, name: '*' },
        },
      ];
    case 'ExportDefaultDeclaration': {
      const { declaration } = statement;
      const local = nameOf('id' in declaration ? declaration.id : declaration);
      return [{ name: 'default', node: declaration.type === 'Identifier' ? declaration : statement, local }];
    }
    case 'ExportNamedDeclaration': {
      const { declaration, specifiers, source } = statement;
      if (declaration)
        return bindingsOf(declaration).map((node) => ({ name: nameOf(node) ?? '', node, local: nameOf(node) }));
      return specifiers.map(({ exported, local }) => ({
        name: nameOf(exported) ?? '',
        node: local,
        ...(source ? { origin: { specifier: source.value, name: nameOf(local) ?? '' } } : { local: nameOf(local) }),
      }));
    }
    case 'ExpressionStatement':
      return assignedExports(statement.expression).map((draft) => ({ ...draft, commonJs: true }));
    default:
      return [];
  }
}

function assignedExports(expression: Node): Draft[] {
  if (expression.type !== 'AssignmentExpression' || expression.left.type !== 'MemberExpression') return [];
  const { left, right } = expression;
  if (isExportsObject(left.object) && !left.computed) {
    const node = right.type === 'Identifier' ? right : left.property;
    return [{ name: nameOf(left.property) ?? '', node, local: nameOf(node) }];
  }
  if (!isExportsObject(left) || right.type !== 'ObjectExpression') return [];
  return right.properties.flatMap((property) => {
    if (property.type !== 'Property' || property.computed) return [];
    const node = property.value.type === 'Identifier' ? property.value : property.key;
    return { name: nameOf(property.key) ?? '', node, local: nameOf(node) };
  });
}

/** Names referred to anywhere but in their own declaration and at the offsets where they are exported. */
function namesInUse(statements: readonly Node[], exportedAt: ReadonlySet<number>): Set<string | undefined> {
  const used = new Set<string | undefined>();
  const parts = statements
    .map((statement) => ('declaration' in statement && statement.declaration ? statement.declaration : statement))
    .flatMap((statement): Node[] => (statement.type === 'VariableDeclaration' ? statement.declarations : [statement]));
  for (const part of parts) {
    if (part.type === 'ImportDeclaration' || part.type === 'ExportNamedDeclaration') continue;
    const own = new Set(bindingsOf(part).map(nameOf));
    walk(part, (node, ancestors) => {
      if (node.type !== 'Identifier' && node.type !== 'JSXIdentifier') return;
      if (!own.has(node.name) && !exportedAt.has(node.start) && isReference(node, ancestors)) used.add(node.name);
    });
  }
  return used;
}

function isReference(node: Node, ancestors: readonly Node[]): boolean {
  const [parent, grandparent] = [ancestors.at(-1), ancestors.at(-2)];
  if (!parent || ('computed' in parent && parent.computed)) return true;
  if (parent.type !== 'MemberExpression')
    return !('key' in parent && parent.key === node) || ('shorthand' in parent && parent.shorthand);
  if (parent.object === node) return true;
  const isAssigned = grandparent?.type === 'AssignmentExpression' && grandparent.left === parent;
  return !isAssigned && (parent.object.type === 'ThisExpression' || isExportsObject(parent.object));
}

function bindingsOf(declaration: Node): Node[] {
  const bindings: Node[] = [];
  const pending: (Node | null)[] = [declaration];
  for (const node of pending) {
    if (node?.type === 'Identifier') bindings.push(node);
    else if (node?.type === 'VariableDeclaration') for (const part of node.declarations) pending.push(part);
    else if (node?.type === 'ObjectPattern') for (const part of node.properties) pending.push(part);
    else if (node?.type === 'ArrayPattern') for (const part of node.elements) pending.push(part);
    else if (node?.type === 'Property') pending.push(node.value);
    else if (node?.type === 'AssignmentPattern') pending.push(node.left);
    else if (node?.type === 'RestElement') pending.push(node.argument);
    else if (node && 'id' in node) pending.push(node.id);
  }
  return bindings;
}

function isExportsObject(node: Node): boolean {
  if (node.type !== 'MemberExpression') return node.type === 'Identifier' && node.name === 'exports';
  return nameOf(node.object) === 'module' && nameOf(node.property) === 'exports';
}

function nameOf(node: Node | null): string | undefined {
  if (node?.type === 'Literal') return String(node.value);
  return node?.type === 'Identifier' ? node.name : undefined;
}
