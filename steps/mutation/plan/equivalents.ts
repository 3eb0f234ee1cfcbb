import type { Node } from 'oxc-parser';
import { isFunction } from '../../../lib/internal.js';
import type { Mutation, Span } from '../types.js';
import type { Place } from './places.js';
import { isCall, lastName, loneStatement, RELATION } from './syntax.js';

const LONE_REPEAT = /^\/(\\\w|\[(?:[^\]\\]|\\.)*\]|[\w .-])\+\/(\w*g\w*)$/;
const FIRST_REPEAT = /^\/(\\\w|\[(?:[^\]\\]|\\.)*\]|[\w .-])\+(?!\?)/;
const LAST_REPEAT = /(?<!\\)\+\/([imsu]*)$/;

/** Whether a mutant provably does what the code does, so that no test could kill it. */
export function isEquivalent(mutation: Mutation, text: string, place: Place | undefined): boolean {
  const code = (span: Span | null | undefined): string =>
    span ? text.slice(span.start, span.end).replace(/\s+/g, '') : '';
  if (text.slice(mutation.start, mutation.end) === mutation.replacement) return true;
  if (!place) return false;
  const { node, ancestors } = place;
  switch (mutation.mutator) {
    case 'Regex':
      return isSamePattern(text.slice(node.start, node.end), mutation.replacement, place);
    case 'ArithmeticOperator':
    case 'AssignmentOperator':
      return 'operator' in node && 'right' in node && /^(?:[*/]=?-?1|[+-]=?0)$/.test(node.operator + code(node.right));
    case 'UnaryOperator':
      return /^[+-]0$/.test(code(node));
    case 'EqualityOperator':
      return movesBoundary(mutation, node, text) && (agreesAtBoundary(place, code) || walksList(place));
    case 'ArrowFunction':
      return isFunction(node) && code(node.body) === 'void0';
    case 'BlockStatement':
      return isFunction(ancestors.at(-1)) && /^{return(?:undefined)?;?}$/.test(code(node));
    default: {
      const isLastCase = node.type === 'SwitchCase' && code(ancestors.at(-1)).endsWith(`${code(node)}}`);
      return isLastCase && /:{?break;?}?$/.test(code(node)) && /^{?break/.test(code(node.consequent[0]));
    }
  }
}

/** `>` for `>=` and the like, rather than the opposite comparison. */
export function movesBoundary({ start, end, replacement }: Mutation, node: Node, text: string): boolean {
  const direction = (code: string): string => code.replace(/[^<>]/g, '');
  const isRelation = node.type === 'BinaryExpression' && RELATION.test(node.operator);
  return isRelation && direction(text.slice(start, end)) === direction(replacement);
}

/** A minimum, a maximum or a clamp gives the same either way when its two values are equal. */
function agreesAtBoundary({ node, ancestors }: Place, code: (span: Span | null | undefined) => string): boolean {
  const choice = ancestors.at(-1);
  if (node.type !== 'BinaryExpression' || !choice || !('test' in choice) || choice.test !== node) return false;
  const areOperands = (a: Node | null | undefined, b: Node | null | undefined): boolean =>
    [code(a), code(b)].sort().join() === [code(node.left), code(node.right)].sort().join();
  if (choice.type === 'ConditionalExpression') return areOperands(choice.consequent, choice.alternate);
  if (choice.type !== 'IfStatement') return false;
  const then = loneStatement(choice.consequent);
  if (then.type === 'ExpressionStatement' && then.expression.type === 'AssignmentExpression') {
    const { operator, left, right } = then.expression;
    return operator === '=' && !choice.alternate && areOperands(left, right);
  }
  const around = ancestors.at(-2);
  const later = around?.type === 'BlockStatement' ? around.body.filter(({ start }) => start >= choice.end) : [];
  const otherwise = choice.alternate ? loneStatement(choice.alternate) : later.find((each) => !isClamp(each));
  return (
    then.type === 'ReturnStatement' &&
    otherwise?.type === 'ReturnStatement' &&
    areOperands(then.argument, otherwise.argument)
  );

  /** The other end of a range: `if (value > high) return high`. */
  function isClamp(statement: Node): boolean {
    if (statement.type !== 'IfStatement' || statement.alternate || statement.test.type !== 'BinaryExpression')
      return false;
    const returned = loneStatement(statement.consequent);
    const isBound = returned.type === 'ReturnStatement' && code(returned.argument) === code(statement.test.right);
    return isBound && RELATION.test(statement.test.operator);
  }
}

/** One more turn of `for (…; i < list.length; …)` fails at once, or finds nothing and does nothing. */
function walksList({ node, ancestors }: Place): boolean {
  const isBound = node.type === 'BinaryExpression' && node.operator === '<' && lastName(node.right) === 'length';
  return isBound && ancestors.at(-1)?.type === 'ForStatement';
}

/** `a{1}` is `a`. Where it only matters whether there is a match, `a+` at a loose end is `a` too. */
function isSamePattern(original: string, replacement: string, { node, ancestors }: Place): boolean {
  const parent = ancestors.at(-1);
  const isTested = parent?.type === 'MemberExpression' && lastName(parent) === 'test';
  const [, filler] = isCall(parent) && /^replace(?:All)?$/.test(lastName(parent.callee)) ? parent.arguments : [];
  const isErased = filler?.type === 'Literal' && filler.value === '' && node !== filler;
  const plain = (literal: string): string => {
    const once = literal.replace(/(?<!\\(?:[pPu])?)\{1(?:,1)?\}\??/g, '');
    if (isErased) return once.replace(LONE_REPEAT, '/$1/$2');
    return isTested ? once.replace(FIRST_REPEAT, '/$1').replace(LAST_REPEAT, '/$1') : once;
  };
  return plain(original) === plain(replacement);
}
