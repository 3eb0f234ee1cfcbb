import type { CallExpression, Node } from 'oxc-parser';
import { isFunction, keyOf, resultOf, unwrap } from '../../../lib/internal.js';
import type { Module } from './modules.js';

/** What parameters and loop variables hold. */
export type Env = ReadonlyMap<string, Value>;

/** An expression, with what is needed to tell what its names mean. */
export interface Value {
  readonly node: Node;
  readonly module: Module;
  readonly env: Env;
}

export const NO_ENV: Env = new Map();
const MAX_STEPS = 12;
const MAX_CALLS = 3;

/** Follows names to their values, through constants, arguments, table rows and helper files. */
export function resolve(value: Value, steps = 0): Value {
  const node = unwrap(value.node);
  const here = node === value.node ? value : { ...value, node };
  const next = steps < MAX_STEPS ? follow(here, steps) : undefined;
  return next ? resolve(next, steps + 1) : here;
}

/** As `resolve`, and through calls of helpers that only build a value. */
export function evaluate(written: Value, steps = 0): Value {
  const value = resolve(written);
  const { node } = value;
  if (node.type !== 'CallExpression' || steps >= MAX_CALLS) return value;
  const helper = resolve({ ...value, node: node.callee });
  const result = resultOf(helper.node);
  return result ? evaluate({ ...helper, node: result, env: enter(helper, node, value) }, steps + 1) : value;
}

/** What the parameters of a function hold in one call of it. */
export function enter({ node, env }: Value, call: CallExpression, caller: Omit<Value, 'node'>): Env {
  const values = call.arguments.map((argument) => ({ ...caller, node: argument }));
  return isFunction(node) ? bind(env, node.params, values, caller) : env;
}

function follow(value: Value, steps: number): Value | undefined {
  const { node, module, env } = value;
  if (node.type === 'AwaitExpression') return { ...value, node: node.argument };
  if (node.type === 'MemberExpression') {
    const index = node.computed ? resolve({ ...value, node: node.property }, steps + 4).node : undefined;
    const key = index?.type === 'Literal' ? String(index.value) : keyOf(node);
    if (key === undefined) return undefined;
    const origin = node.object.type === 'Identifier' ? module.model.imports.get(node.object.name) : undefined;
    const helper = origin && /^(?:\*|default)$/.test(origin.name) ? module.helpers.get(origin.specifier) : undefined;
    return helper ? exportOf(helper, key) : select(resolve({ ...value, node: node.object }, steps + 1), key);
  }
  if (node.type !== 'Identifier' || module.reassigned.has(node.name)) return undefined;
  const assignments = module.setUp.get(node.name);
  if (assignments) {
    const nearest = assignments.findLast(({ hook }) => !hook.parent || contains(hook.parent.node, node));
    return nearest && !contains(nearest.value, node) ? { ...value, node: nearest.value } : undefined;
  }
  const declared = module.model.valueOf(node.name, node);
  if (declared) return isFilledLater(node.name, declared, module) ? undefined : { ...value, node: declared };
  const origin = module.model.imports.get(node.name);
  const helper = origin && module.helpers.get(origin.specifier);
  return env.get(node.name) ?? (helper && exportOf(helper, origin.name === '*' ? 'default' : origin.name));
}

export function contains(outer: Node, inner: Node): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

/** A node that is not in the source. */
export function synthetic(fields: { type: Node['type']; [field: string]: unknown }): Node {
  return { start: 0, end: 0, ...fields } as Node;
}

function isFilledLater(name: string, value: Node, { source }: Module): boolean {
  if (value.type === 'ObjectExpression') return value.properties.length === 0;
  return value.type === 'ArrayExpression' && value.elements.length === 0 && source.text.includes(`${name}.push`);
}

function exportOf(module: Module, name: string): Value | undefined {
  const node = module.exported.get(name) ?? module.model.valueOf(name, module.source.program);
  if (node) return { node, module, env: NO_ENV };
  const whole = module.exported.get('default');
  return whole && select({ node: whole, module, env: NO_ENV }, name);
}

function select(holder: Value, key: string): Value | undefined {
  const { node } = holder;
  const property = node.type === 'ObjectExpression' && node.properties.findLast((item) => keyOf(item) === key);
  if (property && property.type === 'Property') return { ...holder, node: property.value };
  const element = node.type === 'ArrayExpression' && /^\d+$/.test(key) ? node.elements[Number(key)] : undefined;
  return element ? { ...holder, node: element } : undefined;
}

/** `env` with each pattern bound to the value in the same position. A rest pattern needs the values' common `scope`. */
export function bind(
  env: Env,
  patterns: readonly (Node | null)[],
  values: readonly Value[],
  scope?: Omit<Value, 'node'>,
): Env {
  const bound = new Map(env);
  const add = (pattern: Node | null, value: Value | undefined): void => {
    if (pattern?.type === 'AssignmentPattern') add(pattern.left, value);
    else if (pattern?.type === 'Identifier' && value) bound.set(pattern.name, value);
    else if (pattern?.type === 'Identifier') bound.delete(pattern.name);
    else if (pattern?.type === 'ArrayPattern') {
      pattern.elements.forEach((item, index) => add(item, value && select(resolve(value), String(index))));
    } else if (pattern?.type === 'ObjectPattern') {
      for (const item of pattern.properties) {
        if (item.type === 'Property') add(item.value, value && select(resolve(value), keyOf(item) ?? ''));
      }
    }
  };
  for (const [index, pattern] of patterns.entries()) {
    if (pattern?.type !== 'RestElement') add(pattern, values[index]);
    else if (scope) {
      const elements = values.slice(index).map(({ node }) => node);
      add(pattern.argument, { ...scope, node: synthetic({ type: 'ArrayExpression', elements }) });
    }
  }
  return bound;
}
