import type { Node } from 'oxc-parser';
import { isFunction, keyOf, stringOf, testModel, unwrap } from '../../../lib/internal.js';
import { fileKind, type FindingInput, type ParsedSource, type StepContext } from '../../../lib/step-api.js';
import { BUILT_IN } from './catalogue.js';

interface Definition {
  node: Node;
  /** The name that it merely stands for. */
  aliasOf: string | undefined;
}

interface Shim {
  node: Node;
  name: string;
  message: string;
}

const SAYS_SHIM = /@deprecated|backwards?[- ]compat|for compat|old name|renamed|\bshim\b/i;

/** A shim is a name or a file that had real code, and now only forwards to one that the change introduces. */
export async function findCompatShims(context: StepContext): Promise<FindingInput[]> {
  const { changes } = context;
  const { severity, hint } = BUILT_IN['compat-shim'];
  const findings: FindingInput[] = [];
  for (const file of changes.matching().filter((path) => fileKind(path) === 'source')) {
    const isNew = changes.get(file)?.status === 'added';
    if (isNew && !SAYS_SHIM.test(await changes.read(file).catch(() => ''))) continue;
    // A file too large to parse is the syntax step's to report.
    const [after, before] = await Promise.all([changes.parse(file), changes.parseBase(file)]).catch(() => []);
    if (!after || (!before && !isNew)) continue;
    const target = before && forwardedTo(before) === undefined ? await movedTo(after, context) : undefined;
    const message = `This file now only forwards to ${target}, where its code has moved.`;
    const shims = target === undefined ? aliasesLeft(after, before) : [{ node: after.program, name: 'file', message }];
    for (const { node, name, message } of shims) {
      findings.push({
        rule: 'compat-shim',
        severity,
        hint,
        file,
        message,
        fingerprint: name,
        ...after.position(node.start),
      });
    }
  }
  return findings;
}

/** New aliases that took the place of real code, or whose comment says what they are for. */
function aliasesLeft(after: ParsedSource, before: ParsedSource | undefined): Shim[] {
  const old = before ? definitionsOf(before) : new Map<string, Definition>();
  const oldNames = new Set([...old.keys()].map((name) => name.split('.').at(-1)));
  for (const name of before ? testModel(before).imports.keys() : []) oldNames.add(name);
  return [...definitionsOf(after)].flatMap(([name, { node, aliasOf }]) => {
    if (aliasOf === undefined || old.get(name)?.aliasOf !== undefined) return [];
    const isRename = old.has(name) && !oldNames.has(aliasOf) && !(aliasOf in globalThis);
    if (!isRename && !SAYS_SHIM.test(commentAbove(node, after))) return [];
    return { node, name, message: `${name} was renamed to ${aliasOf}, and the old name is left as an alias.` };
  });
}

function commentAbove({ start }: Node, { comments, position }: ParsedSource): string {
  const { line } = position(start);
  return comments.findLast(({ end }) => end <= start && position(end).line >= line - 1)?.value ?? '';
}

async function movedTo(source: ParsedSource, { tree, changes }: StepContext): Promise<string | undefined> {
  // An index that re-exports is a package's front door.
  const specifier = /(?:^|\/)index\.\w+$/.test(source.path) ? undefined : forwardedTo(source);
  const target = specifier === undefined ? undefined : (await tree.imports()).resolve(specifier, source.path);
  return target !== undefined && changes.get(target)?.status === 'added' ? target : undefined;
}

/** The one module that a file re-exports, if it does nothing else. */
function forwardedTo({ program, text }: ParsedSource): string | undefined {
  const specifiers = program.body
    .filter((node) => !('directive' in node && node.directive) && !exportsOnlyNames(node))
    .map((node) =>
      node.type === 'ExportAllDeclaration' ||
      node.type === 'ExportNamedDeclaration' ||
      node.type === 'ImportDeclaration'
        ? stringOf(node.source)
        : /^module\.exports\s*=\s*require\(['"]([^'"]+)['"]\);?$/.exec(text.slice(node.start, node.end))?.[1],
    );
  const exportsAnything = program.body.some(({ type }) => type !== 'ImportDeclaration');
  return exportsAnything && new Set(specifiers).size === 1 ? specifiers[0] : undefined;
}

/** `export { a }` or `export default a`. */
function exportsOnlyNames(node: Node): boolean {
  if (node.type === 'ExportDefaultDeclaration') return node.declaration.type === 'Identifier';
  return node.type === 'ExportNamedDeclaration' && !node.declaration && !node.source;
}

/** Top-level names, exported names and methods, as `Class.method`. */
function definitionsOf({ program }: ParsedSource): Map<string, Definition> {
  const found = new Map<string, Definition>();
  const add = (name: Node | null, node: Node, value: Node | null, prefix = ''): void => {
    if (name?.type !== 'Identifier') return;
    const aliasOf = value ? aliasIn(value) : undefined;
    if (aliasOf !== name.name || !found.has(name.name)) {
      found.set(prefix + name.name, { node, aliasOf: aliasOf === name.name ? undefined : aliasOf });
    }
  };
  for (const statement of program.body) {
    const isExport = statement.type === 'ExportNamedDeclaration';
    for (const item of isExport ? statement.specifiers : []) add(item.exported, item, item.local);
    const node = (isExport && statement.declaration) || statement;
    if (node.type === 'VariableDeclaration') for (const item of node.declarations) add(item.id, item, item.init);
    else if (node.type === 'TSTypeAliasDeclaration') add(node.id, node, node.typeAnnotation);
    else if (node.type === 'FunctionDeclaration' || node.type === 'TSInterfaceDeclaration') add(node.id, node, node);
    else if (node.type === 'ClassDeclaration') {
      add(node.id, node, node.body.body.length === 0 ? node.superClass : null);
      for (const item of node.body.body) {
        if (item.type === 'MethodDefinition') add(item.key, item, item.value, `${node.id?.name}.`);
      }
    } else if (node.type === 'ExpressionStatement' && node.expression.type === 'AssignmentExpression') {
      const { left, right } = node.expression;
      if (left.type === 'MemberExpression') add(left.property, node, right);
      for (const item of right.type === 'ObjectExpression' ? right.properties : []) {
        if (item.type === 'Property') add(item.key, item, item.value);
      }
    }
  }
  return found;
}

/** The name that a value is, or that a function calls with just its own parameters. */
function aliasIn(written: Node): string | undefined {
  const value = written.type === 'TSTypeReference' ? written.typeName : unwrap(written);
  if (value.type === 'Identifier') return value.name === 'undefined' ? undefined : value.name;
  if (!isFunction(value) || !value.body) return undefined;
  const [only, other] = value.body.type === 'BlockStatement' ? value.body.body : [value.body];
  const call =
    only?.type === 'ReturnStatement' ? only.argument : only?.type === 'ExpressionStatement' ? only.expression : only;
  if (other || call?.type !== 'CallExpression') return undefined;
  if (call.arguments.map(plainName).join() !== (value.params as Node[]).map(plainName).join()) return undefined;
  const { callee } = call;
  if (callee.type === 'Identifier') return callee.name;
  return callee.type === 'MemberExpression' && callee.object.type === 'ThisExpression' ? keyOf(callee) : undefined;
}

function plainName(node: Node): string {
  const inner = node.type === 'RestElement' || node.type === 'SpreadElement' ? node.argument : node;
  return inner.type === 'Identifier' ? inner.name : inner.type;
}
