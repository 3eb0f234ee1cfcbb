// `if (loan) renew(loan)` and `if (!loan) return` are the long forms of `?.`. Types or caution ask for them, and a test
// of the missing value would only show that nothing happens.
import type { IfStatement, Node } from 'oxc-parser';
import type { Mutation } from '../types.js';
import { isLogging } from './arid/logging.js';
import type { Place } from './places.js';
import { bare, holds, isCall, lastName, loneStatement, namesInChain } from './syntax.js';

const FLAG = /(?:^|\.)(?:is|has|can|may|should)[A-Z]\w*$/;

/** A condition on whether some values are there, not empty, or of a primitive kind. */
interface Check {
  subjects: string[];
  /** What the condition gives if they all are. */
  ifPresent: boolean;
}

/** Whether all that a mutant does is to let a missing value through. Those that keep a real one out still count. */
export function onlyAdmitsMissing({ mutator, replacement }: Mutation, { node, ancestors }: Place): boolean {
  const at = ancestors.findLastIndex(({ type }) => type === 'IfStatement');
  const statement = ancestors[at];
  if (statement?.type !== 'IfStatement' || statement.alternate) return false;
  const guarded = (condition: Node, around: readonly Node[]): Check | undefined => {
    const check = checkOf(condition);
    return check && protects(check, [...around, condition].slice(at + 1), statement, ancestors[at - 1])
      ? check
      : undefined;
  };
  if (node.start >= statement.consequent.start)
    return guarded(statement.test, ancestors.slice(0, at + 1))?.ifPresent === false;
  const check = guarded(node, ancestors);
  const admits =
    mutator === 'LogicalOperator' || replacement === String(check?.ifPresent) || replacement.endsWith('>= 0');
  return !!check && admits;
}

/** `path` leads from the `if`'s condition to the check. The code that the check stands before must use each value. */
function protects({ subjects, ifPresent }: Check, path: readonly Node[], guard: IfStatement, around?: Node): boolean {
  const behind: Node[] = [];
  for (let at = path.length - 1; at > 0; at--) {
    const outer = path[at - 1] as Node;
    if (outer.type !== 'LogicalExpression' || outer.operator !== (ifPresent ? '&&' : '||')) return false;
    if (outer.left === path[at]) behind.push(outer.right);
  }
  const [check] = path.slice(-1) as [Node];
  if (check.type === 'LogicalExpression') behind.push(check.right);
  const guarded = ifPresent ? workOf(guard) : codeAfterExit(guard, around, subjects);
  if (!guarded) return false;
  behind.push(...guarded);
  // Whether something is shown is a decision.
  if (behind.some((code) => holds(code, ({ type }) => type.startsWith('JSX')))) return false;
  return subjects.every((subject) => behind.some((code) => holds(code, (node) => uses(node, subject))));
}

/** Undefined if the branch answers or throws, which makes it a decision. */
function workOf({ consequent }: IfStatement): Node[] | undefined {
  return holds(consequent, ({ type }) => /^(?:Return|Throw)Statement$/.test(type)) ? undefined : [consequent];
}

function codeAfterExit(guard: IfStatement, around: Node | undefined, subjects: readonly string[]): Node[] | undefined {
  if (around?.type !== 'BlockStatement' || !onlyLeaves(loneStatement(guard.consequent), subjects)) return undefined;
  return around.body.filter(({ start }) => start >= guard.end);
}

function onlyLeaves(statement: Node, subjects: readonly string[]): boolean {
  if (statement.type !== 'ReturnStatement') return statement.type === 'ContinueStatement';
  const value = statement.argument && bare(statement.argument);
  if (!value || (value.type === 'Literal' && value.raw === 'null')) return true;
  return ['undefined', ...subjects].includes(nameOf(value) ?? '');
}

/** A flag is only tested and set. A value is looked into, called or passed on. */
function uses(node: Node, subject: string): boolean {
  const parts = isCall(node)
    ? [node.callee, ...(isLogging(node) || FLAG.test(subject) ? [] : node.arguments)]
    : node.type === 'MemberExpression'
      ? [node.object]
      : node.type === 'ForOfStatement'
        ? [node.right]
        : [];
  return parts.some((part) => nameOf(part) === subject);
}

function checkOf(condition: Node): Check | undefined {
  const node = bare(condition);
  const of = (value: Node, ifPresent: boolean): Check | undefined => {
    const subject = nameOf(value)?.replace(/\.(?:length|size)$/, '');
    return subject ? { subjects: [subject], ifPresent } : undefined;
  };
  if (node.type === 'UnaryExpression') return node.operator === '!' ? of(node.argument, false) : undefined;
  if (node.type === 'LogicalExpression') {
    const ifPresent = node.operator === '&&';
    const [left, right] = [checkOf(node.left), checkOf(node.right)];
    const agree = left?.ifPresent === ifPresent && right?.ifPresent === ifPresent;
    return agree ? { subjects: [...left.subjects, ...right.subjects], ifPresent } : undefined;
  }
  if (node.type !== 'BinaryExpression') return of(node, true);
  const { left, right, operator } = node;
  const other = right.type === 'Literal' ? String(right.value) : lastName(right);
  if (operator === 'instanceof') return other === 'Error' ? of(left, true) : undefined;
  if (!/^(?:[=!]==?|>)$/.test(operator)) return undefined;
  const isEqual = operator.startsWith('=');
  if (left.type === 'UnaryExpression' && left.operator === 'typeof')
    return of(left.argument, isEqual !== (other === 'undefined'));
  const isNothing = /^(?:length|size)$/.test(lastName(left)) ? other === '0' : /^(?:null|undefined)$/.test(other);
  return isNothing ? of(left, !isEqual) : undefined;
}

/** `loan.book` of `loan?.book`; undefined for anything that is worked out. */
function nameOf(value: Node): string | undefined {
  const isName = /^(?:Identifier|MemberExpression)$/.test(bare(value).type) && !holds(value, isCall);
  return isName ? namesInChain(value).join('.') : undefined;
}
