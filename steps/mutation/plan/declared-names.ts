import type { Node } from 'oxc-parser';
import { walk } from '../../../lib/step-api.js';

/** Every name that a piece of code declares, once for each declaration. An import declares only an alias. */
export function declaredNames(root: Node): string[] {
  const names: string[] = [];
  walk(root, (node) => {
    for (const pattern of patternsOf(node)) names.push(...namesIn(pattern));
  });
  return names;
}

function patternsOf(node: Node): (Node | null)[] {
  switch (node.type) {
    case 'VariableDeclarator':
    case 'ClassDeclaration':
    case 'TSEnumDeclaration':
    case 'TSEnumMember':
      return [node.id];
    case 'FunctionDeclaration':
    case 'FunctionExpression':
    case 'ArrowFunctionExpression':
      return [node.id, ...node.params];
    case 'CatchClause':
      return [node.param];
    case 'MethodDefinition':
    case 'PropertyDefinition':
    case 'TSPropertySignature':
      return node.computed ? [] : [node.key];
    case 'ObjectExpression':
      return node.properties.map((property) =>
        property.type === 'Property' && !property.computed ? property.key : null,
      );
    case 'AssignmentExpression': {
      const { left } = node;
      const isField = left.type === 'MemberExpression' && !left.computed && node.operator === '=';
      const owner = isField && (left.object.type === 'Identifier' ? left.object.name : left.object.type);
      return isField && (owner === 'ThisExpression' || owner === 'exports') ? [left.property] : [];
    }
    case 'ImportSpecifier':
      return node.imported.start === node.local.start ? [] : [node.local];
    case 'ImportNamespaceSpecifier':
      return [node.local];
    default:
      return [];
  }
}

export function namesIn(pattern: Node | null): string[] {
  switch (pattern?.type) {
    case 'Identifier':
    case 'PrivateIdentifier':
      return [pattern.name];
    case 'AssignmentPattern':
      return namesIn(pattern.left);
    case 'RestElement':
      return namesIn(pattern.argument);
    case 'TSParameterProperty':
      return namesIn(pattern.parameter);
    case 'ArrayPattern':
      return pattern.elements.flatMap(namesIn);
    case 'ObjectPattern':
      return pattern.properties.flatMap((property) =>
        namesIn(property.type === 'Property' ? property.value : property),
      );
    default:
      return [];
  }
}
