import type { CallExpression, Node } from 'oxc-parser';
import type { Bindings } from './bindings.js';
import { isFunction, keyOf, stringOf, unwrap, type Link } from './call-chain.js';
import { truthOf } from './constant.js';
import type { Block, FunctionNode, Modifier } from './types.js';

export type BlockHead = Pick<Block, 'kind' | 'title' | 'node' | 'body' | 'callback' | 'table'> & {
  modifiers: Map<Modifier, Node>;
};

const OPENER = /^([xf]?)(?:(test|it|specify)|describe|suite|context)$/;
const HOOK = /^(?:(?:before|after)(?:Each|All)?|suiteSetup|suiteTeardown)$/;
const NEUTRAL = /^(?:each|for|concurrent|sequential|serial|parallel|shuffle|extend|skipIf|runIf|describe)$/;
const TAKES_ARGUMENTS = /^(?:each|for|extend|skipIf|runIf)$/;
const MODIFIERS = new Map<string, Modifier>([
  ['skip', 'skip'],
  ['fixme', 'skip'],
  ['todo', 'todo'],
  ['only', 'only'],
  ['failing', 'failing'],
  ['fails', 'failing'],
  ['fail', 'failing'],
  ['expectFailure', 'failing'],
]);

/** The test, suite or hook that a call declares. `contexts` names the first parameters of the tests around it. */
export function readBlock(
  node: CallExpression,
  text: string,
  bindings: Bindings,
  contexts: readonly string[],
): BlockHead | undefined {
  const readings = bindings.expand(node).map((links) => readCallee(links, bindings, contexts));
  const callee = readings.find((reading) => reading !== undefined);
  if (!callee) return undefined;
  const { kind, table } = callee;
  const modifiers = new Map(readings.flatMap((reading) => [...(reading?.modifiers ?? [])]));
  const skip = modifiers.get('skip');
  if (skip && !readings.every((reading) => !reading || reading.modifiers.has('skip'))) {
    modifiers.delete('skip');
    modifiers.set('conditional', skip);
  }

  const follow = (value: Node): Node => (value.type === 'Identifier' && bindings.valueOf(value.name, value)) || value;
  const values = node.arguments.map(unwrap);
  const [first] = values;
  if (!first) return undefined;
  const isUntitled = kind === 'hook' || isFunction(first) || first.type === 'ObjectExpression';
  const others = isUntitled ? values : values.slice(1);
  const callback =
    others.find((value) => isFunction(follow(value))) ??
    others.find((value) => !/^(?:ObjectExpression|Literal)$/.test(follow(value).type));
  for (const options of others.map(follow)) readOptions(options, modifiers);
  if (!callback && kind !== 'hook') {
    // Playwright's `test.skip(condition, reason)` is a statement inside a test, and declares nothing.
    if (stringOf(first) === undefined && first.type !== 'TemplateLiteral') return undefined;
    if (!modifiers.has('skip')) modifiers.set('todo', node);
  }
  const body = callback && bodyOf(follow(callback));
  const written = isUntitled ? (body?.id?.name ?? '') : (stringOf(first) ?? text.slice(first.start, first.end));
  return { kind, title: kind === 'hook' ? callee.name : written, node, body, callback, table, modifiers };
}

/** A project's own way to declare a test, such as `withClock('title', time, () => { expect(...) })`. */
export function readWrappedTest(node: CallExpression, text: string): BlockHead | undefined {
  const title = stringOf(node.arguments[0]);
  const body = node.arguments.at(-1);
  if (!title?.includes(' ') || !isFunction(body)) return undefined;
  const code = text.slice(body.start, body.end);
  if (!/\b(?:expect|assert)[.(]/.test(code) || /(?<![.\w])(?:it|test|describe)[.(]/.test(code)) return undefined;
  const modifier = MODIFIERS.get(keyOf(node.callee) ?? '');
  const modifiers = new Map<Modifier, Node>(modifier ? [[modifier, node.callee]] : []);
  return { kind: 'test', title, node, body, callback: body, table: undefined, modifiers };
}

type Callee = Pick<BlockHead, 'kind' | 'table' | 'modifiers'> & { name: string };

function readCallee(chain: Link[], bindings: Bindings, contexts: readonly string[]): Callee | undefined {
  const isNested =
    contexts.includes(chain[0]?.name ?? '') && /^(?:test|(?:before|after).*)$/.test(chain[1]?.name ?? '');
  const isMember = chain[0]?.name === 'test' && HOOK.test(chain[1]?.name ?? '');
  const links = isNested || isMember ? chain.slice(1) : chain;
  const [first, ...rest] = links;
  if (!first) return undefined;
  const modifiers = new Map<Modifier, Node>();
  if (HOOK.test(first.name) && rest.length === 0)
    return { kind: 'hook', name: first.name, table: undefined, modifiers };
  const [, prefix, test] = OPENER.exec(first.name) ?? [];
  if (prefix === undefined) return undefined;
  // Ordinary code has variables of these names too.
  if (/^(?:context|suite|fit)$/.test(first.name) && bindings.isDeclared(first.name, first.node)) return undefined;
  const last = links.at(-1) as Link;
  if (last.calls.length !== (TAKES_ARGUMENTS.test(last.name) ? 2 : 1)) return undefined;
  if (links.some((link) => link !== last && link.calls.length > 0 && !TAKES_ARGUMENTS.test(link.name)))
    return undefined;

  if (prefix) modifiers.set(prefix === 'x' ? 'skip' : 'only', last.node);
  let table: Node | undefined;
  for (const { name, node, calls } of rest) {
    const modifier = MODIFIERS.get(name);
    const argument = calls[0]?.[0];
    if (modifier) modifiers.set(modifier, node);
    else if (!NEUTRAL.test(name)) return undefined;
    else if (name === 'each' || name === 'for') table = argument;
    else if (argument && name.endsWith('If')) addSkip(modifiers, node, truthOf(argument), name === 'skipIf');
  }
  const kind = test && !rest.some(({ name }) => name === 'describe') ? 'test' : 'suite';
  return { kind, name: first.name, table, modifiers };
}

function addSkip(modifiers: Map<Modifier, Node>, node: Node, truth: boolean | undefined, skipsWhen: boolean): void {
  if (truth === undefined) modifiers.set('conditional', node);
  else if (truth === skipsWhen) modifiers.set('skip', node);
}

function readOptions(options: Node, modifiers: Map<Modifier, Node>): void {
  if (options.type !== 'ObjectExpression') return;
  for (const property of options.properties) {
    const modifier = MODIFIERS.get(keyOf(property) ?? '');
    if (!modifier || property.type !== 'Property') continue;
    const truth = truthOf(property.value);
    if (modifier === 'skip') addSkip(modifiers, property, truth, true);
    else if (truth !== false) modifiers.set(modifier, property);
  }
}

/** Looks through a wrapper such as `fakeAsync(() => {})`. */
function bodyOf(callback: Node): FunctionNode | undefined {
  if (isFunction(callback)) return callback;
  return callback.type === 'CallExpression' ? (callback.arguments as Node[]).findLast(isFunction) : undefined;
}

/** The modifier that a call inside a block gives it: `t.skip()`, `t.todo()`, `this.skip()`, `skip()`, `pending()`. */
export function runtimeModifier(links: readonly Link[], block: BlockHead): Modifier | undefined {
  const [first, second, third] = links;
  if (!first || third || !(second ?? first).calls.length) return undefined;
  const parameters: Node[] = block.body?.params ?? [];
  // With `each`, the parameters are the row's values.
  const context = parameters[block.table ? 1 : 0];
  if (!second) {
    const isTaken = context?.type === 'ObjectPattern' && context.properties.some((item) => keyOf(item) === 'skip');
    return first.name === 'pending' || (first.name === 'skip' && isTaken) ? 'skip' : undefined;
  }
  const isContext =
    /^(?:this|test)$/.test(first.name) || (context?.type === 'Identifier' && context.name === first.name);
  if (!isContext || first.calls.length > 0 || !/^(?:skip|todo|fixme)$/.test(second.name)) return undefined;
  const condition = second.calls[0]?.[0];
  const truth = condition ? truthOf(condition) : true;
  if (truth === false) return undefined;
  return truth ? MODIFIERS.get(second.name) : 'conditional';
}
