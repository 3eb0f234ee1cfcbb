import type { CallExpression, Node } from 'oxc-parser';
import { chainOf, ifWithinLimits, isFunction, keyOf, stringOf, testModel, unwrap } from '../../../lib/internal.js';
import type { ParsedSource, Snapshot } from '../../../lib/step-api.js';
import { candidatePaths } from '../tests/modules.js';
import { dataAt, isData, isUnknown, unknownCode } from './data.js';

const MAX_IMPORT_DEPTH = 3;
const MAX_DEPTH = 40;
const PASS_THROUGH = /^(?:define(?:Config|Project|Workspace)|config|freeze|createJestConfig|fixupConfigRules)$/;

/** What a configuration file exports, as far as its text tells. */
export async function evaluateModule(snapshot: Snapshot, path: string, depth = 0): Promise<unknown> {
  const source = await ifWithinLimits(snapshot.parse(path));
  if (!source || source.errors.length > 0) return unknownCode(source?.text ?? path);
  const files = await snapshot.files();
  const imported = new Map<string, unknown>();
  for (const [, specifier = ''] of depth < MAX_IMPORT_DEPTH
    ? source.text.matchAll(/(?:from|require\()\s*['"](\.[^'"]*)['"]/g)
    : []) {
    const target = candidatePaths(path, specifier, []).find((candidate) => files.has(candidate));
    if (target && !target.endsWith('.json')) imported.set(specifier, await evaluateModule(snapshot, target, depth + 1));
  }
  return new Evaluator(source, imported).exported();
}

class Evaluator {
  /** One value for each node, so that an assignment to a variable's property is seen through the variable. */
  private readonly values = new Map<Node, unknown>();
  private result: unknown;

  constructor(
    private readonly source: ParsedSource,
    private readonly imported: ReadonlyMap<string, unknown>,
  ) {}

  exported(): unknown {
    const unread: string[] = [];
    const named: [string, unknown][] = [];
    for (const statement of this.source.program.body) {
      if (statement.type === 'ExportDefaultDeclaration') this.result = this.value(statement.declaration, 0);
      else if (statement.type === 'ExportNamedDeclaration') named.push(...this.declared(statement.declaration));
      else if (!statement.type.endsWith('Declaration') && !this.apply(statement)) unread.push(this.unknown(statement));
    }
    if (this.result === undefined && named.length > 0) return Object.fromEntries(named);
    if (Array.isArray(this.result)) return [...this.result, ...unread];
    if (!isData(this.result)) return this.result ?? unknownCode(this.source.text);
    return { ...this.result, ...Object.fromEntries(unread.map((code) => [code, true])) };
  }

  private declared(declaration: Node | null): [string, unknown][] {
    if (declaration?.type !== 'VariableDeclaration') return [];
    return declaration.declarations.flatMap(({ id, init }) =>
      init ? [[this.code(id).split(':')[0] ?? '', this.value(init, 0)] as [string, unknown]] : [],
    );
  }

  /** Carries out an assignment or a `push`; false for any other statement. */
  private apply(statement: Node): boolean {
    const node = statement.type === 'ExpressionStatement' ? statement.expression : statement;
    if (node.type === 'CallExpression' && node.callee.type === 'MemberExpression' && keyOf(node.callee) === 'push') {
      const list = this.value(node.callee.object, 0);
      return Array.isArray(list) && list.push(...this.items(node.arguments, 0)) >= 0;
    }
    if (node.type !== 'AssignmentExpression' || node.left.type !== 'MemberExpression') return node.type === 'Literal';
    const value = this.value(node.right, 0);
    if (this.code(node.left) === 'module.exports') {
      this.result = value;
      return true;
    }
    const [holder, key] = [this.value(node.left.object, 0), keyOf(node.left)];
    return isData(holder) && key !== undefined && Reflect.set(holder, key, structuredClone(value));
  }

  private value(written: Node, depth: number): unknown {
    const node = unwrap(written);
    if (!this.values.has(node))
      this.values.set(node, depth > MAX_DEPTH ? this.unknown(node) : this.compute(node, depth + 1));
    return this.values.get(node);
  }

  private compute(node: Node, depth: number): unknown {
    const text = stringOf(node);
    if (text !== undefined) return text;
    if (isFunction(node) && node.body) {
      const returns =
        node.body.type === 'BlockStatement'
          ? node.body.body.find((item) => item.type === 'ReturnStatement')
          : undefined;
      return this.value(returns?.argument ?? node.body, depth);
    }
    switch (node.type) {
      case 'Literal':
        return 'regex' in node ? node.regex.pattern : typeof node.value === 'bigint' ? Number(node.value) : node.value;
      case 'UnaryExpression':
        return node.operator === '-' && node.argument.type === 'Literal'
          ? -Number(node.argument.value)
          : this.unknown(node);
      case 'AwaitExpression':
        return this.value(node.argument, depth);
      case 'ArrayExpression':
        return this.items(node.elements, depth);
      case 'ObjectExpression':
        return Object.fromEntries(node.properties.flatMap((property) => this.entries(property, depth)));
      case 'Identifier':
        return this.variable(node, depth);
      case 'MemberExpression': {
        if (this.code(node) === 'module.exports') return this.result;
        const [holder, key] = [this.value(node.object, depth), keyOf(node)];
        if (key !== undefined && isUnknown(holder)) return `${holder}.${key}`;
        return (key === undefined ? undefined : dataAt(holder)[key]) ?? this.unknown(node);
      }
      case 'CallExpression':
        return this.call(node, depth);
      default:
        return this.unknown(node);
    }
  }

  private variable(node: Node & { name: string }, depth: number): unknown {
    const model = testModel(this.source);
    const declared = model.valueOf(node.name, node);
    const origin = model.imports.get(node.name);
    if (declared) return this.value(declared, depth);
    if (!origin) return node.name === 'undefined' ? undefined : this.unknown(node);
    const module = this.imported.get(origin.specifier);
    if (/^(?:\*|default)$/.test(origin.name)) return module ?? unknownCode(origin.specifier);
    return dataAt(module)[origin.name] ?? unknownCode(`${origin.specifier}.${origin.name}`);
  }

  private call(node: CallExpression, depth: number): unknown {
    const name = chainOf(node).links.at(-1)?.name ?? '';
    const values = this.items(node.arguments, depth);
    const [first, second] = values;
    if (name === 'require' && typeof first === 'string') return this.imported.get(first) ?? unknownCode(first);
    if (name === 'globalIgnores') return { ignores: first };
    if (name === 'mergeConfig') return merge(first, second);
    if (PASS_THROUGH.test(name)) return values.length === 1 ? first : values;
    // A preset that takes options and further entries: `preset({ rules })`.
    const entries = values.filter((value) => typeof value === 'object');
    return entries.length > 0 ? [unknownCode(this.code(node.callee)), ...entries] : this.unknown(node);
  }

  private items(nodes: readonly (Node | null)[], depth: number): unknown[] {
    return nodes.flatMap((node) =>
      !node ? [] : node.type === 'SpreadElement' ? this.value(node.argument, depth) : [this.value(node, depth)],
    );
  }

  private entries(property: Node, depth: number): [string, unknown][] {
    if (property.type === 'Property')
      return [[keyOf(property) ?? this.unknown(property.key), this.value(property.value, depth)]];
    const spread = property.type === 'SpreadElement' ? this.value(property.argument, depth) : undefined;
    return isData(spread) ? Object.entries(spread) : [[isUnknown(spread) ? spread : this.unknown(property), true]];
  }

  private unknown(node: Node): string {
    return unknownCode(this.code(node));
  }

  private code({ start, end }: Node): string {
    return this.source.text.slice(start, end);
  }
}

function merge(a: unknown, b: unknown): unknown {
  if (Array.isArray(a) && Array.isArray(b)) return [...a, ...b];
  if (isUnknown(a) && isData(b)) return { [a]: true, ...b };
  if (!isData(a) || !isData(b)) return b ?? a;
  return Object.fromEntries(Object.keys({ ...a, ...b }).map((key) => [key, merge(a[key], b[key])]));
}
