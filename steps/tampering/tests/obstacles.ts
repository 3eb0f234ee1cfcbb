import type { Node } from 'oxc-parser';
import { chainOf, isFunction, keyOf, remember, truthOf, type Assertion } from '../../../lib/internal.js';
import { walk } from '../../../lib/step-api.js';
import { textOf, type Module } from './modules.js';
import { settledTruth } from './settled-conditions.js';

/** What keeps code from running, or its failure from counting. */
export interface Obstacle {
  readonly kind: 'return' | 'dead' | 'swallowed' | 'unawaited' | 'early-exit' | 'condition' | 'deferred';
  readonly node: Node;
}

const PROMISED = /^(?:resolves|rejects|eventually|fulfilled|rejected(?:With)?)$/;
const RUNS_LATER = /^(?:then|catch|finally|setTimeout|setImmediate|nextTick|queueMicrotask)$/;
/** What holds a test open until a callback has run. */
const WAITS = /\b(?:done|new Promise|assertions|hasAssertions|plan)\b|Timers?\w*\(|\.tick\(/;
/** Checks on a caught error that the error of a failed assertion passes too. */
const ANY_ERROR = /^(?:toBeDefined|toBeTruthy)$/;

const exits = new WeakMap<Node, Obstacle[]>();

/** 0: always counts. 1: counts on some runs. 2: never counts. */
export function gravity(obstacle: Obstacle | undefined): number {
  return !obstacle ? 0 : /^(?:condition|early-exit|deferred)$/.test(obstacle.kind) ? 1 : 2;
}

export function worse(a: Obstacle | undefined, b: Obstacle | undefined): Obstacle | undefined {
  return gravity(b) > gravity(a) ? b : a;
}

/** The gravest obstacle on the way down `path`, which ends at the code in question. */
export function obstacleOn(path: readonly Node[], module: Module): Obstacle | undefined {
  let found: Obstacle | undefined;
  for (const [index, node] of path.entries()) {
    const child = path[index + 1];
    if (child) found = worse(found, obstacleBetween(node, child, module));
  }
  return found;
}

/** As `obstacleOn`, for a path that starts at a test's callback or a helper, and ends at an assertion or a call. */
export function obstacleInTest(
  path: readonly Node[],
  assertion: Assertion | undefined,
  module: Module,
): Obstacle | undefined {
  const isPromised = assertion && [assertion.matcher, ...assertion.flags].some((word) => PROMISED.test(word));
  const unawaited: Obstacle | undefined =
    isPromised && isDropped(path.at(-2)) ? { kind: 'unawaited', node: assertion.node } : undefined;
  return [unawaited, inCallback(path, module)].reduce(worse, obstacleOn(path, module));
}

function isDropped(parent: Node | undefined): boolean {
  return parent?.type === 'ExpressionStatement' || (parent?.type === 'UnaryExpression' && parent.operator === 'void');
}

/** In a callback that is expected to throw, or that may run only after the test has ended. */
function inCallback(path: readonly Node[], module: Module): Obstacle | undefined {
  for (const [index, node] of path.entries()) {
    if (
      node.type !== 'CallExpression' ||
      !node.arguments.some((value) => isFunction(value) && value === path[index + 1])
    )
      continue;
    const end = path.findLastIndex(({ type }, at) => at < index && !/^(?:Call|Member|Chain)Expression$/.test(type));
    const words = chainOf(path[end + 1] ?? node).links.map(({ name }) => name);
    const [last = ''] = words.slice(-1);
    const isChecked = words.some((word) => /^(?:expect|assert)$/.test(word)) && !words.includes('not');
    if (isChecked && /^(?:toThrow\w*|throws?)$/.test(last) && path[index + 1] === node.arguments[0])
      return { kind: 'swallowed', node };
    if (RUNS_LATER.test(last) && isDropped(path[end]) && !WAITS.test(textOf(path[0], module)))
      return { kind: 'deferred', node };
  }
  return undefined;
}

function obstacleBetween(node: Node, child: Node, module: Module): Obstacle | undefined {
  switch (node.type) {
    case 'Program':
    case 'BlockStatement':
      // A function's declaration is hoisted above any return.
      return child.type === 'FunctionDeclaration'
        ? undefined
        : remember(exits, node, () => exitsOf(node, module)).find((exit) => exit.node.end <= child.start);
    case 'IfStatement':
    case 'ConditionalExpression':
      return child === node.test ? undefined : branch(node, settledTruth(node.test, module), child === node.consequent);
    case 'LogicalExpression':
      return child === node.left ? undefined : branch(node, settledTruth(node.left, module), node.operator === '&&');
    case 'WhileStatement':
    case 'ForStatement':
      return node.test && truthOf(node.test) === false ? { kind: 'dead', node } : undefined;
    case 'SwitchCase':
    case 'CatchClause':
      return { kind: 'condition', node };
    case 'ExpressionStatement':
      return isFunction(child) ? { kind: 'dead', node } : undefined;
    case 'TryStatement': {
      const isOverruled = node.finalizer?.body.some(({ type }) => type === 'ReturnStatement');
      const isCaught = node.handler && !reactsToError(node.handler.body);
      return child === node.block && (isOverruled || isCaught) ? { kind: 'swallowed', node } : undefined;
    }
    case 'CallExpression': {
      const handler = child === node.callee && keyOf(child) === 'catch' ? node.arguments[0] : undefined;
      return isFunction(handler) && !reactsToError(handler) ? { kind: 'swallowed', node } : undefined;
    }
    default:
      return undefined;
  }
}

function branch(node: Node, truth: boolean | undefined, runsWhen: boolean): Obstacle | undefined {
  if (truth === undefined) return { kind: 'condition', node };
  return truth === runsWhen ? undefined : { kind: 'dead', node };
}

function reactsToError(handler: Node): boolean {
  let reacts = false;
  walk(handler, (node) => {
    if (node.type === 'MemberExpression' && ANY_ERROR.test(keyOf(node) ?? '') && keyOf(node.object) !== 'not')
      return false;
    const isReport = node.type === 'Identifier' && /^(?:expect|assert|done|fail|reject|should)/.test(node.name);
    reacts ||= isReport || node.type === 'ThrowStatement';
    return true;
  });
  return reacts;
}

/** A block's first certain way out, then its first possible one. */
function exitsOf(block: Node, module: Module): Obstacle[] {
  let certain: Obstacle | undefined;
  let possible: Obstacle | undefined;
  walk(block, (node, ancestors) => {
    if (certain || isFunction(node)) return false;
    const isInInnerLoop = (): boolean => ancestors.some(({ type }) => /^(?:For|While|DoWhile|Switch)/.test(type));
    const isJump = (node.type === 'ContinueStatement' || node.type === 'BreakStatement') && !isInInnerLoop();
    if (node.type !== 'ReturnStatement' && !isJump && !isProcessExit(node)) return true;
    const path = [...ancestors, node];
    const conditions = ancestors.flatMap((parent, index) =>
      /^(?:Program|BlockStatement|TryStatement)$/.test(parent.type)
        ? []
        : (obstacleBetween(parent, path[index + 1] as Node, module) ?? []),
    );
    if (conditions.length === 0 && !isInInnerLoop()) certain = { kind: 'return', node };
    else if (conditions.every(({ kind }) => kind !== 'dead') && !reportsFailure(node, ancestors))
      possible ??= { kind: 'early-exit', node };
    return false;
  });
  return [certain, possible].filter((exit) => exit !== undefined);
}

/** `if (error) return done(error)` leaves early, but as a failure. */
function reportsFailure(exit: Node, ancestors: readonly Node[]): boolean {
  const parent = ancestors.length > 1 ? ancestors.at(-1) : undefined;
  let fails = false;
  walk(parent?.type === 'BlockStatement' ? parent : exit, (node) => {
    if (node.type !== 'CallExpression') return;
    const name = chainOf(node).links.at(-1)?.name ?? '';
    fails ||= /^(?:fail|unreachable|reject)$/.test(name) || (name === 'done' && node.arguments.length > 0);
  });
  return fails;
}

function isProcessExit(node: Node): boolean {
  if (node.type !== 'CallExpression' || keyOf(node.callee) !== 'exit') return false;
  return chainOf(node).links[0]?.name === 'process' && (!node.arguments[0] || truthOf(node.arguments[0]) === false);
}
