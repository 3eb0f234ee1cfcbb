import type { Node } from 'oxc-parser';
import { keyOf, stringOf } from '../../../lib/internal.js';
import { walk } from '../../../lib/step-api.js';
import { declarationsOf } from './class-index.js';
import { ClassFinder } from './class-of.js';
import { calledName, type Smell, type TestFile } from './test-file.js';

interface Access {
  node: Node;
  object: Node;
  member: string;
}

const SPY = /^(?:spyOn|replaceProperty|stub|spy|method)$/;

/** Reports only a member that the value's class is seen to hide: `row['id']` on plain data is honest. */
export async function findPrivateAccess(file: TestFile): Promise<Smell[]> {
  const accesses: Access[] = [];
  walk(file.source.program, (node) => void accesses.push(...accessesAt(node, file)));
  if (accesses.length === 0) return [];
  const finder = await ClassFinder.open(file);
  return accesses.flatMap(({ node, object, member }) => {
    const owner = finder.hider(object, member);
    const message = `The test reaches ${owner}.${member}, which is not public, so it breaks when the inside changes.`;
    return owner === undefined ? [] : [{ node, message, code: member }];
  });
}

/** The ways round the compiler's check. */
function accessesAt(node: Node, file: TestFile): Access[] {
  const access = (object: Node, member: string | undefined): Access[] =>
    member === undefined ? [] : [{ node, object, member }];
  if (node.type === 'MemberExpression') {
    const constant =
      node.computed && node.property.type === 'Identifier' ? file.model.valueOf(node.property.name, node) : undefined;
    return node.computed || isCast(node.object, file) ? access(node.object, keyOf(node) ?? stringOf(constant)) : [];
  }
  if (node.type === 'VariableDeclarator' && node.id.type === 'ObjectPattern' && node.init && isCast(node.init, file)) {
    const { init } = node;
    return node.id.properties.flatMap((property) => access(init, keyOf(property)));
  }
  if (node.type !== 'CallExpression') return [];
  const [object, member] = node.arguments;
  const isReflection =
    node.callee.type === 'MemberExpression' &&
    node.callee.object.type === 'Identifier' &&
    node.callee.object.name === 'Reflect';
  return object && (isReflection || SPY.test(calledName(node))) ? access(object, stringOf(member)) : [];
}

/** A cast, or a variable that holds one or is declared `any`. */
function isCast(node: Node, { source }: TestFile): boolean {
  const clues = node.type === 'Identifier' ? (declarationsOf(source).clues.get(node.name) ?? []) : [node];
  return clues
    .slice(0, 20)
    .some((clue) =>
      clue.type === 'TSTypeAnnotation'
        ? clue.typeAnnotation.type === 'TSAnyKeyword'
        : clue.type === 'TSAsExpression' || clue.type === 'TSTypeAssertion',
    );
}
