import type { MemberExpression, Node } from 'oxc-parser';
import { isFunction, keyOf, unwrap } from '../../../lib/internal.js';
import { walk } from '../../../lib/step-api.js';
import { declarationsAround, declarationsOf, type ClassInfo, type Declarations, type Member } from './class-index.js';
import { parseImport } from './follow-import.js';
import { calledName, type TestFile } from './test-file.js';

/** Calls of a dependency-injection container that return an instance of the class given. */
const CONTAINER_CALL = /^(?:get|resolve|inject|create|createInstance)$/;
const FACTORY_METHOD = /^(?:create|of|from|getInstance|build|make)/;
const MAX_STEPS = 50;
const MAX_MEMBERS_DEEP = 4;

/** An expression or a type, and the file whose names it uses. */
type Clue = [node: Node, home: Declarations | undefined];

/** Tells the class of a value without a type checker, from `new`, type annotations, factories and containers. */
export class ClassFinder {
  private constructor(
    private readonly file: TestFile,
    private readonly files: readonly Declarations[],
    /** Classes under the names that the test imports them by. */
    private readonly imported: ReadonlyMap<string, ClassInfo>,
    /** The files whose default export the test imports, by its name for it. */
    private readonly defaults: ReadonlyMap<string, Declarations>,
  ) {}

  static async open(file: TestFile): Promise<ClassFinder> {
    const { snapshot, source, model } = file;
    const imported = new Map<string, ClassInfo>();
    const defaults = new Map<string, Declarations>();
    for (const [local, { specifier, name }] of model.imports) {
      const module = await parseImport(snapshot, source.path, specifier);
      const info = module && declarationsOf(module).classes.get(name);
      if (info) imported.set(local, info);
      else if (module && name === 'default') defaults.set(local, declarationsOf(module));
    }
    return new ClassFinder(file, await declarationsAround(snapshot, source), imported, defaults);
  }

  /** The class that hides this member of the value, if one does. */
  hider(value: Node, name: string): string | undefined {
    const found = this.memberOf(this.shapeOf([value, this.files[0]], 0).info, name);
    return found?.member.isHidden ? found.owner.name : undefined;
  }

  private memberOf(start: ClassInfo | undefined, name: string): { owner: ClassInfo; member: Member } | undefined {
    const seen = new Set<ClassInfo>();
    for (let owner = start; owner && !seen.has(owner); owner = this.named(owner.parent)) {
      const member = owner.members.get(name);
      if (member) return { owner, member };
      seen.add(owner);
    }
    return undefined;
  }

  /** The class of a value, or else the object or array literal that it is. */
  private shapeOf(start: Clue, depth: number): { info?: ClassInfo; literal?: Clue } {
    const pending = new Map([start]);
    let literal: Clue | undefined;
    for (const [written, home] of pending) {
      const node = unwrap(written);
      const info = this.named(node.type === 'Identifier' ? node.name : undefined);
      if (info || pending.size > MAX_STEPS) return { info };
      if (node.type === 'ObjectExpression' || node.type === 'ArrayExpression') literal ??= [node, home];
      const next =
        node.type === 'Identifier' ? this.valuesOf(node, home) : leadsFrom(node).map((lead): Clue => [lead, home]);
      if (node.type === 'MemberExpression' && depth < MAX_MEMBERS_DEEP)
        next.push(...this.heldIn(node, home, depth + 1));
      for (const [clue, owner] of next) pending.set(clue, owner);
    }
    return { literal };
  }

  private valuesOf(node: Node & { type: 'Identifier' }, home: Declarations | undefined): Clue[] {
    const isInTest = home === this.files[0];
    const exporter = isInTest ? this.defaults.get(node.name) : undefined;
    if (exporter) return (exporter.clues.get('default') ?? []).map((clue) => [clue, exporter]);
    const scoped = isInTest ? this.file.model.valueOf(node.name, node) : undefined;
    const owner = [home, ...this.files].find((file) => file?.clues.has(node.name));
    const clues = owner?.clues.get(node.name) ?? [];
    return (scoped && scoped.type !== 'Literal' ? cluesOf(scoped, clues) : clues).map((clue) => [clue, owner]);
  }

  /** What a field, a method, a property or an element gives. */
  private heldIn(node: MemberExpression, home: Declarations | undefined, depth: number): Clue[] {
    const { info, literal: [literal, literalHome] = [] } = this.shapeOf([node.object, home], depth);
    const key = keyOf(node);
    if (literal?.type === 'ArrayExpression')
      return node.computed && literal.elements[0] ? [[literal.elements[0], literalHome]] : [];
    if (literal?.type === 'ObjectExpression') {
      const property = literal.properties.find((candidate) => key !== undefined && keyOf(candidate) === key);
      return property?.type === 'Property' ? [[property.value, literalHome]] : [];
    }
    const { owner, member: { clue } = {} } = this.memberOf(info, key ?? '') ?? {};
    if (!owner || !clue) return [];
    const ownerHome = this.files.find(({ classes }) => classes.get(owner.name) === owner);
    return returnsThis(clue) ? [[node.object, home]] : [[clue, ownerHome]];
  }

  private named(name: string | undefined): ClassInfo | undefined {
    if (name === undefined || name === 'default') return undefined;
    return this.imported.get(name) ?? this.files.find(({ classes }) => classes.has(name))?.classes.get(name);
  }
}

/** Two tests may each have a variable of one name. Only the initial value in scope counts, with its own type. */
function cluesOf(initial: Node, clues: readonly Node[]): Node[] {
  const next = clues[clues.findIndex((clue) => unwrap(clue) === initial) + 1];
  return next?.type === 'TSTypeAnnotation' && next.end <= initial.start ? [initial, next] : [initial];
}

/** The parts of an expression or a type that say what class it has. */
function leadsFrom(node: Node): Node[] {
  if (isFunction(node)) return node.returnType ? [node.returnType] : returnedBy(node.body);
  switch (node.type) {
    case 'NewExpression':
      return [node.callee.type === 'MemberExpression' ? node.callee.property : node.callee];
    case 'AwaitExpression':
      return [node.argument];
    case 'MemberExpression':
      return /^(?:prototype|instance)$/.test(keyOf(node) ?? '') ? [node.object] : [];
    case 'CallExpression': {
      const given = CONTAINER_CALL.test(calledName(node)) ? node.arguments.slice(0, 1).filter(looksLikeClass) : [];
      const object = node.callee.type === 'MemberExpression' ? node.callee.object : undefined;
      const isFactory = object && looksLikeClass(object) && FACTORY_METHOD.test(calledName(node));
      return [...given, isFactory ? object : node.callee];
    }
    case 'TSTypeAnnotation':
      return [node.typeAnnotation];
    case 'TSUnionType':
      return node.types;
    case 'TSTypeReference': {
      const isPromise = node.typeName.type === 'Identifier' && node.typeName.name === 'Promise';
      return isPromise ? (node.typeArguments?.params ?? []) : [node.typeName];
    }
    default:
      return [];
  }
}

function returnsThis(method: Node): boolean {
  if (!isFunction(method)) return false;
  return method.returnType
    ? method.returnType.typeAnnotation.type === 'TSThisType'
    : returnedBy(method.body).some(({ type }) => type === 'ThisExpression');
}

function looksLikeClass(node: Node): boolean {
  return node.type === 'Identifier' && /^[A-Z]/.test(node.name);
}

function returnedBy(body: Node | null): Node[] {
  if (body?.type !== 'BlockStatement') return body ? [body] : [];
  const values: Node[] = [];
  walk(body, (node) => {
    if (node.type === 'ReturnStatement' && node.argument) values.push(node.argument);
    return !isFunction(node);
  });
  return values;
}
