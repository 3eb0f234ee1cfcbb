import type { Node } from 'oxc-parser';
import { remember } from '../../basics/memo.js';
import type { ParsedSource } from '../types.js';
import { walk } from '../walk.js';
import { Bindings } from './bindings.js';
import { chainOf, endsChain, isFunction, unwrap } from './call-chain.js';
import { readAssertions } from './read-assertion.js';
import { readBlock, readWrappedTest, runtimeModifier, type BlockHead } from './read-block.js';
import type { Assertion, Block, Modifier, TestModel } from './types.js';

export { chainOf, isFunction, keyOf, resultOf, stringOf, unwrap } from './call-chain.js';
export { truthOf } from './constant.js';
export type { Assertion, Block, FunctionNode, Modifier, Origin, TestModel } from './types.js';

type OpenBlock = BlockHead & Block & { children: Block[]; assertions: Assertion[] };

const BRANCH = /^(?:IfStatement|ConditionalExpression|LogicalExpression|SwitchCase|CatchClause)$/;
/** Mocha's settings, chained after the declaration: `it(...).timeout(500)`. */
const SETTING = /^(?:timeout|retries|slow)$/;

const models = new WeakMap<ParsedSource, TestModel>();

/** The tests, suites and assertions of a file, in the styles of jest, vitest, mocha and node:test. */
export function testModel(source: ParsedSource): TestModel {
  return remember(models, source, () => buildModel(source));
}

/** Whether a block, or a suite around it, has a modifier. */
export function hasModifier(block: Block, modifier: Modifier): boolean {
  for (let at: Block | undefined = block; at; at = at.parent) if (at.modifiers.has(modifier)) return true;
  return false;
}

function buildModel({ program, text }: ParsedSource): TestModel {
  const bindings = new Bindings(program);
  const blocks = new Map<Node, OpenBlock>();
  const assertionsAt = new Map<Node, Assertion[]>();
  const open: OpenBlock[] = [];

  walk(program, (node, ancestors) => {
    if (node.type !== 'CallExpression' && node.type !== 'MemberExpression') return;
    const above = ancestors.at(-1);
    const hasSetting = above?.type === 'MemberExpression' && SETTING.test(text.slice(above.property.start, above.end));
    if (!hasSetting && !endsChain(node, ancestors)) return;
    while (open.length > 0 && (open.at(-1) as Block).node.end <= node.start) open.pop();
    const parent = open.at(-1);
    const contexts = open.flatMap(contextName);
    const mayDeclare = above?.type === 'ExpressionStatement' && (parent?.kind ?? 'suite') === 'suite';
    const head =
      node.type === 'CallExpression'
        ? (readBlock(node, text, bindings, contexts) ?? (mayDeclare ? readWrappedTest(node, text) : undefined))
        : undefined;
    if (head) {
      const block: OpenBlock = { ...head, parent, children: [], assertions: [], ancestors: [...ancestors] };
      parent?.children.push(block);
      blocks.set(node, block);
      open.push(block);
      return;
    }
    if (hasSetting) return;
    if (parent) addRuntimeModifier(parent, node, ancestors);
    // A bare member access asserts something only as a statement, as in chai's `expect(x).to.be.true`.
    if (node.type === 'MemberExpression' && !/Statement$|^Arrow|^Await|^Chain/.test(above?.type ?? '')) return;
    const found = readAssertions(node, bindings, contexts);
    if (found.length > 0)
      assertionsAt.set(
        node,
        found.map((parts) => ({ ...parts, node, ancestors: [...ancestors] })),
      );
  });

  const contents = new Map<Node, { uses: Set<Node>; assertions: Assertion[] }>();
  const contentOf = (root: Node): { uses: Set<Node>; assertions: Assertion[] } => {
    const known = contents.get(root);
    if (known) return known;
    const content = { uses: new Set<Node>(), assertions: [] as Assertion[] };
    contents.set(root, content);
    walk(root, (node, ancestors) => {
      if (blocks.has(node)) return false;
      content.assertions.push(...(assertionsAt.get(node) ?? []));
      if (node.type !== 'Identifier' || isPropertyName(node, ancestors.at(-1))) return true;
      const value = bindings.valueOf(node.name, node);
      const isOutside = value && (value.start < root.start || value.end > root.end);
      if (isOutside && holdsFunctions(value)) content.uses.add(value);
      return true;
    });
    return content;
  };
  const reach = (node: Node): Node[] => {
    const reached = new Set([node]);
    for (const part of reached) for (const used of contentOf(part).uses) reached.add(used);
    return [...reached];
  };
  const assertionsIn = (node: Node): Assertion[] => [
    ...new Set(reach(node).flatMap((part) => contentOf(part).assertions)),
  ];

  const all = [...blocks.values()];
  for (const block of all) if (block.callback) block.assertions = assertionsIn(block.callback);
  return {
    tests: all.filter(({ kind }) => kind === 'test'),
    suites: all.filter(({ kind }) => kind === 'suite'),
    hooks: all.filter(({ kind }) => kind === 'hook'),
    assertions: [...assertionsAt.values()].flat(),
    imports: bindings.imports,
    valueOf: (name, at) => bindings.valueOf(name, at),
    reach,
    assertionsIn,
  };
}

function contextName({ kind, body, table }: Block): string[] {
  const parameter = kind === 'test' ? body?.params[table ? 1 : 0] : undefined;
  return parameter?.type === 'Identifier' ? [parameter.name] : [];
}

function addRuntimeModifier(block: OpenBlock, node: Node, ancestors: readonly Node[]): void {
  const modifier = runtimeModifier(chainOf(node).links, block);
  if (!modifier) return;
  const isConditional = ancestors.slice(block.ancestors.length).some(({ type }) => BRANCH.test(type));
  // Mocha's `this.skip()` in a hook skips the hook's suite.
  const target = (block.kind === 'hook' && (block.parent as OpenBlock | undefined)) || block;
  target.modifiers.set(isConditional ? 'conditional' : modifier, node);
}

/** True for the `b` of `a.b` and of `{ b: 1 }`, which name no variable. */
export function isPropertyName(node: Node, parent: Node | undefined): boolean {
  if (parent?.type === 'MemberExpression') return !parent.computed && parent.property === node;
  return parent?.type === 'Property' && !parent.computed && !parent.shorthand && parent.key === node;
}

/** A function, an object with methods, or a wrapped function such as `vi.defineHelper(() => {})`. */
function holdsFunctions(value: Node): boolean {
  if (value.type === 'CallExpression') return value.arguments.some((argument) => isFunction(argument));
  if (value.type !== 'ObjectExpression') return isFunction(value);
  return value.properties.some((property) => property.type === 'Property' && isFunction(unwrap(property.value)));
}
