import type { Node } from 'oxc-parser';
import type { Bindings } from './bindings.js';
import { isFunction, stringOf, type Link } from './call-chain.js';
import type { Assertion } from './types.js';

export type AssertionParts = Omit<Assertion, 'node' | 'ancestors'>;

const CHAI_WORDS = /^(?:to|be|been|is|that|which|and|has|have|with|at|of|same|but|does|still|also)$/;
const FLAGS = /^(?:not|resolves|rejects|eventually|deep|nested|own|ordered|any|all|itself|strict|soft)$/;
const CHAI_PROPERTIES =
  /^(?:ok|true|false|null|undefined|NaN|exists?|empty|arguments|extensible|sealed|frozen|finite|fulfilled|rejected|called\w*|json|html|text)$/;
const PROMISE_METHODS = /^(?:then|catch|finally)$/;
const TYPE_ASSERTION = /^(?:expectTypeOf|assertType|expect(?:Not)?(?:Type|Assignable)|expectError)$/;
const HELPER_NAME = /^(?:(?:expect|assert|should|must|verify|check|ensure)(?:[A-Z_]\w*)?|\w+(?:Assert|Expect)\w*)$/;
/** What ava, tap and tape put straight on the test's context. */
const CONTEXT_ASSERTION =
  /^(?:is|not|true|false|truthy|falsy|ok|notOk|like|regex|match|same|snapshot|rejects|(?:not)?(?:[dD]eep|[sS]trict)*[eE]quals?|(?:notT|t)hrows(?:Async)?)$/;

/** The assertions that a whole chain makes. `contexts` names the first parameters of the tests around it. */
export function readAssertions(node: Node, bindings: Bindings, contexts: readonly string[]): AssertionParts[] {
  const whole = bindings.expand(node)[0] ?? [];
  const promised = whole.findIndex(({ name }, index) => index > 0 && PROMISE_METHODS.test(name));
  const links = promised === -1 ? whole : whole.slice(0, promised);
  const [first, second] = links;
  if (!first) return [];
  const onContext = contexts.includes(first.name) && first.calls.length === 0;
  const isQualified = /^(?:chai|sinon|t)$/.test(first.name) || onContext;
  const [root, ...rest] = isQualified && /^(?:expect|assert)$/.test(second?.name ?? '') ? links.slice(1) : links;
  if (!root) return [];

  if (root.name === 'expect') return readExpect(root, rest);
  if (root.name === 'assert') return readAssert(rest.length > 0 ? rest : [{ ...root, name: 'ok' }]);
  if (TYPE_ASSERTION.test(root.name) && root.calls[0]) {
    return [parts('type', root.calls[0][0], rest.at(-1)?.name ?? root.name, rest.at(-1)?.calls[0])];
  }
  if (onContext && second?.name === 'plan') return [parts('count', undefined, 'assertions', second.calls[0])];
  if (onContext && second && CONTEXT_ASSERTION.test(second.name)) return readAssert([second]);

  const should = links.findIndex(({ name }) => name === 'should');
  const word = links[should];
  if (word && should > 0 && word.node.type === 'MemberExpression') {
    return word.calls[0]
      ? [parts('expect', word.node.object, 'should', word.calls[0])]
      : readMatchers(word.node.object, links.slice(should + 1));
  }
  if (word && second) return word.calls[0] ? readMatchers(word.calls[0][0], rest) : readAssert(rest);

  const requests = rest.filter(({ name, calls }) => name === 'expect' && calls.length > 0);
  if (requests.length > 0) {
    const subject = requests[0]?.node.type === 'MemberExpression' ? requests[0].node.object : undefined;
    return requests.flatMap(({ calls: [values = []] }) =>
      expectationsOf(values).map((expected) => parts('request', subject, 'expect', expected)),
    );
  }
  const called = links.find(({ calls }) => calls.length > 0);
  if (!called || !isHelper(called, first, bindings)) return [];
  return [parts('helper', called.calls[0]?.[0], called.name, called.calls[0]?.slice(1))];
}

/** Supertest's `.expect(200, body, done)` makes two assertions, and `.expect(header, value)` one. */
function expectationsOf(written: readonly Node[]): Node[][] {
  const values = written.filter((value, index) => index === 0 || !isCallback(value));
  const [first] = values;
  return first?.type === 'Literal' && typeof first.value === 'number' ? values.map((value) => [value]) : [values];
}

function isCallback(value: Node): boolean {
  return isFunction(value) || (value.type === 'Identifier' && value.name === 'done');
}

/** A name such as `verify` or `checkStock` is as likely to be the code under test, unless it comes from a helper. */
function isHelper(called: Link, first: Link, bindings: Bindings): boolean {
  if (called === first && called.name === 'fail') return true;
  if (first.name === 'console') return false;
  if (!HELPER_NAME.test(called.name) || isFunction(bindings.valueOf(called.name, called.node))) return false;
  if (/^(?:expect|assert)/.test(called.name)) return true;
  return /helper|util|support|assert|common|shared|^\.\/(?!index)/i.test(
    bindings.imports.get(first.name)?.specifier ?? '',
  );
}

function readExpect(root: Link, rest: Link[]): AssertionParts[] {
  if (root.calls[0]) return readMatchers(root.calls[0][0], rest);
  const [method, ...matchers] = rest;
  const values = method?.calls[0];
  if (!method || !values) return [];
  if (/^(?:soft|poll|element)$/.test(method.name)) return readMatchers(values[0], matchers);
  if (/^(?:assertions|hasAssertions)$/.test(method.name)) return [parts('count', undefined, method.name, values)];
  return /^(?:fail|unreachable)$/.test(method.name) ? [parts('assert', undefined, 'fail')] : [];
}

/** One for each matcher, since chai can chain several. */
function readMatchers(subject: Node | undefined, links: readonly Link[]): AssertionParts[] {
  const found: AssertionParts[] = [];
  const flags: string[] = [];
  let property: string | undefined;
  for (const [index, { name, calls }] of links.entries()) {
    const isProperty = CHAI_PROPERTIES.test(name);
    if (calls.length === 0 && FLAGS.test(name)) flags.push(name);
    else if (calls.length > 0 || isProperty || (index === links.length - 1 && !CHAI_WORDS.test(name))) {
      const complete = calls.length > 0 || isProperty;
      found.push({ ...parts('expect', subject, name, calls[0]), flags: [...flags], complete, property });
      if (name === 'property') property = stringOf(calls[0]?.[0]);
    }
  }
  return found.length > 0 ? found : [{ ...parts('expect', subject, ''), complete: false }];
}

function readAssert(links: readonly Link[]): AssertionParts[] {
  const index = links.findIndex(({ calls }) => calls.length > 0);
  const method = links[index];
  if (!method) return [];
  const [subject, ...expected] = method.calls[0] ?? [];
  const flags = links.slice(0, index).map(({ name }) => name);
  return [{ ...parts('assert', subject, method.name === 'strict' ? 'ok' : method.name, expected), flags }];
}

function parts(
  style: Assertion['style'],
  subject: Node | undefined,
  matcher: string,
  expected: readonly Node[] = [],
): AssertionParts {
  return { style, subject, matcher, expected, flags: [], complete: true };
}
