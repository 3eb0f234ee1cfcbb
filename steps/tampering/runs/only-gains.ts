import type { Node } from 'oxc-parser';
import { isFunction, type Pairing } from '../../../lib/internal.js';
import { walk } from '../../../lib/step-api.js';
import type { Case } from '../tests/cases.js';
import { textOf, type Module } from '../tests/modules.js';
import { listOf } from '../tests/rows.js';
import { keepsImports, textWithout } from '../tests/untouched.js';
import { contains } from '../tests/values.js';

/** What a test replaces can stay replaced for the tests after it. Vitest moves `vi.mock` above them all. */
const REPLACES = /\.(?:mock|doMock|spyOn|stub|method|replaceProperty|extend|addEqualityTesters)\(/;

/**
 * Whether the old tests of a file will run just as they did: it gains tests, assertions and declarations, and edits only
 * titles, expected values and rows, which the comparison of the text judges in full.
 */
export function onlyGains(old: Module, now: Module, { pairs, added }: Pairing<Case>): boolean {
  const kept = [...pairs].filter(([was, is]) => was.module === old && is.module === now).map(([, is]) => is.node);
  const addedNodes = new Set([...added].map(({ node }) => node));
  const newTests = now.model.tests
    .filter(({ node }) => addedNodes.has(node))
    .flatMap(({ ancestors }) => ancestors.slice(1).find((above) => !kept.some((node) => contains(above, node))) ?? []);
  const oldSubjects = new Set(old.model.assertions.map(({ subject }) => textOf(subject, old)));
  const newAssertions = now.model.assertions.filter(({ subject }) => !oldSubjects.has(textOf(subject, now)));
  const mayLeak = (gain: Node): boolean =>
    textOf(gain, now).includes('vi.mock(') ||
    (REPLACES.test(textOf(gain, now)) && kept.some(({ end }) => end > gain.end));
  const gains = [
    ...newTests,
    ...newAssertions.map(({ node }) => node),
    ...newDeclarations(old, now),
    ...newRows(old, now),
  ];
  const [was, is] = [textWithout(old, inSight(old)), textWithout(now, [...inSight(now), ...gains])];
  return !gains.some(mayLeak) && keepsImports(old, now) && was.replace(/[,"']/g, '') === is.replace(/[,"']/g, '');
}

/** Whether loading a file does more than declare, export and assert, and so can reach the tests of other files. */
export function hasEffects(module: Module): boolean {
  const { tests, suites, assertions } = module.model;
  const plain = assertions.filter(({ ancestors }) => !ancestors.some(isFunction));
  const isEffect = (node: Node): boolean =>
    node.type === 'ExpressionStatement' &&
    !/^(?:["']|(?:module\.)?exports\b)/.test(textOf(node, module)) &&
    ![...tests, ...suites, ...plain].some((each) => contains(node, each.node));
  return module.model.hooks.some(({ parent }) => !parent) || module.source.program.body.some(isEffect);
}

/** New names, where declaring them runs nothing. */
function newDeclarations(old: Module, now: Module): Node[] {
  const oldWords = new Set(old.source.text.match(/[\w$]+/g));
  const found: Node[] = [];
  walk(now.source.program, (node, ancestors) => {
    const [id] =
      node.type === 'VariableDeclaration' ? node.declarations : node.type === 'FunctionDeclaration' ? [node] : [];
    if (id?.id?.type !== 'Identifier' || oldWords.has(id.id.name) || runsCode(node)) return;
    found.push(ancestors.at(-1)?.type === 'ExportNamedDeclaration' ? (ancestors.at(-1) as Node) : node);
  });
  return found;
}

/** The rows that are new in the lists which tests are made from in a loop, and which nothing else reads. */
function newRows(old: Module, now: Module): Node[] {
  const squeezed = (text: string): string => text.replace(/[\s,"']/g, '');
  const oldText = squeezed(old.source.text);
  const looped = new Set(now.model.tests.flatMap(({ ancestors }) => ancestors.flatMap((node) => listOf(node) ?? [])));
  const readElsewhere = new Set<string>();
  walk(now.source.program, (node, ancestors) => {
    const parent = ancestors.at(-1);
    const isDeclared = parent?.type === 'VariableDeclarator' && parent.id === node;
    if (node.type === 'Identifier' && !isDeclared && !looped.has(node)) readElsewhere.add(node.name);
  });
  return [...looped]
    .map((list) =>
      list.type === 'Identifier' && !readElsewhere.has(list.name) ? now.model.valueOf(list.name, list) : list,
    )
    .flatMap((list) => (list?.type === 'ArrayExpression' ? list.elements.filter((row) => row !== null) : []))
    .filter((row) => !runsCode(row) && !/only|skip|=>|function/i.test(textOf(row, now)))
    .filter((row) => !oldText.includes(squeezed(textOf(row, now))));
}

function runsCode(root: Node): boolean {
  let runs = false;
  walk(root, (node) => {
    runs ||= /^(?:Call|Assignment|Import|TaggedTemplate|Update)Expression$/.test(node.type);
    return !isFunction(node);
  });
  return runs;
}

function inSight(module: Module): Pick<Node, 'start' | 'end'>[] {
  const { source, model } = module;
  const isImport = (node: Node): boolean =>
    node.type === 'ImportDeclaration'
      ? node.specifiers.length > 0
      : node.type === 'VariableDeclaration' &&
        node.declarations.every(({ init }) => /^require\([^()]*\)$/.test(textOf(init, module)));
  const isSpelledOut = (node: Node | undefined): node is Node =>
    node?.type === 'ArrayExpression' || node?.type === 'Literal' || node?.type === 'TemplateLiteral';
  return [
    ...source.comments.filter(({ value }) => !/@(?:jest|vitest)-environment/.test(value)),
    ...source.program.body.filter(isImport),
    ...[...model.tests, ...model.suites].flatMap(({ node, table }) => [node.arguments[0], table].filter(isSpelledOut)),
    ...model.assertions.flatMap(({ expected }) => expected.filter((node) => !isFunction(node))),
  ];
}
