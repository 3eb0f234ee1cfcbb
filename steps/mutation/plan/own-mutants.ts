import type { Node } from 'oxc-parser';
import { isFunction } from '../../../lib/internal.js';
import { walk, type ParsedSource } from '../../../lib/step-api.js';
import type { Mutation } from '../types.js';
import type { Edits } from './edits.js';
import { bindingOf, COMPARISON, isCall, isPropertyName, lastName, wordsIn } from './syntax.js';

/** Numbers that are tuned rather than right or wrong. */
const TUNED =
  /\b(?:time ?outs?|delays?|intervals?|ms|millis\w*|secs?|seconds|ttl|debounce|throttle|backoff|retry|retries|wait|sleep|poll\w*|jitter|(?:stale|gc|cache) time|max age|sizes?|bytes|[kmg]b|buffer|capacity|concurrency|workers|connections|pool (?:min|max)|width|height|padding|opacity|ports?|index|idx|offset|indent|precision|per page)\b|^(?:limit|duration|take)$/;
const MONEY = /\b(?:prices?|fees?|tax|vat|costs?|amount|discount|charge)\b/;
const PASSES_ON = /^(?:min|max|floor|ceil|round|pow|Number|Integer|freeze|default)$/;
const TAKES_POSITIONS =
  /^(?:slice|splice|substring|substr|at|charAt|charCodeAt|codePointAt|padStart|padEnd|repeat|toFixed|toPrecision|toString|parseInt|stringify|flat|alloc|randomBytes|listen|\w*Array)$/;

/** Stryker has no mutant for a number, or for the `a` of `a ? b : c`. */
export function ownMutations({ program }: ParsedSource, conditions: ReadonlySet<Node>): Mutation[] {
  const found: Mutation[] = [];
  walk(program, (node, ancestors) => {
    const { start, end } = node;
    if (/^TS(?!As|Satisfies|NonNull|TypeAssertion|Module|ParameterProperty)/.test(node.type)) return false;
    if (conditions.has(node) && !hasOwnMutants(node))
      for (const replacement of ['true', 'false'])
        found.push({ start, end, mutator: 'ConditionalExpression', replacement });
    // Zero is so far off that any test which looks at the result notices.
    if (node.type === 'Literal' && isQuantity(node, ancestors))
      found.push({ start, end, mutator: 'NumberLiteral', replacement: typeof node.value === 'bigint' ? '0n' : '0' });
    return !('declare' in node && node.declare);
  });
  return found;
}

/** Tests that notice a 0 may still pass with the number that the change replaces, and then nothing pins the new one. */
export function withFormerNumbers(mutations: readonly Mutation[], edits: Edits): Mutation[] {
  return mutations.flatMap((mutation) => {
    const former = mutation.mutator === 'NumberLiteral' ? edits.formerToken(mutation) : undefined;
    const [was, is] = [former, edits.text.slice(mutation.start, mutation.end)].map((text) =>
      Number(text?.replaceAll('_', '')),
    );
    return former && was && was !== is ? [mutation, { ...mutation, replacement: former }] : mutation;
  });
}

function hasOwnMutants(node: Node): boolean {
  if (node.type === 'BinaryExpression') return COMPARISON.test(node.operator);
  return node.type === 'LogicalExpression' || (node.type === 'UnaryExpression' && node.operator === '!');
}

function isQuantity(node: Node & { type: 'Literal' }, ancestors: readonly Node[]): boolean {
  const parent = ancestors.findLast(({ type }) => type !== 'UnaryExpression');
  if (!/^(?:number|bigint)$/.test(typeof node.value) || [0, 1].includes(Number(node.value))) return false;
  // The mutants of a comparison pin its number already, and more closely.
  if (parent?.type === 'BinaryExpression' && COMPARISON.test(parent.operator)) return false;
  return !isPropertyName(node, parent) && !isTuned(node, ancestors);
}

/** It holds nothing but tuned numbers, as `5 * 60 * 1000` for a time-out and `{ port: 3000 }` do. */
export function isTunedData(node: Node, ancestors: readonly Node[]): boolean {
  if (node.type === 'Literal') return typeof node.value === 'number' && isTuned(node, ancestors);
  const parts =
    node.type === 'ObjectExpression'
      ? node.properties
      : node.type === 'ArrayExpression'
        ? node.elements
        : node.type === 'BinaryExpression'
          ? [node.left, node.right]
          : node.type === 'Property'
            ? [node.value]
            : [];
  return parts.length > 0 && parts.every((part) => part !== null && isTunedData(part, [...ancestors, node]));
}

/** Goes by the nearest thing that says what the value is for: a name that it is given, a call, or brackets. */
function isTuned(node: Node, ancestors: readonly Node[]): boolean {
  for (let at = ancestors.length - 1, inner = node; at >= 0; inner = ancestors[at--] as Node) {
    const outer = ancestors[at] as Node;
    if (outer.type === 'MemberExpression' && outer.property === inner) return true;
    const name = isCall(outer) && outer.callee !== inner ? lastName(outer.callee) : bindingOf(outer)?.name;
    if (name && MONEY.test(wordsIn(name))) return false;
    if (name && (TUNED.test(wordsIn(name)) || (isCall(outer) && TAKES_POSITIONS.test(name)))) return true;
    const isNamed = name !== undefined && !PASSES_ON.test(name);
    if ((isNamed && outer.type !== 'Property') || isFunction(outer)) return false;
  }
  return false;
}
