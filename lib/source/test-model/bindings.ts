import type { Node, Program } from 'oxc-parser';
import { walk } from '../walk.js';
import { chainOf, isFunction, keyOf, resultOf, stringOf, unwrap, type Link } from './call-chain.js';
import type { Origin } from './types.js';

interface Declaration {
  readonly scope: Node;
  /** Undefined for a parameter, or a variable with no initial value. */
  readonly value: Node | undefined;
  /** The property taken from `value` by destructuring. */
  readonly key?: string;
}

const TEST_MODULE = /^(?:node:test|test|bun:test|vitest|mocha|@jest\/globals|@playwright\/test|ava|tape?)$/;
const ASSERT_MODULE = /^(?:(?:node:)?assert(?:\/strict)?|power-assert|uvu\/assert)$/;
const LIBRARY = /^(?:chai|expect|should)$/;
const GLOBAL_OBJECT = /^(?:globalThis|global|window)$/;
const KNOWN_NAME = /^(?:[xf]?(?:test|it|describe)|suite|context|specify|expect|assert)$/;
const MAX_ALIASES = 8;

/** What the names of one file stand for. */
export class Bindings {
  readonly imports = new Map<string, Origin>();
  /** By name, then by the scope that declares it. */
  private readonly declarations = new Map<string, Map<Node, Declaration>>();
  private readonly outerScope = new Map<Node, Node>();
  /** In source order. */
  private readonly scopes: Node[] = [];

  constructor(program: Program) {
    const open: Node[] = [];
    walk(program, (node) => {
      while (open.length > 1 && (open.at(-1) as Node).end <= node.start) open.pop();
      const scope = open.at(-1) ?? program;
      if (node.type === 'ImportDeclaration') this.addImport(node);
      else if (node.type === 'VariableDeclarator') this.addVariable(node.id, node.init ?? undefined, scope);
      else if (node.type === 'FunctionDeclaration' && node.id) this.declare(node.id.name, { scope, value: node });
      if (isFunction(node)) for (const parameter of node.params) this.addVariable(parameter, undefined, node);
      if (node === program || node.type === 'BlockStatement' || isFunction(node)) {
        if (node !== program) this.outerScope.set(node, scope);
        open.push(node);
        this.scopes.push(node);
      }
    });
    for (const statement of program.body) this.addReplacedGlobal(statement, program);
  }

  valueOf(name: string, at: Node): Node | undefined {
    const declaration = this.find(name, at);
    return declaration?.key === undefined ? declaration?.value : undefined;
  }

  isDeclared(name: string, at: Node): boolean {
    return this.find(name, at) !== undefined;
  }

  /** The chains that an expression may stand for once aliases are replaced: several if a condition chooses. */
  expand(node: Node): Link[][] {
    return this.resolve(chainOf(node).links, 0);
  }

  private resolve(links: Link[], depth: number): Link[][] {
    const [first, ...rest] = links;
    if (!first || depth > MAX_ALIASES) return [links];
    const continueFrom = (value: Node, key?: string): Link[][] => {
      const start = chainOf(value).links;
      if (key !== undefined) start.push({ name: key, node: first.node, calls: [] });
      start.at(-1)?.calls.push(...first.calls);
      return this.resolve([...start, ...rest], depth + 1);
    };
    if (first.node.type === 'ConditionalExpression') {
      return [...continueFrom(first.node.consequent), ...continueFrom(first.node.alternate)].slice(0, MAX_ALIASES);
    }
    if (GLOBAL_OBJECT.test(first.name) && rest.length > 0) return [rest];
    const declaration = this.find(first.name, first.node);
    const required = first.name === 'require' ? stringOf(first.calls[0]?.[0]) : undefined;
    if (required !== undefined) {
      return [fromModule({ specifier: required, name: '*' }, { ...first, calls: first.calls.slice(1) }, rest)];
    }
    // `const expectTotal = (items) => expect(total(items))` leaves the matcher to its caller.
    const result = first.calls.length === 1 && rest.length > 0 ? resultOf(declaration?.value) : undefined;
    const opened = result ? chainOf(result).links : [];
    if (opened[0]?.name === 'expect') return [[...opened, ...rest]];
    if (declaration?.value && isAlias(declaration.value)) return continueFrom(declaration.value, declaration.key);
    const origin = declaration ? undefined : this.imports.get(first.name);
    return [origin ? fromModule(origin, first, rest) : links];
  }

  private find(name: string, at: Node): Declaration | undefined {
    const byScope = this.declarations.get(name);
    if (!byScope) return undefined;
    let low = 0;
    for (let high = this.scopes.length - 1; low < high;) {
      const middle = Math.ceil((low + high) / 2);
      if ((this.scopes[middle] as Node).start <= at.start) low = middle;
      else high = middle - 1;
    }
    for (let scope = this.scopes[low]; scope; scope = this.outerScope.get(scope)) {
      if (at.end <= scope.end && byScope.has(scope)) return byScope.get(scope);
    }
    return undefined;
  }

  private declare(name: string, declaration: Declaration): void {
    const byScope = this.declarations.get(name) ?? new Map<Node, Declaration>();
    this.declarations.set(name, byScope.set(declaration.scope, declaration));
  }

  /** `test = test.skip` or `globalThis.expect = () => {}`, at the top of the file. */
  private addReplacedGlobal(statement: Node, program: Program): void {
    if (statement.type !== 'ExpressionStatement' || statement.expression.type !== 'AssignmentExpression') return;
    const { left, right } = statement.expression;
    const path = chainOf(left).links.map(({ name }) => name);
    const [name = '', property] = GLOBAL_OBJECT.test(path[0] ?? '') ? path.slice(1) : path;
    const value = unwrap(right);
    const isReplacement = isFunction(value) || chainOf(value).links.at(-1)?.name !== name;
    if (property === undefined && KNOWN_NAME.test(name) && isReplacement) this.declare(name, { scope: program, value });
  }

  private addImport(node: Node & { type: 'ImportDeclaration' }): void {
    for (const item of node.specifiers) {
      const imported = item.type === 'ImportSpecifier' ? item.imported : undefined;
      const named = imported?.type === 'Identifier' ? imported.name : imported?.value;
      const name = named ?? (item.type === 'ImportDefaultSpecifier' ? 'default' : '*');
      this.imports.set(item.local.name, { specifier: node.source.value, name });
    }
  }

  private addVariable(pattern: Node, initial: Node | undefined, scope: Node): void {
    const value = initial && unwrap(initial);
    const module = value && moduleOf(value);
    const add = (target: Node, key?: string): void => {
      if (target.type !== 'Identifier') return;
      if (module) this.imports.set(target.name, { ...module, name: key ?? module.name });
      else this.declare(target.name, { scope, value, key });
    };
    if (pattern.type !== 'ObjectPattern') return add(pattern.type === 'AssignmentPattern' ? pattern.left : pattern);
    for (const property of pattern.properties) if (property.type === 'Property') add(property.value, keyOf(property));
  }
}

/** `require('x')`, `require('x').name` or `await import('x')`. */
function moduleOf(value: Node): Origin | undefined {
  const loaded = value.type === 'AwaitExpression' ? value.argument : value;
  const [first, second, third] = chainOf(loaded).links;
  const required = first?.name === 'require' && first.calls.length === 1 ? first.calls[0]?.[0] : undefined;
  const specifier = stringOf(loaded.type === 'ImportExpression' ? loaded.source : required);
  return specifier === undefined || third || second?.calls.length
    ? undefined
    : { specifier, name: second?.name ?? '*' };
}

/** Another name for a function, as opposed to a result: `it.skip`, `test.extend({})`, `ci ? it : it.skip`. */
function isAlias(value: Node): boolean {
  if (value.type === 'ConditionalExpression') return true;
  const { head, links } = chainOf(value);
  return !head && links.every(({ name, calls }) => calls.length === 0 || /^(?:extend|skipIf|runIf|each)$/.test(name));
}

/** Spells what a library exports as the global of the same meaning. */
function fromModule({ specifier, name }: Origin, first: Link, rest: Link[]): Link[] {
  const isWhole = name === '*' || name === 'default';
  const named = (text: string): Link[] => [{ ...first, name: text }, ...rest];
  if (ASSERT_MODULE.test(specifier)) {
    return isWhole ? named('assert') : [{ name: 'assert', node: first.node, calls: [] }, ...named(name)];
  }
  const isLibrary = TEST_MODULE.test(specifier) || LIBRARY.test(specifier);
  if (!isWhole) return isLibrary || KNOWN_NAME.test(name) ? named(name) : [first, ...rest];
  if (!isLibrary) return [first, ...rest];
  if (first.calls.length === 0 && KNOWN_NAME.test(rest[0]?.name ?? '')) return rest;
  return named(LIBRARY.test(specifier) ? specifier : 'test');
}
