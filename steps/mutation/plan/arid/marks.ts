import type { Node } from 'oxc-parser';
import { isFunction, resultOf } from '../../../../lib/internal.js';
import { walk } from '../../../../lib/step-api.js';
import { bare, COMPARISON, holds, isCall, isDecision, isText, lastName, namesInChain, RELATION } from '../syntax.js';

/**
 * What a value is for, which decides how much of it is left alone.
 * - `text` is shown: its words are, but not its numbers. Of an `attribute`, all plain values are.
 * - `wiring`: also the arguments of calls. `style`: also the flags that choose between class names.
 * - `message` words a log or an error, and `compiled` is read by a compiler.
 */
export type Use = 'text' | 'attribute' | 'wiring' | 'style' | 'message' | 'compiled';

const TRANSLATES = /^(?:\$?t|_{1,2}|translate|gettext|formatMessage|defineMessages?)$/;
const DERIVES = /^(?:computed|\$derived|useMemo)$/;

/** Collects the code that gets no mutants. */
export class Marks {
  /** Left alone with all that is in them. */
  readonly whole: Node[] = [];
  /** Left alone themselves, while the decisions in them count. */
  readonly shells: Node[] = [];
  /** Conditions that only their branches' mutants would have tested. */
  readonly conditions = new Set<Node>();
  /** What each identifier in `whole` is used for. */
  readonly uses = new Map<Node, Use>();

  hide(node: Node, use: Use): true {
    this.whole.push(node);
    walk(node, (inner) => void (inner.type === 'Identifier' && this.uses.set(inner, use)));
    return true;
  }

  /** Leaves alone the plain data in a value. True if that is all of it. */
  leave(node: Node, use: Use): boolean {
    if (isPlain(node, use)) return this.hide(node, use);
    if (node.type === 'ConditionalExpression') {
      const areLeft = [node.consequent, node.alternate].map((branch) => this.leave(branch, use));
      if (areLeft.includes(true)) this.conditions.add(node.test);
    } else if (node.type === 'LogicalExpression') {
      this.leave(node.right, use);
    } else if (isFunction(node)) {
      if (use !== 'wiring' || node.params.length > 0 || !isLazyValue(resultOf(node))) return false;
      return holds(node, isDecision) ? this.leaveResult(node, use) : this.hide(node, use);
    }
    const parts = partsOf(node, use);
    if (!parts) return false;
    const isDerived = isCall(node) && DERIVES.test(lastName(node.callee));
    const areLeft = parts.map((part) => (isDerived ? this.leaveResult(part, use) : this.leave(part, use)));
    if (!areLeft.includes(false)) return this.hide(node, use);
    if (!isCall(node)) this.shells.push(node);
    return false;
  }

  /** The same for a value that a function may compute. */
  leaveResult(node: Node, use: Use): boolean {
    if (!isFunction(node)) return this.leave(node, use);
    const result = resultOf(node);
    if (!result || !node.body) return false;
    this.shells.push(node.body === result ? node : node.body);
    return this.leave(result, use) && node.body === result && this.hide(node, use);
  }
}

function isPlain(node: Node, use: Use): boolean {
  if (use === 'message') return isText(node) || isStopwatch(node);
  if (use === 'style') return !holds(node, isThreshold);
  if (node.type === 'Literal') return use !== 'text' || typeof node.value !== 'number';
  if (use === 'wiring' && node.type === 'LogicalExpression') return isSetting(node.left) && isPlain(node.right, use);
  if (node.type === 'MemberExpression') return isPlain(bare(node.object), use) && isPlain(node.property, 'attribute');
  return /^(?:(?:Private)?Identifier|TemplateElement|ThisExpression|MetaProperty|ImportExpression|JSXText)$/.test(
    node.type,
  );
}

/** The values that a node only puts together; undefined if it computes or decides something. */
function partsOf(node: Node, use: Use): Node[] | undefined {
  if (bare(node) !== node) return [bare(node)];
  switch (node.type) {
    case 'TemplateLiteral':
      return [...node.quasis, ...node.expressions];
    case 'ArrayExpression':
      return node.elements.filter((element) => element !== null);
    case 'ObjectExpression':
      return node.properties;
    case 'Property':
      return node.computed ? [node.key, node.value] : [node.value];
    case 'SpreadElement':
      return [node.argument];
    case 'UnaryExpression':
      return node.argument.type === 'Literal' ? [node.argument] : undefined;
    case 'BinaryExpression': {
      const isSum = use === 'wiring' && !COMPARISON.test(node.operator) && !holds(node, isVariable);
      return isText(node) || isSum ? [node.left, node.right] : undefined;
    }
    case 'MemberExpression':
      return use === 'wiring' ? [node.object] : undefined;
    case 'JSXElement':
    case 'JSXFragment':
      // What is in its braces is judged where it stands.
      return holds(
        node,
        (inner) => inner.type === 'JSXExpressionContainer' && !(use === 'wiring' && isPlain(inner.expression, use)),
      )
        ? undefined
        : [];
    case 'CallExpression':
    case 'NewExpression': {
      const name = lastName(node.callee);
      if (use === 'wiring') return [node.callee, ...node.arguments];
      if (node.callee.type === 'MemberExpression' && /^(?:map|join)$/.test(name))
        return [node.callee.object, ...node.arguments];
      return TRANSLATES.test(name) || DERIVES.test(name) ? node.arguments : undefined;
    }
    default:
      return undefined;
  }
}

/** `total >= 100` is a rule of the business wherever it stands, which `isActive && 'active'` is not. */
function isThreshold(node: Node): boolean {
  return node.type === 'BinaryExpression' && RELATION.test(node.operator);
}

/** `Date.now() - started` */
function isStopwatch(node: Node): boolean {
  return node.type === 'BinaryExpression' && /^(?:Date|performance)\.now$/.test(namesInChain(node.left).join('.'));
}

function isVariable({ type }: Node): boolean {
  return type === 'Identifier';
}

/** `process.env.PORT`, or `Number(…)` of it. */
export function isSetting(node: Node): boolean {
  return holds(node, (inner) => inner.type === 'MemberExpression' && namesInChain(inner).includes('env'));
}

/** As in `() => import('./Page')` and `() => new Client()`. */
function isLazyValue(result: Node | undefined): boolean {
  return !!result && (result.type === 'NewExpression' || holds(result, ({ type }) => type === 'ImportExpression'));
}
