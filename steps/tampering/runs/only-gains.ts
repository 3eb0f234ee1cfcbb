import type { Node } from 'oxc-parser';
import { isFunction, type Pairing } from '../../../lib/internal.js';
import { walk } from '../../../lib/step-api.js';
import type { Case } from '../tests/cases.js';
import type { Module } from '../tests/modules.js';
import { keepsImports, textWithout } from '../tests/untouched.js';
import { contains } from '../tests/values.js';

/**
 * Whether the old tests of a file will run just as they did: it gains tests, assertions and declarations, and edits only
 * titles, expected values and rows, which the comparison of the text judges in full.
 */
export function onlyGains(old: Module, now: Module, { pairs, added }: Pairing<Case>): boolean {
  const codeOf = (node: Node | undefined, { source }: Module): string => source.text.slice(node?.start, node?.end);
  const kept = [...pairs].filter(([was, is]) => was.module === old && is.module === now).map(([, is]) => is.node);
  const addedNodes = new Set([...added].map(({ node }) => node));
  const newTests = now.model.tests
    .filter(({ node }) => addedNodes.has(node))
    .flatMap(({ ancestors }) => ancestors.slice(1).find((above) => !kept.some((node) => contains(above, node))) ?? []);
  const oldSubjects = new Set(old.model.assertions.map(({ subject }) => codeOf(subject, old)));
  const newAssertions = now.model.assertions.filter(({ subject }) => !oldSubjects.has(codeOf(subject, now)));
  const oldWords = new Set(old.source.text.match(/[\w$]+/g));
  const newDeclarations: Node[] = [];
  walk(now.source.program, (node, ancestors) => {
    const [id] =
      node.type === 'VariableDeclaration' ? node.declarations : node.type === 'FunctionDeclaration' ? [node] : [];
    if (id?.id?.type !== 'Identifier' || oldWords.has(id.id.name)) return;
    newDeclarations.push(ancestors.at(-1)?.type === 'ExportNamedDeclaration' ? (ancestors.at(-1) as Node) : node);
  });
  const gains = [...newTests, ...newAssertions.map(({ node }) => node), ...newDeclarations, ...newRows(old, now)];
  const [was, is] = [textWithout(old, inSight(old)), textWithout(now, [...inSight(now), ...gains])];
  return keepsImports(old, now) && was.replace(/[,"']/g, '') === is.replace(/[,"']/g, '');
}

/** The rows that are new in the lists which tests are made from in a loop, and which nothing else reads. */
function newRows(old: Module, now: Module): Node[] {
  const squeezed = (text: string): string => text.replace(/[\s,"']/g, '');
  const oldText = squeezed(old.source.text);
  const looped = new Set(now.model.tests.flatMap(({ ancestors }) => ancestors.flatMap(listLoopedBy)));
  const lists = [...looped];
  const declared: { id: Node; name: string; init: Node }[] = [];
  const others: Node[] = [];
  walk(now.source.program, (node) => {
    if (node.type === 'VariableDeclarator' && node.id.type === 'Identifier' && node.init)
      declared.push({ id: node.id, name: node.id.name, init: node.init });
    else if (node.type === 'Identifier' && !looped.has(node)) others.push(node);
  });
  const isNamed = (node: Node, name: string): boolean => node.type === 'Identifier' && node.name === name;
  for (const { name, init } of declared) {
    const isOnlyLooped = others.every((node) => !isNamed(node, name) || declared.some(({ id }) => id === node));
    if (isOnlyLooped && lists.some((list) => isNamed(list, name))) lists.push(init);
  }
  return lists
    .flatMap((list) => (list.type === 'ArrayExpression' ? list.elements : []))
    .filter((row) => row !== null)
    .filter((row) => {
      const text = squeezed(now.source.text.slice(row.start, row.end));
      return isPlainData(row) && !oldText.includes(text) && !/only|skip/i.test(text);
    });
}

function listLoopedBy(node: Node): Node[] {
  if (node.type === 'ForOfStatement') return [node.right];
  const callee = node.type === 'CallExpression' ? node.callee : undefined;
  const isForEach =
    callee?.type === 'MemberExpression' && callee.property.type === 'Identifier' && callee.property.name === 'forEach';
  return isForEach ? [callee.object] : [];
}

function isPlainData(row: Node): boolean {
  let isPlain = true;
  walk(row, ({ type }) => {
    isPlain &&= /^(?:Literal|Identifier|Property|(?:Array|Object|Unary)Expression|Template(?:Literal|Element))$/.test(
      type,
    );
  });
  return isPlain;
}

function inSight({ source, model }: Module): Pick<Node, 'start' | 'end'>[] {
  const isImport = (node: Node): boolean =>
    node.type === 'ImportDeclaration'
      ? node.specifiers.length > 0
      : node.type === 'VariableDeclaration' &&
        node.declarations.every(
          ({ init }) => init && /^require\([^()]*\)$/.test(source.text.slice(init.start, init.end)),
        );
  const isSpelledOut = (node: Node | undefined): node is Node =>
    node?.type === 'ArrayExpression' || node?.type === 'Literal' || node?.type === 'TemplateLiteral';
  return [
    ...source.comments,
    ...source.program.body.filter(isImport),
    ...[...model.tests, ...model.suites].flatMap(({ node, table }) => [node.arguments[0], table].filter(isSpelledOut)),
    ...model.assertions.flatMap(({ expected }) => expected.filter((node) => !isFunction(node))),
  ];
}

/** A new file can reach the tests of other files only by what it does outside its own, where they share a process. */
export function reachesOtherFiles({ source, model }: Module): boolean {
  const isAssignment = (node: Node): boolean =>
    node.type === 'ExpressionStatement' && node.expression.type === 'AssignmentExpression';
  return model.hooks.some(({ parent }) => !parent) || source.program.body.some(isAssignment);
}
