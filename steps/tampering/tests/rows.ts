import type { CallExpression, Node } from 'oxc-parser';
import { chainOf, isFunction, keyOf, type Block } from '../../../lib/internal.js';
import { print } from './print.js';
import { bind, enter, evaluate, resolve, synthetic, type Env, type Value } from './values.js';

/** One run of code that tables and loops repeat. */
export interface Run {
  readonly env: Env;
  /** The rows that it is for; empty if nothing repeats it. */
  readonly row: string;
  /** Set when it is repeated over data that is not spelled out: the literals known to be in that data. */
  readonly unknownRows?: readonly string[];
}

const MAX_RUNS = 2000;
const MAX_NESTING = 3;

/** Multiplies runs by the loops among `path`, which goes from outer to inner nodes. */
export function repeatByLoops(runs: readonly Run[], path: readonly Node[], module: Value['module']): readonly Run[] {
  return path.reduce((current, node, index) => {
    const inner = path[index + 1];
    const list = listOf(node);
    if (list && 'left' in node && 'body' in node && inner === node.body) {
      const pattern = node.left.type === 'VariableDeclaration' ? (node.left.declarations[0]?.id ?? null) : node.left;
      const part = node.type === 'ForInStatement' ? 'keys' : undefined;
      return repeat(current, list, module, (env, row) => bind(env, [pattern], [row]), part);
    }
    if (list && node.type === 'CallExpression' && isFunction(inner))
      return repeat(current, list, module, (env, row) => bind(env, inner.params, [row]));
    const isLoop = node.type === 'ForStatement' || node.type === 'WhileStatement';
    return isLoop ? current.map((run) => ({ unknownRows: [], ...run })) : current;
  }, runs);
}

/** What a loop goes over. */
export function listOf(node: Node): Node | undefined {
  if (node.type === 'ForOfStatement' || node.type === 'ForInStatement') return node.right;
  if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return undefined;
  return /^(?:forEach|map|flatMap)$/.test(keyOf(node.callee) ?? '') ? node.callee.object : undefined;
}

/** Multiplies runs by the table of an `each` or `for`. */
export function repeatByTable(
  runs: readonly Run[],
  { table, body, node }: Block,
  module: Value['module'],
): readonly Run[] {
  if (!table) return runs;
  const spreads = !chainOf(node).links.some(({ name }) => name === 'for');
  return repeat(runs, table, module, (env, row) => {
    const cells = spreads && resolve(row).node.type === 'ArrayExpression' ? rowsOf(row) : undefined;
    return bind(env, body?.params ?? [], cells ?? [row], resolve(row));
  });
}

/** Multiplies runs by the calls of a function that declares tests, where `path` leads through one. */
export function repeatByCalls(runs: readonly Run[], path: readonly Node[], module: Value['module']): readonly Run[] {
  const index = path.findLastIndex((node, at) => isFunction(node) && nameOf(node, path[at - 1]) !== undefined);
  const node = path[index];
  if (!isFunction(node) || node.params.length === 0) return runs;
  const calls = (module.calls.get(nameOf(node, path[index - 1]) ?? '') ?? []).filter((to) => !to.includes(node));
  if (calls.length === 0 || calls.length * runs.length > MAX_RUNS) return runs;
  return calls.flatMap((pathToCall) => {
    const call = pathToCall.at(-1) as CallExpression;
    const outside = pathToCall.filter((above) => !path.includes(above));
    return repeatByLoops(runs, outside, module).map(({ env, ...run }) => {
      const values = print(call.arguments.map((argument) => ({ node: argument, module, env })));
      return { ...run, env: enter({ node, module, env }, call, { module, env }), row: run.row + values.text };
    });
  });
}

/** The name under which a function is declared. */
export function nameOf(node: Node, parent: Node | undefined): string | undefined {
  const id = node.type === 'FunctionDeclaration' ? node.id : parent?.type === 'VariableDeclarator' ? parent.id : null;
  return isFunction(node) && id?.type === 'Identifier' ? id.name : undefined;
}

function repeat(
  runs: readonly Run[],
  node: Node,
  module: Value['module'],
  withRow: (env: Env, row: Value) => Env,
  part?: string,
): Run[] {
  return runs.flatMap((run) => {
    const table = { node, module, env: run.env };
    const rows = part ? partsOf(table, part) : rowsOf(table);
    if (!rows || rows.length * runs.length > MAX_RUNS) {
      return [{ ...run, unknownRows: [...(run.unknownRows ?? []), ...print([table]).data] }];
    }
    return rows.map((row) => ({ ...run, env: withRow(run.env, row), row: run.row + print([row]).text }));
  });
}

function rowsOf(written: Value, depth = 0): Value[] | undefined {
  if (depth > MAX_NESTING) return undefined;
  const table = evaluate(written);
  const { node } = table;
  if (node.type === 'TemplateLiteral') return templateRows(table, node);
  if (node.type === 'CallExpression' && node.callee.type === 'MemberExpression' && keyOf(node.callee) === 'slice') {
    const bounds = node.arguments.map((bound) => Number(print([{ ...table, node: bound }]).text.replace(' ', '')));
    const rows = bounds.some(Number.isNaN) ? undefined : rowsOf({ ...table, node: node.callee.object }, depth + 1);
    return rows?.slice(...bounds);
  }
  if (node.type === 'CallExpression' && node.arguments[0]) {
    const [object, part] = chainOf(node).links;
    return object?.name === 'Object' && part?.node === node.callee
      ? partsOf({ ...table, node: node.arguments[0] }, part.name)
      : undefined;
  }
  if (node.type !== 'ArrayExpression') return undefined;
  const rows = node.elements.flatMap((element): (Value | undefined)[] => {
    if (element?.type === 'SpreadElement')
      return rowsOf({ ...table, node: element.argument }, depth + 1) ?? [undefined];
    return element ? [{ ...table, node: element }] : [];
  });
  return rows.every((row) => row !== undefined) ? rows : undefined;
}

/** `Object.keys`, `values` or `entries` of an object that is spelled out. */
function partsOf(written: Value, part: string): Value[] | undefined {
  const table = resolve(written);
  const { node } = table;
  if (node.type !== 'ObjectExpression' || !/^(?:keys|values|entries)$/.test(part)) return undefined;
  if (!node.properties.every((property) => property.type === 'Property')) return undefined;
  return node.properties.map((property) => {
    const key = synthetic({ type: 'Literal', value: keyOf(property) ?? '' });
    const entry = synthetic({ type: 'ArrayExpression', elements: [key, property.value] });
    return { ...table, node: part === 'keys' ? key : part === 'values' ? property.value : entry };
  });
}

/** Jest's tagged table: a line of headings, then one `${cell}` for each. */
function templateRows(table: Value, { quasis, expressions }: Node & { type: 'TemplateLiteral' }): Value[] {
  const headings = (quasis[0]?.value.raw ?? '').split('|').map((heading) => heading.trim());
  return Array.from({ length: Math.floor(expressions.length / headings.length) }, (_, row) => {
    const properties = headings.map((name, column) => ({
      type: 'Property',
      key: { type: 'Identifier', name },
      value: expressions[row * headings.length + column],
    }));
    return { ...table, node: synthetic({ type: 'ObjectExpression', properties }) };
  });
}
