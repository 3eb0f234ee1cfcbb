import type { Node } from 'oxc-parser';
import { append } from '../../../../lib/internal.js';
import { walk, type ParsedSource } from '../../../../lib/step-api.js';
import type { Span } from '../../types.js';
import { isComponent } from '../component-script.js';
import { SpanIndex } from '../span-index.js';
import { bare, bindingOf, holds, isCall, isPropertyName, isText, keyOf, namesInChain } from '../syntax.js';
import { compiledIn, importsOf } from './compiled.js';
import { conventionsIn } from './conventions.js';
import { markCourtesies } from './courtesies.js';
import { loggingIn } from './logging.js';
import { Marks, type Use } from './marks.js';
import { markPresentation } from './presentation.js';
import { Wiring } from './wiring.js';
import { isCopy, wordingIn } from './wording.js';

/** Code that nobody should write a test for: logging, wording, presentation, wiring, what a compiler reads, and tests. */
export class AridCode {
  /** Conditions that need mutants of their own, since their branches get none. */
  readonly conditions: ReadonlySet<Node>;
  private readonly whole: SpanIndex<Span>;
  private readonly shells: ReadonlySet<string>;

  constructor(source: ParsedSource) {
    const { whole, shells, conditions } = source.errors.length > 0 ? new Marks() : mark(source);
    this.whole = new SpanIndex(whole);
    this.shells = new Set(shells.map(keyOf));
    this.conditions = conditions;
  }

  /** Nothing in it is mutated. */
  hides(span: Span): boolean {
    return this.whole.around(span).length > 0;
  }

  /** It is not mutated itself, though parts of it may be. */
  spares(span: Span): boolean {
    return this.shells.has(keyOf(span)) || this.hides(span);
  }
}

function mark({ program, path }: ParsedSource): Marks {
  const marks = new Marks();
  const wiring = new Wiring(program, marks);
  const imports = importsOf(program.body);
  walk(program, (node, ancestors) => {
    const logging = isInSourceTest(node) ? node : loggingIn(node, ancestors.at(-1));
    if (logging) return !marks.hide(logging, 'message');
    const compiled = compiledIn(node, imports);
    for (const part of compiled) marks.hide(part, 'compiled');
    if (compiled.includes(node)) return false;
    for (const part of wordingIn(node, ancestors)) marks.hide(part, 'message');
    for (const part of conventionsIn(node)) marks.hide(part, 'attribute');
    if (isGetter(node) || isCopy(node, ancestors.at(-1))) marks.shells.push(node);
    markCourtesies(node, ancestors, marks);
    markPresentation(node, ancestors, marks);
    wiring.mark(node, ancestors);
    if (isComponent(path) && isOptionsObject(node, ancestors)) marks.shells.push(node);
    return true;
  });
  markVariables(program, marks, isComponent(path));
  return marks;
}

/** A variable that is only shown, logged or handed to a framework is treated as if its value stood in those places. */
function markVariables(program: Node, marks: Marks, isForTemplate: boolean): void {
  const mentions = new Map<string, Node[]>();
  const variables: { name: string; value: Node; isExported: boolean }[] = [];
  walk(program, (node, ancestors) => {
    const parent = ancestors.at(-1);
    const { id, left } = (parent ?? {}) as { id?: Node; left?: Node };
    if (node.type !== 'Identifier' || isPropertyName(node, parent)) return;
    const declares =
      parent?.type === 'VariableDeclarator' ? node === id : parent?.type === 'AssignmentPattern' && node === left;
    const binding = declares && parent && bindingOf(parent);
    const isExported = ancestors.at(-3)?.type === 'ExportNamedDeclaration' && parent?.type === 'VariableDeclarator';
    if (binding) variables.push({ ...binding, isExported: isExported && !isForTemplate });
    if (!declares) append(mentions, node.name, node);
  });
  // Later variables are made of earlier ones.
  for (const { name, value, isExported } of variables.reverse()) {
    const uses = new Set((mentions.get(name) ?? []).map((mention) => marks.uses.get(mention)));
    if (uses.has('compiled')) marks.leave(value, 'attribute');
    if (isExported || uses.has(undefined)) continue;
    const [only, ...others] = uses as Set<Use>;
    if (isForTemplate || others.length > 0) marks.leave(value, 'text');
    else if (only) marks.leave(value, only);
    else if (isText(value)) marks.hide(value, 'message');
  }
}

/** Vitest can run tests that are written beside the code, under `if (import.meta.vitest)`. */
function isInSourceTest(node: Node): boolean {
  return node.type === 'IfStatement' && namesInChain(node.test).join('.') === 'import.meta.vitest';
}

/** Vue's `export default { name, components, props, methods }`, and those parts of it, less their functions. */
function isOptionsObject(node: Node, ancestors: readonly Node[]): boolean {
  const isInFunction = ancestors.some(({ type }) => type.includes('Function'));
  const isData = /^(?:Object|Array)Expression$|^Literal$/.test(node.type);
  return isData && ancestors[1]?.type === 'ExportDefaultDeclaration' && !isInFunction;
}

/** `() => props.title` only puts off a read. */
function isGetter(node: Node): boolean {
  const isThunk = node.type === 'ArrowFunctionExpression' && node.params.length === 0 && node.expression;
  return isThunk && bare(node.body).type === 'MemberExpression' && !holds(node.body, isCall);
}
