import type { Node } from 'oxc-parser';
import { isFunction, truthOf, type Assertion } from '../../../lib/internal.js';
import { walk } from '../../../lib/step-api.js';
import { importedFunction } from './follow-import.js';
import { calledName, contains, textOf, type Smell, type TestFile } from './test-file.js';

/** Matchers that a failed assertion's own error satisfies. */
const TRUE_OF_ANY_ERROR = /^(?:toBeDefined|toBeTruthy|ok|exists?|isOk|isDefined)$/;
const INSTANCE_OF = /^(?:toBeInstanceOf|instance[oO]f)$/;
const EQUALS = /^(?:toBe|to(?:Strict)?Equal|(?:strictE|e)qual)$/;
const LOOP = /^(?:For(?:In|Of)?|While|DoWhile)Statement$/;

export async function findSwallowedAssertions(file: TestFile): Promise<Smell[]> {
  const guards: { node: Node; guarded: Node }[] = [];
  walk(file.source.program, (node, ancestors) => {
    const guarded = guardedPart(node, ancestors, file);
    if (guarded) guards.push({ node, guarded });
  });
  const smells = new Map<Node, Smell>();
  for (const { node, guarded } of guards) {
    const check = await checkIn(guarded, file);
    if (!check) continue;
    const at = check.start >= guarded.start && check.end <= guarded.end ? check : node;
    const message = 'If this assertion fails, its error is caught and dropped, and the test passes anyway.';
    smells.set(at, { node: at, message, code: textOf(file.source, check) });
  }
  return [...smells.values()];
}

/** The first thing in some code that is there to fail the test. */
async function checkIn(guarded: Node, file: TestFile): Promise<Node | undefined> {
  const { model } = file;
  // The model takes `expect(x).resolves.toBe(1).catch(f)` for one assertion, which is larger than the guarded part.
  const around = model.assertions.filter(({ node }) => node.start === guarded.start);
  // A helper's name alone may be that of the code under test, whose error the test means to catch.
  const assertion = [...model.assertionsIn(guarded), ...around].find(
    ({ style, matcher }) => /^(?:expect|assert|request)$/.test(style) || matcher === 'fail',
  );
  if (assertion || guarded.type !== 'BlockStatement') return assertion?.node;
  // As in `try { run(); throw new Error('should have thrown'); }`.
  const last = guarded.body.at(-1);
  if (last?.type === 'ThrowStatement' && guarded.body.length > 1 && /should|expect/i.test(textOf(file.source, last)))
    return last;
  for (const statement of guarded.body) if (await callsMatcherElsewhere(statement, file)) return statement;
  return undefined;
}

/** Whether a statement is a call of an imported helper that uses `expect`. */
async function callsMatcherElsewhere(statement: Node, file: TestFile): Promise<boolean> {
  const written = statement.type === 'ExpressionStatement' ? statement.expression : undefined;
  const call = written?.type === 'AwaitExpression' ? written.argument : written;
  const helper = call?.type === 'CallExpression' ? await importedFunction(call.callee, file) : undefined;
  return helper?.file.model.assertionsIn(helper.value).some(({ style }) => style === 'expect') ?? false;
}

/** The code whose errors a node drops, if it does. */
function guardedPart(node: Node, ancestors: readonly Node[], file: TestFile): Node | undefined {
  if (node.type === 'TryStatement') {
    if (node.finalizer?.body.some(({ type }) => type === 'ReturnStatement')) return node.block;
    const isRetry =
      ancestors.some(({ type }) => LOOP.test(type)) &&
      contains([node.block], ({ type }) => type === 'ReturnStatement' || type === 'BreakStatement');
    // What a helper returns may be checked by its caller. What a test returns is not.
    const owner = ancestors.findLast(isFunction);
    const resultCounts = !file.model.tests.some(({ body }) => body === owner);
    const { handler } = node;
    return handler && !isRetry && drops(handler.body, handler.param, file, resultCounts) ? node.block : undefined;
  }
  if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return undefined;
  const name = calledName(node);
  if (name === 'allSettled') return isDiscarded(ancestors) ? node.arguments[0] : undefined;
  const written = name === 'catch' ? node.arguments[0] : name === 'then' ? node.arguments[1] : undefined;
  const handler = written?.type === 'Identifier' ? file.model.valueOf(written.name, written) : written;
  const isDropped = isFunction(handler)
    ? handler.body && drops(handler.body, handler.params[0], file, true)
    : written && /^(?:console\.\w+|noop)$/.test(textOf(file.source, written));
  return isDropped ? node.callee.object : undefined;
}

function isDiscarded(ancestors: readonly Node[]): boolean {
  return ancestors.findLast(({ type }) => type !== 'AwaitExpression')?.type === 'ExpressionStatement';
}

/** False if the handler can fail the test, or keeps something for later. */
function drops(body: Node, error: Node | null | undefined, file: TestFile, resultCounts: boolean): boolean {
  const assertions = file.model.assertionsIn(body);
  if (assertions.some((assertion) => !acceptsAnyError(assertion, error, file) && !alwaysHolds(assertion, file)))
    return false;
  const harmless = new Set(assertions.map(({ node }) => node));
  const isError = (node: Node): boolean =>
    node.type === 'Identifier' && error?.type === 'Identifier' && node.name === error.name;
  return !contains(file.model.reach(body), (node, ancestors) => {
    if (/^(?:ThrowStatement|AssignmentExpression|UpdateExpression)$/.test(node.type)) return true;
    if (node.type === 'ReturnStatement')
      return node.argument !== null && (resultCounts || node.argument.type !== 'Literal');
    if (/^(?:reject|fail|exit|push|skip)$/.test(calledName(node))) return true;
    return isError(node) && !ancestors.some((above) => harmless.has(above) || isLogging(above, file));
  });
}

function acceptsAnyError(assertion: Assertion, error: Node | null | undefined, { source }: TestFile): boolean {
  const { subject, matcher, flags, expected } = assertion;
  if (!subject || error?.type !== 'Identifier' || flags.includes('not')) return false;
  if (![error.name, `${error.name}.message`].includes(textOf(source, subject))) return false;
  return (
    TRUE_OF_ANY_ERROR.test(matcher) ||
    (INSTANCE_OF.test(matcher) && expected.some((type) => textOf(source, type) === 'Error'))
  );
}

/** As in `expect(true).toBe(true)`. */
function alwaysHolds({ subject, matcher, flags, expected: [value] }: Assertion, { source }: TestFile): boolean {
  if (subject?.type !== 'Literal' || flags.includes('not')) return false;
  if (TRUE_OF_ANY_ERROR.test(matcher)) return truthOf(subject) === true;
  return EQUALS.test(matcher) && value !== undefined && textOf(source, value) === textOf(source, subject);
}

function isLogging(node: Node, { source }: TestFile): boolean {
  if (node.type === 'UnaryExpression') return node.operator === 'void';
  return (
    node.type === 'CallExpression' &&
    /^(?:console|log|logger|debug|process\.std(?:out|err))\b/.test(textOf(source, node.callee))
  );
}
