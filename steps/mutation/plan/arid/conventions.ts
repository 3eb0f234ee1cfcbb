import type { Node } from 'oxc-parser';
import { isFunction } from '../../../../lib/internal.js';
import { bindingOf, COMPARISON, holds, isCall, lastName, namesInChain, wordsIn } from '../syntax.js';

const ENCODING = /^utf-?8$/i;
const ROUTES = /^(?:get|post|put|patch|delete|all|use)$/;
const OWN_KEY = /\b(?:storage|store|query|mutation) key$/;
const PLATFORM = /^(?:window|document|navigator|self|global(?:This)?|process|module|define|require|Deno|Bun)$/;
const GLOBAL = /^(?:globalThis|navigator|console|performance|crypto|Intl|Symbol)$/;
const BUILD_FLAG =
  /^(?:process\.(?:platform|env\.(?:NODE_ENV|(?:\w+_)?DEBUG))|is(?:Dev|Development|Prod|Production|Test)(?:Env|Build)|import\.meta\.env\.(?:DEV|PROD|SSR|MODE)|__DEV__)$/;

/**
 * The parts of a node that a test could only repeat, or could not vary: a release number, a default spelled out, the
 * name that a store, a symbol or a plugin goes by, and the question of where the code runs.
 */
export function conventionsIn(node: Node): Node[] {
  if (asksForPlatform(node) || isDefaultAddress(node)) return [node];
  if (node.type === 'ObjectExpression') return nameOfPlugin(node.properties);
  if (node.type === 'IfStatement') return [node.test].filter(isBuildFlag);
  if (isCall(node)) {
    const name = lastName(node.callee);
    const isNamed = name === 'defineStore' || namesInChain(node.callee)[0] === 'Symbol';
    // Routers take "" and "/" for the same path.
    const first = isNamed ? /./ : node.arguments.length > 1 && ROUTES.test(name) ? /^\/$/ : ENCODING;
    return node.arguments.filter((each, at) => isLiteral(each, at === 0 ? first : ENCODING));
  }
  const { name = '', value } = bindingOf(node) ?? {};
  if (!value) return [];
  if (OWN_KEY.test(wordsIn(name)) && /Literal$|^ArrayExpression$/.test(value.type)) return [value];
  const isRelease = node.type === 'VariableDeclarator' && /^version$/i.test(name) && isLiteral(value, /^\d+\.\d+\.\d+/);
  return isRelease || (name === 'encoding' && isLiteral(value, ENCODING)) ? [value] : [];
}

/** `typeof window !== 'undefined'`, `globalThis?.process?.stdout`, or several such. */
function asksForPlatform(node: Node): boolean {
  if (node.type === 'LogicalExpression')
    return [node.right, node.left].every((each) => asksForPlatform(each) || isBuildFlag(each));
  if (node.type === 'CallExpression')
    return lastName(node.callee) === 'Boolean' && node.arguments.some(asksForPlatform);
  if (node.type === 'ChainExpression') return isOfPlatform(node) && PLATFORM.test(namesInChain(node)[1] ?? '');
  if (node.type !== 'BinaryExpression' || !COMPARISON.test(node.operator)) return false;
  const { left } = node;
  if (lastName(node.right) === 'undefined' && left.type === 'MemberExpression')
    return isOfPlatform(left) && namesInChain(left)[0] !== 'globalThis';
  return left.type === 'UnaryExpression' && left.operator === 'typeof'
    ? isOfPlatform(left.argument)
    : isBuildFlag(left);
}

/** A global of the platform, or a feature of it. A variable of the environment is a setting, and counts. */
function isOfPlatform(node: Node): boolean {
  const names = namesInChain(node);
  const isGlobal = names.length === 1 ? PLATFORM.test(lastName(node)) : GLOBAL.test(names[0] ?? '');
  return isGlobal && !names.includes('env') && !holds(node, isCall);
}

/** `process.env.API || '/api'` */
function isDefaultAddress(node: Node): boolean {
  if (node.type !== 'LogicalExpression' || node.operator === '&&' || node.left.type !== 'MemberExpression')
    return false;
  return namesInChain(node.left).at(-2) === 'env' && isLiteral(node.right, /[/:]/);
}

/** The `name` of an object that has nothing else but functions. */
function nameOfPlugin(properties: readonly Node[]): Node[] {
  const data = properties.filter((each) => !isFunction(bindingOf(each)?.value));
  const { name, value } = (data.length === 1 && properties.length > 1 && bindingOf(data[0] as Node)) || {};
  return name === 'name' && value?.type === 'Literal' ? [value] : [];
}

function isBuildFlag(node: Node): boolean {
  return BUILD_FLAG.test(namesInChain(node).join('.'));
}

function isLiteral(node: Node, pattern: RegExp): boolean {
  return node.type === 'Literal' && pattern.test(String(node.value));
}
