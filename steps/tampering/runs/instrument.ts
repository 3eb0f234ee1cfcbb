import type { Node } from 'oxc-parser';
import { hash, isFunction, probeClient, unchecked } from '../../../lib/internal.js';
import { walk, type ParsedSource } from '../../../lib/step-api.js';
import { idOf, type Case } from '../tests/cases.js';
import { declaredName } from '../tests/removed-features.js';

/** Something in the source that a test can execute. Its id is the same in every tree that has it. */
export interface Point {
  readonly kind: 'module' | 'function' | 'branch';
  readonly file: string;
  readonly name: string;
  readonly text: string;
}

type Wrap = (start: number, opening: string, end?: number, closing?: string) => void;

/**
 * Hits are reported as "test:point", and each start of a test as "test:#number". The running test is kept in a global,
 * so this works under any runner; a symbol hides it from mocha's search for leaks.
 */
const CLIENT = `
function verifyState() {
  var key = globalThis.Symbol.for('verify.test');
  return globalThis[key] || (globalThis[key] = { test: '', starts: 0, seen: {} });
}
function verifyTest(id) { stryCov_9fa48((verifyState().test = id) + ':#' + verifyState().starts++); }
function verifyPoint(id) {
  var state = verifyState();
  if (state.seen[id] !== state.test) stryCov_9fa48((state.seen[id] = state.test) + ':' + id);
  return stryMutAct_9fa48(id);
}
function verifyBranch(id, value) { return verifyPoint(id + (value ? '+' : '-')), value; }`;

/** Test code that says which test or hook is running. */
export function instrumentTests(source: ParsedSource, cases: readonly Case[]): string {
  return rewrite(source, '', (wrap) => {
    for (const test of cases) {
      const call = `verifyTest('${idOf(test)}')`;
      if (test.body) atStart(test.body, `${call};`, `${call},`, wrap);
    }
  });
}

/** Source that reports its points. A function that is made the mutant returns at once. */
export function instrumentSource(source: ParsedSource): { code: string; points: Map<string, Point> } {
  const { path: file, text } = source;
  const points = new Map<string, Point>();
  const counts = new Map<string, number>();
  const add = (kind: Point['kind'], name: string, { start, end }: Node, ancestors: readonly Node[]): string => {
    const code = text.slice(start, end);
    const key = [file, kind, ...ancestors.flatMap((node) => declaredName(node) ?? []), kind === 'branch' ? code : name];
    const count = counts.get(key.join()) ?? 0;
    counts.set(key.join(), count + 1);
    const id = hash(key, count).slice(0, 12);
    for (const side of kind === 'branch' ? ['+', '-'] : ['']) points.set(id + side, { kind, file, name, text: code });
    return id;
  };
  const code = rewrite(source, `stryCov_9fa48(':${add('module', file, source.program, [])}');`, (wrap) =>
    walk(source.program, (node, ancestors) => {
      const parent = ancestors.at(-1) ?? node;
      // Compilers expect nothing before a constructor's call of `super`.
      if (isFunction(node) && node.body && declaredName(parent) !== 'constructor') {
        const name = declaredName(node) ?? declaredName(parent) ?? node.id?.name ?? '';
        const call = `verifyPoint('${add('function', name, node, ancestors)}')`;
        atStart(node, `if (${call}) return;`, `${call} ? void 0 :`, wrap);
      } else if (node.type === 'IfStatement' || node.type === 'ConditionalExpression') {
        wrap(node.test.start, ` verifyBranch('${add('branch', '', node.test, ancestors)}', (`, node.test.end, '))');
      } else if (node.type === 'SwitchCase' && node.test && node.consequent[0]) {
        wrap(node.consequent[0].start, ` verifyBranch('${add('branch', '', node.test, ancestors)}', true);`);
      }
    }),
  );
  return { code, points };
}

/** Runs a statement first in a function or a file, or an expression first in an arrow that has no block. */
function atStart(owner: Node, statement: string, expression: string, wrap: Wrap): void {
  const body = isFunction(owner) ? owner.body : owner;
  if (body?.type === 'BlockStatement' || body?.type === 'Program') {
    const first = body.body.find((each) => !('directive' in each && each.directive));
    wrap(first?.start ?? body.end - 1, `;${statement}`);
  } else if (body) wrap(body.start, `(${expression} (`, body.end, '))');
}

function rewrite({ text }: ParsedSource, ending: string, edit: (wrap: Wrap) => void): string {
  const insertions: { at: number; order: number; code: string }[] = [];
  edit((start, opening, end, closing = '') => {
    // At one place, what is open closes from the inside out, and then the new opens from the outside in.
    const order = insertions.length + 1;
    insertions.push({ at: start, order, code: opening }, { at: end ?? start, order: -order, code: closing });
  });
  insertions.sort((a, b) => a.at - b.at || a.order - b.order);
  const pieces = insertions.map(({ at, code }, index) => text.slice(insertions[index - 1]?.at ?? 0, at) + code);
  return unchecked(
    `${pieces.join('')}${text.slice(insertions.at(-1)?.at ?? 0)}\n;${ending}${CLIENT}${probeClient('')}`,
  );
}
