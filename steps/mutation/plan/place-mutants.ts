import type { Node } from 'oxc-parser';
import { groupBy, isFunction, probeClient, withoutChecks } from '../../../lib/internal.js';
import type { Mutant, Span } from '../types.js';
import { isComponent, scriptsIn } from './component-script.js';
import { DROPPED_GUARD } from './dropped-guards.js';
import { isInChain, siteOf, type Placeable, type Wrap } from './places.js';
import { applyEdits, keyOf } from './syntax.js';
import { watchOf } from './watch.js';

/**
 * The file with a switch for each of these mutants, and for no other: what a compiler must read stays as it is written.
 * It runs as the real file does until one is switched on. Gives each mutant its id.
 */
export function placeMutants(file: string, text: string, prefix: string, chosen: readonly Placeable[]): string {
  for (const [index, { mutant }] of chosen.entries()) mutant.id = prefix + index;
  const idOf = ({ id }: Mutant): string => JSON.stringify(id.slice(prefix.length));
  const siteFor = ({ mutant, place }: Placeable): Span => (place && siteOf(mutant, place)) ?? mutant;
  const switchOf = (each: Placeable): string => `${keyOf(siteFor(each))} ${each.mutant.mutator === DROPPED_GUARD}`;
  const wraps = [...groupBy(chosen, switchOf).values()].flatMap((group): Wrap[] => {
    const [first] = group as [Placeable];
    const { start, end } = siteFor(first);
    const cover = `stryCov_9fa48(${group.map(({ mutant }) => idOf(mutant)).join(', ')})`;
    const isActive = ({ mutant }: Placeable): string => `stryMutAct_9fa48(${idOf(mutant)})`;
    if (first.mutant.mutator === DROPPED_GUARD) {
      const guards = group.map((each) => `if (${isActive(each)}) { ${each.mutant.replacement}\n} `);
      return [
        { start, end: (first.mutant.blocks.at(-1)?.end ?? end) - 1, open: `;${cover}; ${guards.join('')}`, close: '' },
      ];
    }
    if (first.mutant.mutator === 'BlockStatement' || first.place?.node.type === 'SwitchCase')
      return [skipStatements(first, isActive(first), cover)];
    const switches = group.map((each) => `${isActive(each)} ? (${variant(each, { start, end }, text)}\n) : `);
    // A call cannot join the line above where that has no semicolon, as a bracket would.
    const wrap = { start, end, open: ` stryValue_9fa48(${switches.join('')}(${cover}, `, close: '))' };
    return [wrap, ...watchOf(group, text, idOf)];
  });
  const code = applyWraps(text, wraps);
  if (!isComponent(file)) return withoutChecks(code) + probeClient(prefix);
  return scriptsIn(code).reduceRight((whole, { start, end }) => {
    const script = code.slice(start, end);
    const ready = script.includes('stryCov_9fa48') ? withoutChecks(script) + probeClient(prefix) : script;
    return whole.slice(0, start) + ready + whole.slice(end);
  }, code);
}

function skipStatements({ mutant, place }: Placeable, isActive: string, cover: string): Wrap {
  const { node } = place ?? {};
  const inside = { start: mutant.start + 1, end: mutant.end - 1 };
  if (node?.type === 'BlockStatement' && isFunction(place?.ancestors.at(-1))) {
    const start = node.body.findLast(isDirective)?.end ?? inside.start;
    return { start, end: inside.end, open: `;if (${isActive}) return; ${cover};`, close: '' };
  }
  const span = node?.type === 'SwitchCase' ? { start: node.consequent[0]?.start ?? 0, end: node.end } : inside;
  return { ...span, open: ` if (!${isActive}) { ${cover};`, close: '}' };
}

function isDirective(statement: Node): boolean {
  return statement.type === 'ExpressionStatement' && typeof statement.directive === 'string';
}

/** The code of a site with one mutant in it. */
function variant({ mutant, place }: Placeable, site: Span, text: string): string {
  // Emptied from within, an arrow function keeps its name, and is reached only by the tests that call it.
  if (mutant.mutator === 'ArrowFunction' && place) return 'void 0';
  const needsBrackets = isInChain(mutant) && mutant.mutator !== 'OptionalChaining' && mutant.original.startsWith('(');
  const replacement = needsBrackets ? `(${mutant.replacement}\n)` : mutant.replacement;
  const after = text.slice(mutant.end, site.end);
  // Babel may have kept a line comment at its end.
  return text.slice(site.start, mutant.start) + replacement + (after && `\n${after}`);
}

/** Of wraps around the same code, the earlier is the outer. */
function applyWraps(text: string, wraps: readonly Wrap[]): string {
  const isStatements = ({ close }: Wrap): number => Number(!close.endsWith(')'));
  const nested = wraps.toSorted((a, b) => a.start - b.start || b.end - a.end || isStatements(b) - isStatements(a));
  const pieces = nested.flatMap(({ start, end, open, close, swap }, depth) => [
    { start, end: start, text: open, order: depth + 1 },
    { start: end, end, text: close, order: -depth - 1 },
    ...(swap ? [{ ...swap, order: 0 }] : []),
  ]);
  return applyEdits(
    text,
    pieces.sort((a, b) => a.start - b.start || a.order - b.order),
  );
}
