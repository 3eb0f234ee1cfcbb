import type { Node } from 'oxc-parser';
import { chainOf, isFunction, stringOf, unwrap, type FunctionNode } from '../../../lib/internal.js';
import { fileKind, walk } from '../../../lib/step-api.js';
import { hasFakeTimers } from './fake-timers.js';
import { importedFunction } from './follow-import.js';
import { calledName, contains, textOf, type Smell, type TestFile } from './test-file.js';

const SLEEP_NAME = /^(?:sleep(?:Ms|Sync)?|delay|wait(?:Ms)?|pause|waitForTimeout)$/;
const TIMERS_MODULE = /^(?:node:)?timers\/promises$/;
const POLLING_LOOP = /^(?:While|DoWhile|For)Statement$/;
const CLOCK = /\b(?:Date|performance)\.now\b|new Date\b/;
/** Calls that run their callback as a part of the test. */
const RUNS_CALLBACK = /^(?:act|then)$/;
const MAX_HELPERS_DEEP = 3;

interface Sleep {
  node: Node;
  delay: Node;
}

interface SleepyFile extends TestFile {
  /** For imported functions that can be read: the position of the argument that they sleep for, or -1. */
  readonly sleepers: ReadonlyMap<string, number>;
}

/** Finds the waits of a test itself. A timer in a stub that plays a slow service, or in a polling loop, is not one. */
export async function findSleeps(testFile: TestFile): Promise<Smell[]> {
  const { source, model } = testFile;
  const file = { ...testFile, sleepers: await importedSleepers(testFile) };
  const sleeps = new Set<Node>();
  for (const block of [...model.tests, ...model.hooks]) {
    for (const { node, delay } of block.body ? sleepsIn(block.body, file, 0) : []) {
      if (!isInstant(delay, file) && !hasFakeTimers(block, node, file)) sleeps.add(node);
    }
  }
  return [...sleeps].map((node) => {
    const code = textOf(source, node).replace(/\s+/g, ' ').slice(0, 80);
    return { node, message: `The test sleeps for real, which makes it slow and flaky: ${code}` };
  });
}

async function importedSleepers(file: TestFile): Promise<Map<string, number>> {
  const awaited = new Map<string, Node>();
  walk(file.source.program, (node) => {
    const call = node.type === 'AwaitExpression' ? node.argument : undefined;
    if (call?.type === 'CallExpression' && call.callee.type === 'Identifier')
      awaited.set(call.callee.name, call.callee);
  });
  const sleepers = new Map<string, number>();
  for (const [name, callee] of awaited) {
    const helper = await importedFunction(callee, file);
    if (!helper) continue;
    // In the project's source, a function that waits is the code under test, unless its name says that is all it does.
    const mayBeSleep = SLEEP_NAME.test(name) || fileKind(helper.file.source.path).startsWith('test');
    const [sleep] = mayBeSleep ? sleepsIn(helper.value, { ...helper.file, sleepers: new Map() }, 1) : [];
    sleepers.set(name, sleep ? positionOf(sleep.delay, helper.value) : -1);
  }
  return sleepers;
}

function sleepsIn(owner: FunctionNode, file: SleepyFile, depth: number): Sleep[] {
  const sleeps: Sleep[] = [];
  if (!owner.body) return sleeps;
  walk(owner.body, (node, ancestors) => {
    const parent = ancestors.at(-1);
    if (isFunction(node)) return parent !== undefined && RUNS_CALLBACK.test(calledName(parent));
    if (POLLING_LOOP.test(node.type) && isPolling(node)) {
      if (isBusyWait(node, file)) sleeps.push({ node, delay: node });
      return false;
    }
    const delay =
      (isAwaited(node, ancestors, owner) && awaitedDelay(node, file, depth)) || blockingDelay(node, owner, depth);
    if (delay) sleeps.push({ node, delay });
    return !delay;
  });
  return sleeps;
}

/** `ancestors` starts at the owner's body. */
function isAwaited(node: Node, ancestors: readonly Node[], owner: FunctionNode): boolean {
  const [parent, grandparent] = [ancestors.at(-1), ancestors.at(-2)];
  switch (parent?.type) {
    case undefined:
    case 'ReturnStatement':
    case 'ArrowFunctionExpression':
      return true;
    case 'AwaitExpression':
      // When the result is checked, the call is the code under test.
      return grandparent?.type !== 'CallExpression';
    case 'MemberExpression':
      return nameOf(parent.property) === 'then';
    case 'ArrayExpression':
      return grandparent !== undefined && calledName(grandparent) === 'all';
    case 'VariableDeclarator': {
      const name = node.type === 'NewExpression' ? nameOf(parent.id) : undefined;
      const awaitsIt = (other: Node): boolean => other.type === 'AwaitExpression' && nameOf(other.argument) === name;
      return name !== undefined && contains([owner], awaitsIt);
    }
    default:
      return false;
  }
}

/** An empty loop that watches the clock. */
function isBusyWait(loop: Node, { source }: TestFile): boolean {
  if (loop.type !== 'WhileStatement' || !CLOCK.test(textOf(source, loop.test))) return false;
  return loop.body.type === 'EmptyStatement' || (loop.body.type === 'BlockStatement' && loop.body.body.length === 0);
}

function isPolling(loop: Node): boolean {
  return (
    loop.type !== 'ForStatement' || contains([loop], ({ type }) => /^(?:Break|Return)Statement$|^Logical/.test(type))
  );
}

function awaitedDelay(node: Node, file: SleepyFile, depth: number): Node | undefined {
  if (node.type === 'NewExpression') return promisedDelay(node.arguments[0]);
  if (node.type !== 'CallExpression') return undefined;
  const { model, source, sleepers } = file;
  const [first] = chainOf(node).links;
  const [argument] = node.arguments;
  const local = node.callee.type === 'Identifier' ? model.valueOf(node.callee.name, node) : undefined;
  if (isFunction(local)) {
    const delay = depth < MAX_HELPERS_DEEP ? sleepsIn(local, file, depth + 1)[0]?.delay : undefined;
    return delay && (node.arguments[positionOf(delay, local)] ?? delay);
  }
  if (/promisify\(\s*setTimeout/.test(textOf(source, local ?? node.callee))) return argument;
  const name = calledName(node);
  const origin = model.imports.get(first?.name ?? '');
  const specifier = first?.name === 'require' ? stringOf(first.calls[0]?.[0]) : origin?.specifier;
  if (TIMERS_MODULE.test(specifier ?? ''))
    return /Immediate|Interval/.test(`${name} ${origin?.name}`) ? undefined : argument;
  const isSubject = source.path.split('/').at(-1)?.startsWith(`${name}.`);
  if (isSubject) return undefined;
  const position = node.callee.type === 'Identifier' ? sleepers.get(name) : undefined;
  if (position !== undefined) return node.arguments[position];
  // A method such as `queue.wait(1)` may be the code under test.
  const isOwnMethod = node.callee.type === 'MemberExpression' && !/^(?:sleep|waitForTimeout)$/.test(name);
  const isDuration = numberOf(argument, file) !== undefined || /^sleep/.test(name);
  return SLEEP_NAME.test(name) && !isOwnMethod && isDuration ? argument : undefined;
}

/** Which parameter of a helper a delay is, or -1. */
function positionOf(delay: Node, { params }: FunctionNode): number {
  return delay.type === 'Identifier' ? (params as Node[]).findIndex((name) => nameOf(name) === delay.name) : -1;
}

/** The delay of `new Promise((resolve) => setTimeout(resolve, delay))`, when the timer is all that it waits for. */
function promisedDelay(executor: Node | undefined): Node | undefined {
  if (!isFunction(executor) || !executor.body) return undefined;
  const { body } = executor;
  const [resolve] = executor.params;
  const [only, other] = (body.type === 'BlockStatement' ? body.body : [body]).filter((part) => mentions(part, resolve));
  const call =
    only?.type === 'ExpressionStatement' ? only.expression : only?.type === 'ReturnStatement' ? only.argument : only;
  if (other || call?.type !== 'CallExpression' || calledName(call) !== 'setTimeout') return undefined;
  return mentions(call.arguments[0], resolve) ? call.arguments[1] : undefined;
}

/** Waits that need no `await`: `cy.wait(500)`, `Atomics.wait`, and a timer that ends the test by calling `done`. */
function blockingDelay(node: Node, owner: FunctionNode, depth: number): Node | undefined {
  if (node.type !== 'CallExpression') return undefined;
  const name = calledName(node);
  const [first, second, , fourth] = node.arguments;
  if (name === 'setTimeout') {
    const isGuard =
      first && contains([first], (part) => part.type === 'NewExpression' || part.type === 'ThrowStatement');
    const done = owner.params.at(-1);
    const endsTest = /^(?:done|cb|callback|next)$/.test(nameOf(done) ?? '') && mentions(first, done);
    return depth === 0 && !isGuard && endsTest ? second : undefined;
  }
  if (name !== 'wait') return undefined;
  const object = chainOf(node).links[0]?.name;
  if (object === 'Atomics') return fourth;
  return object === 'cy' && first?.type === 'Literal' && typeof first.value === 'number' ? first : undefined;
}

function nameOf(parameter: Node | undefined): string | undefined {
  const target = parameter?.type === 'AssignmentPattern' ? parameter.left : parameter;
  return target?.type === 'Identifier' ? target.name : undefined;
}

function mentions(code: Node | undefined, parameter: Node | undefined): boolean {
  return (
    code !== undefined && contains([code], (node) => node.type === 'Identifier' && node.name === nameOf(parameter))
  );
}

function numberOf(node: Node | undefined, { model }: TestFile): number | undefined {
  const value = node?.type === 'Identifier' ? model.valueOf(node.name, node) : node && unwrap(node);
  if (value?.type === 'BinaryExpression') return Infinity;
  return value?.type === 'Literal' && typeof value.value === 'number' ? value.value : undefined;
}

/** Node treats 0 and 1 alike: both only yield to the event loop. */
function isInstant(delay: Node, file: TestFile): boolean {
  return (numberOf(delay, file) ?? Infinity) <= 1;
}
