import type { Node } from 'oxc-parser';
import { bindingOf, COMPARISON, isCall, lastName, namesInChain, wordsIn } from '../syntax.js';

const ENCODING = /^utf-?8$/i;
const ROUTES = /^(?:get|post|put|patch|delete|all|use)$/;
const OWN_KEY = /\b(?:storage|store|query|mutation) key$/;
const PLATFORM = /^(?:window|document|navigator|self|global(?:This)?|process|module|define|require|Deno|Bun)$/;
const BUILD_FLAG = /^(?:process\.env\.NODE_ENV|import\.meta\.env\.(?:DEV|PROD|SSR|MODE)|__DEV__)$/;

/**
 * The parts of a node that a test could only repeat, or could not vary: a release number, a default spelled out, the
 * name that a store goes by, and the question of where the code runs.
 */
export function conventionsIn(node: Node): Node[] {
  if (asksForPlatform(node)) return [node];
  if (node.type === 'IfStatement') return [node.test].filter(isBuildFlag);
  if (isCall(node)) {
    const name = lastName(node.callee);
    // Routers take "" and "/" for the same path.
    const first = name === 'defineStore' ? /./ : node.arguments.length > 1 && ROUTES.test(name) ? /^\/$/ : ENCODING;
    return node.arguments.filter((each, at) => isLiteral(each, at === 0 ? first : ENCODING));
  }
  const { name = '', value } = bindingOf(node) ?? {};
  if (!value) return [];
  if (OWN_KEY.test(wordsIn(name)) && /Literal$|^ArrayExpression$/.test(value.type)) return [value];
  const isRelease = node.type === 'VariableDeclarator' && /^version$/i.test(name) && isLiteral(value, /^\d+\.\d+\.\d+/);
  return isRelease || (name === 'encoding' && isLiteral(value, ENCODING)) ? [value] : [];
}

/** `typeof window !== 'undefined'` */
function asksForPlatform(node: Node): boolean {
  if (node.type !== 'BinaryExpression' || !COMPARISON.test(node.operator)) return false;
  const { left } = node;
  const isTypeOf = left.type === 'UnaryExpression' && left.operator === 'typeof' && left.argument.type === 'Identifier';
  return isTypeOf ? PLATFORM.test(lastName(left.argument)) : isBuildFlag(left);
}

function isBuildFlag(node: Node): boolean {
  return BUILD_FLAG.test(namesInChain(node).join('.'));
}

function isLiteral(node: Node, pattern: RegExp): boolean {
  return node.type === 'Literal' && pattern.test(String(node.value));
}
