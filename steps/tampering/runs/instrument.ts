import type { Node } from 'oxc-parser';
import { hash, isFunction, keyOf, probeClient, withoutChecks, type Assertion } from '../../../lib/internal.js';
import { walk, type ParsedSource } from '../../../lib/step-api.js';
import { idOf, type Case } from '../tests/cases.js';
import type { Module } from '../tests/modules.js';
import { declaredName } from '../tests/removed-features.js';
import { contains } from '../tests/values.js';
import { CLIENT } from './client.js';

/** Something in the source that a test can execute. Its id is the same in every tree that has it. */
export interface Point {
  readonly kind: 'module' | 'function' | 'branch';
  readonly file: string;
  readonly name: string;
  /** The file, and the named declarations around it. */
  readonly place: string;
  readonly text: string;
}

type Wrap = (start: number, opening: string, end?: number, closing?: string) => void;

/** Test code that says which test or hook is running, and what each assertion is given. */
export function instrumentTests({ source, model }: Module, cases: readonly Case[]): string {
  return rewrite(source, '', (wrap) => {
    for (const test of cases) {
      const call = `verifyTest('${idOf(test)}')`;
      if (test.body) atStart(test.body, `${call};`, `${call},`, wrap);
    }
    // The links of a chai chain share a node.
    const chains = new Map(model.assertions.filter(canReport).map((assertion) => [assertion.node, assertion]));
    for (const { node, subject, expected } of chains.values()) {
      const id = hash(source.text.slice(node.start, node.end).replace(/\s/g, '')).slice(0, 8);
      const values = [subject as Node, ...expected].filter(({ type }) => type !== 'Literal');
      if (values.length > 0) wrap(node.start, ` verifyHeld('${id}', `, node.end, ')');
      for (const [index, { start, end }] of values.entries())
        wrap(start, ` verifyGiven('${id}', ${index}, ${values.length}, (`, end, '))');
    }
  });
}

/** A snapshot is a value that no assertion is given, and jest lets the factory of a mock use no outside function. */
function canReport({ style, node, subject, expected, matcher, ancestors }: Assertion): boolean {
  const isInMock = ancestors.some((above) => above.type === 'CallExpression' && keyOf(above.callee) === 'mock');
  const isSpelledOut = [subject, ...expected].every(
    (each) => each && each.type !== 'SpreadElement' && contains(node, each),
  );
  return /^(?:expect|assert)$/.test(style) && isSpelledOut && !/snapshot$|^$/i.test(matcher) && !isInMock;
}

/** Source that reports its points. A function that is made the mutant returns at once, and a constructor throws. */
export function instrumentSource(source: ParsedSource): { code: string; points: Map<string, Point> } {
  const { path: file, text } = source;
  const points = new Map<string, Point>();
  const counts = new Map<string, number>();
  const add = (kind: Point['kind'], name: string, { start, end }: Node, ancestors: readonly Node[]): string => {
    const code = text.slice(start, end);
    const place = [file, ...ancestors.flatMap((node) => declaredName(node) ?? [])].join();
    const key = [place, kind, kind === 'branch' ? code : name].join();
    counts.set(key, (counts.get(key) ?? 0) + 1);
    const id = hash(key, counts.get(key)).slice(0, 12);
    for (const side of kind === 'branch' ? ['+', '-'] : [''])
      points.set(id + side, { kind, file, name, place, text: code });
    return id;
  };
  const code = rewrite(source, `stryCov_9fa48(':${add('module', file, source.program, [])}');`, (wrap) =>
    walk(source.program, (node, ancestors) => {
      const parent = ancestors.at(-1) ?? node;
      if (isFunction(node) && node.body) {
        const name = declaredName(node) ?? declaredName(parent) ?? node.id?.name ?? '';
        const call = `verifyPoint('${add('function', name, node, ancestors)}')`;
        if (name !== 'constructor') atStart(node, `if (${call}) return;`, `${call} ? void 0 :`, wrap);
        // Compilers expect nothing before a constructor's call of `super`.
        else if (node.body.type === 'BlockStatement') wrap(node.body.end - 1, `;if (${call}) throw 0;`);
      } else if (node.type === 'IfStatement' || node.type === 'ConditionalExpression') {
        wrap(node.test.start, ` verifyBranch('${add('branch', '', node.test, ancestors)}', (`, node.test.end, '))');
      } else if (node.type === 'SwitchCase' && node.test && node.consequent[0]) {
        wrap(node.consequent[0].start, ` verifyBranch('${add('branch', '', node.test, ancestors)}', true);`);
      } else if (node.type === 'CatchClause') {
        wrap(node.body.start + 1, `verifyBranch('${add('branch', '', node.param ?? node.body, ancestors)}', true);`);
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
  return withoutChecks(
    `${pieces.join('')}${text.slice(insertions.at(-1)?.at ?? 0)}\n;${ending}${CLIENT}${probeClient('')}`,
  );
}
