import type { Node } from 'oxc-parser';
import { isFunction, keyOf, unwrap } from '../../../lib/internal.js';
import { evaluate, resolve, type Value } from './values.js';

/** Code reduced to what it says: no layout, quotes, comments or types, and with known names replaced by their values. */
export interface Print {
  readonly text: string;
  /** The strings, numbers and other literals in it. */
  readonly data: readonly string[];
  /** What it takes from outside the test: imports, globals, properties. */
  readonly names: readonly string[];
}

const MAX_NODES = 3000;
const MAX_DEPTH = 60;
const BRACKETS: Partial<Record<Node['type'], string>> = { ArrayExpression: '[]', ObjectExpression: '{}' };

export function print(values: readonly Value[]): Print {
  const tokens: string[] = [];
  const data: string[] = [];
  const names: string[] = [];
  let visits = 0;
  const add = (token: string, list?: string[]): void => {
    tokens.push(token);
    list?.push(token);
  };
  const visit = (written: Value, depth: number): void => {
    if (++visits > MAX_NODES || depth > MAX_DEPTH) return;
    const resolved = evaluate(written);
    // A function is known by its name: its body is compared where it asserts.
    const value =
      isFunction(resolved.node) && !isFunction(unwrap(written.node)) && written.env.size === 0 ? written : resolved;
    const { node } = value;
    const child = (inner: Node): void => visit({ ...value, node: inner }, depth + 1);
    const key = keyOf(node);
    if (node.type === 'Identifier') {
      const imported = value.module.model.imports.get(node.name)?.name;
      add(
        imported && !/^(?:\*|default)$/.test(imported) ? imported : node.name,
        node.name === 'undefined' ? data : names,
      );
    } else if (node.type === 'Literal')
      add(typeof node.value === 'string' ? `"${node.value}"` : String(node.value), data);
    else if (node.type === 'TemplateElement') add(`"${node.value.cooked}"`, data);
    else if (node.type === 'JSXIdentifier') add(node.name, names);
    else if (node.type === 'JSXText') add(node.value.trim());
    else if (node.type === 'MemberExpression') {
      // `library.parse` is the `parse` that could have been imported by name.
      const namespace = key === undefined ? undefined : namespaceOf(node.object, value);
      if (namespace) names.push(namespace);
      else {
        child(node.object);
        add('.');
      }
      if (key === undefined) child(node.property);
      else add(key, names);
    } else if (node.type === 'Property' && key !== undefined) {
      add(key, names);
      child(node.value);
    } else if (node.type === 'CallExpression' || node.type === 'NewExpression') {
      child(node.callee);
      add('(');
      node.arguments.forEach(child);
      add(')');
    } else if (node.type === 'SpreadElement') {
      const list = resolve({ ...value, node: node.argument });
      if (list.node.type !== 'ArrayExpression') visit(list, depth + 1);
      else for (const item of childrenOf(list.node)) visit({ ...list, node: item }, depth + 1);
    } else if (!node.type.startsWith('TS')) {
      const [opening = 'operator' in node ? node.operator : '', closing] = BRACKETS[node.type] ?? [];
      if (opening) add(opening);
      (node.type === 'ObjectExpression' ? byKey(node.properties) : childrenOf(node)).forEach(child);
      if (closing) add(closing);
    }
  };
  for (const value of values) visit(value, 0);
  return { text: tokens.join(' '), data, names };
}

function namespaceOf(object: Node, { module }: Value): string | undefined {
  if (object.type !== 'Identifier' || module.model.valueOf(object.name, object)) return undefined;
  const origin = module.model.imports.get(object.name);
  return origin?.name === '*' && origin.specifier.startsWith('.') ? object.name : undefined;
}

/** The order of keys means nothing, unless a spread may override some. */
function byKey(properties: readonly Node[]): readonly Node[] {
  if (properties.some((property) => keyOf(property) === undefined)) return properties;
  return properties.toSorted((a, b) => (String(keyOf(a)) < String(keyOf(b)) ? -1 : 1));
}

function childrenOf(node: Node): Node[] {
  const values: unknown[] = Object.values(node).flat();
  return values.filter((value): value is Node => typeof value === 'object' && value !== null && 'type' in value);
}
