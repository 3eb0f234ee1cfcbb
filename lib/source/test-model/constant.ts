import type { Node } from 'oxc-parser';
import { unwrap } from './call-chain.js';

const MAX_DEPTH = 20;

/** Whether an expression is always truthy or always falsy; undefined if that depends on something. */
export function truthOf(node: Node, depth = 0): boolean | undefined {
  const value = unwrap(node);
  if (depth > MAX_DEPTH) return undefined;
  switch (value.type) {
    case 'Literal':
      return 'regex' in value || Boolean(value.value);
    case 'Identifier':
      return value.name === 'undefined' || value.name === 'NaN' ? false : undefined;
    case 'TemplateLiteral':
      return value.quasis.some((quasi) => quasi.value.raw) || (value.expressions.length === 0 ? false : undefined);
    case 'ArrayExpression':
    case 'ObjectExpression':
      return true;
    case 'UnaryExpression': {
      if (value.operator === 'void') return false;
      const inner = value.operator === '!' ? truthOf(value.argument, depth + 1) : undefined;
      return inner === undefined ? undefined : !inner;
    }
    case 'LogicalExpression': {
      if (value.operator === '??') return undefined;
      const decisive = value.operator === '||';
      const sides = [truthOf(value.left, depth + 1), truthOf(value.right, depth + 1)];
      if (sides.includes(decisive)) return decisive;
      return sides.includes(undefined) ? undefined : !decisive;
    }
    case 'BinaryExpression': {
      const { left, right, operator } = value;
      if (left.type !== 'Literal' || right.type !== 'Literal' || !/^[!=]==?$/.test(operator)) return undefined;
      return (left.value === right.value) === operator.startsWith('=');
    }
    default:
      return undefined;
  }
}
