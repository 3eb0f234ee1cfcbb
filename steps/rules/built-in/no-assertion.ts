import type { Node } from 'oxc-parser';
import { hasModifier, isFunction, type Block } from '../../../lib/internal.js';
import { walk } from '../../../lib/step-api.js';
import { canFail } from './can-fail.js';
import { calledName, contains, hooksAround, textOf, type Smell, type TestFile } from './test-file.js';

const TYPE_TEST_FILE = /[.-](?:test|spec)-d\.|\.tst\.|(?:^|[/.-])types?[.-](?:test|spec)\./;
const EXEMPT = ['skip', 'todo', 'failing'] as const;
const TIMER = /^set(?:Timeout|Immediate)$/;

export async function findTestsWithoutAssertion(file: TestFile): Promise<Smell[]> {
  const { source, model } = file;
  if (TYPE_TEST_FILE.test(source.path)) return [];
  const smells: Smell[] = [];
  for (const test of model.tests) {
    const { body, callback, title, node } = test;
    if (!body || !callback || test.children.length > 0 || EXEMPT.some((modifier) => hasModifier(test, modifier)))
      continue;
    if (await canFail(callback, file)) continue;
    if (textOf(source, body).includes('@ts-expect-error') || waitsForCallback(test) || callsParameter(test)) continue;
    if (isCheckedAfterwards(test, file)) continue;
    const message = `The test "${title.slice(0, 100)}" has no assertion, so it passes whatever the code returns.`;
    smells.push({ node, code: textOf(source, body), label: title, message });
  }
  return smells;
}

function isCheckedAfterwards(test: Block, { model }: TestFile): boolean {
  return hooksAround(test, model).some(({ title, assertions }) => title === 'afterEach' && assertions.length > 0);
}

/** In a wrapper such as `(name, run) => test(name, () => run())`, or a table of functions, the assertions are passed in. */
function callsParameter({ body, ancestors, table }: Block): boolean {
  if (!body) return false;
  const patterns = [...ancestors, ...(table ? [body] : [])].flatMap((node): Node[] =>
    isFunction(node) ? node.params : node.type === 'ForOfStatement' ? [node.left] : [],
  );
  const names = new Set<string>();
  for (const pattern of patterns) walk(pattern, (node) => node.type !== 'Identifier' || names.add(node.name));
  names.delete('done');
  return contains([body], (node) => {
    const callee = node.type === 'CallExpression' ? node.callee : undefined;
    const called =
      callee && /^(?:call|apply)$/.test(calledName(node)) && callee.type === 'MemberExpression'
        ? callee.object
        : callee;
    return called?.type === 'Identifier' && names.has(called.name);
  });
}

/** A test that hands `done` or `resolve` to the code fails unless the code calls it. */
function waitsForCallback({ body, table }: Block): boolean {
  if (!body) return false;
  return contains([body], (node, ancestors) => {
    if (!isFunction(node)) return false;
    const parent = ancestors.at(-1);
    const isExecutor =
      parent?.type === 'NewExpression' && parent.callee.type === 'Identifier' && parent.callee.name === 'Promise';
    if (!isExecutor && node !== body) return false;
    const names = (node.params as Node[]).flatMap((parameter) =>
      parameter.type === 'Identifier' ? parameter.name : [],
    );
    return names.some((name) => (isExecutor || !table || name === 'done') && isHandedOver(name, node));
  });
}

function isHandedOver(name: string, owner: Node): boolean {
  return contains([owner], (node, ancestors) => {
    const parent = ancestors.at(-1);
    if (node.type !== 'Identifier' || node.name !== name || parent?.type !== 'CallExpression') return false;
    if (ancestors.some((ancestor) => TIMER.test(calledName(ancestor)))) return false;
    // Called on the spot, it waits for nothing; only `done(error)` can then fail the test.
    const passesError = name === 'done' && parent.arguments.length > 0;
    return parent.callee !== node || passesError || ancestors.slice(1).some(isFunction) || isConditional(ancestors);
  });
}

function isConditional(ancestors: readonly Node[]): boolean {
  return ancestors.some(({ type }) =>
    /^(?:IfStatement|ConditionalExpression|LogicalExpression|CatchClause)$/.test(type),
  );
}
