import type { Node } from 'oxc-parser';
import { chainOf, isFunction, keyOf, stringOf, truthOf, unwrap, type Assertion } from '../../../lib/internal.js';
import { meaningOf, STRENGTH, type Meaning } from './matchers.js';
import { print, type Print } from './print.js';
import { evaluate, resolve, type Value } from './values.js';

/** What an assertion says, the same in every library's words. */
export interface Claim {
  readonly subject: Print;
  readonly relation: string;
  readonly negated: boolean;
  readonly expected: Print;
  /** Undefined for a custom matcher or helper. */
  readonly strength: number | undefined;
  /** For equality, when the matcher's name chooses between the two. */
  readonly equality?: 'strict' | 'loose';
}

type Scope = Omit<Value, 'node'>;
interface Statement {
  subject: Node | undefined;
  meaning: Meaning | undefined;
  negated: boolean;
  expected: readonly Node[];
}

const WILDCARD = /expect \. (?:any|anything|\w+Containing|stringMatching|closeTo) \(|sinon \. match/;
const OPERATORS: Record<string, string> = {
  '>': 'above',
  '>=': 'least',
  '<': 'below',
  '<=': 'most',
  instanceof: 'instanceOf',
};
/** Patterns that any text, object or error satisfies. `true` is a function that returns it. */
const MATCHES_ALL = /^(?:""|\{ \}|true|\/(?:\^?\.[*+]?\$?|\(\?:\)|\^|\$)\/\w*)$/;
/** How jest, node:test and sinon spell the number of a mock's calls. */
const CALL_COUNT = / \. (?:mock \. calls \. length|mock \. callCount \( \))$/;
const BUILT_IN_MATCHER = /^to(?:Be|Equal|StrictEqual|Throw|Contain|Match|MatchObject|HaveLength)$/;
const TAKES_NOTHING = /^(?:truthy|falsy|defined|called)$/;

export function claimOf(assertion: Assertion, scope: Scope): Claim {
  const { style, matcher, flags } = assertion;
  const { subject: node, meaning, negated, expected: operands } = unfold(statementOf(assertion), scope);
  const printed = (nodes: readonly Node[]): Print => print(nodes.map((each) => ({ ...scope, node: each })));
  let subject = printed(node ? [node] : []);
  let expected = meaning?.implied ? { text: meaning.implied, data: [meaning.implied], names: [] } : printed(operands);
  let {
    relation = style === 'expect' || style === 'assert' ? matcher : style === 'type' ? 'types' : style,
    strength,
    aspect,
  } = meaning ?? ({} as Partial<Meaning>);

  if (relation === 'has' && operands.length > 1) {
    [relation, strength, aspect] = ['equals', STRENGTH.exact, stringOf(operands[0])?.replaceAll('.', ' . ')];
    expected = printed(operands.slice(1, 2));
  } else if (relation === 'equals' && subject.text.startsWith('typeof ')) {
    [relation, strength] = ['type', STRENGTH.kind];
    subject = { ...subject, text: subject.text.slice('typeof '.length) };
  } else if (style === 'request') {
    strength = STRENGTH.exact;
    if (operands.length > 1) expected = withLowerCaseHeader(expected);
  } else if (relation === 'throws' && isFailureMessage(assertion, scope)) expected = printed([]);
  subject = { ...subject, text: subject.text.replace(CALL_COUNT, ' . callCount') };
  for (const part of [assertion.property, aspect])
    if (part) subject = { ...subject, text: `${subject.text} . ${part}` };
  if (flags.includes('rejects') && relation !== 'throws' && strength !== undefined) {
    [relation, strength] = ['throws', strength < STRENGTH.kind ? STRENGTH.kind : STRENGTH.part];
  }
  const equality = equalityOf(assertion, expected, scope);
  const claim = respelled({ subject, relation, negated, expected, strength, equality });
  return { ...claim, strength: isVacuous(assertion, node, claim, scope) ? STRENGTH.nothing : adjusted(claim, matcher) };
}

/** One spelling for the claims that have two. */
function respelled(claim: Claim): Claim {
  const { subject, relation, negated, expected } = claim;
  const nothing = print([]);
  if (relation === 'equals' && negated && expected.text === 'undefined') {
    return { subject, relation: 'defined', negated: false, expected: nothing, strength: STRENGTH.presence };
  }
  const mock = /^(.*) \. callCount$/.exec(subject.text)?.[1];
  if (mock === undefined || expected.text !== '0' || !/^(?:equals|>)$/.test(relation)) return claim;
  const isNever = (relation === 'equals') !== negated;
  const called = { ...subject, text: mock };
  return { subject: called, relation: 'called', negated: isNever, expected: nothing, strength: STRENGTH.kind };
}

function withLowerCaseHeader({ text, data: [header = '', ...values], names }: Print): Print {
  return { text: text.replace(header, () => header.toLowerCase()), data: [header.toLowerCase(), ...values], names };
}

/** In Node's `assert.throws(run, 'text')`, unlike chai's, the text is not compared with the error. */
function isFailureMessage({ style, expected: [first] }: Assertion, { module }: Scope): boolean {
  const isNode = [...module.model.imports.values()].some(({ specifier }) => /^(?:node:)?assert\b/.test(specifier));
  return isNode && style === 'assert' && stringOf(first) !== undefined;
}

function statementOf({ style, subject, matcher, flags, expected }: Assertion): Statement {
  const { meaning, negated } = meaningOf(style === 'expect' || style === 'assert' ? matcher : '');
  // What follows the expected value is the failure's message.
  const isSingle =
    meaning?.relation === 'equals' ||
    (style === 'assert' && meaning && !/^(?:near|has|calledWith)$/.test(meaning.relation));
  const operands = TAKES_NOTHING.test(meaning?.relation ?? '') ? [] : isSingle ? expected.slice(0, 1) : expected;
  const statement = { subject, meaning, negated: negated !== flags.includes('not'), expected: operands };
  // `assert.equal(5, total())` has its sides swapped.
  const isSwapped =
    meaning?.relation === 'equals' && subject?.type === 'Literal' && operands[0] && operands[0].type !== 'Literal';
  return isSwapped ? { ...statement, subject: operands[0], expected: [subject] } : statement;
}

/** Reads `ok(a === b)` and `expect(a.includes(b)).toBe(true)` as the comparison inside. */
function unfold(statement: Statement, scope: Scope, depth = 0): Statement {
  const { meaning, negated, expected } = statement;
  const said =
    meaning?.relation === 'equals'
      ? (meaning.implied ?? print(expected.map((node) => ({ ...scope, node }))).text)
      : meaning?.relation;
  if (!statement.subject || depth > 4 || !/^(?:true|false|truthy|falsy)$/.test(said ?? '')) return statement;
  const holds = /^tru/.test(said ?? '') !== negated;
  const node = unwrap(statement.subject);
  const as = (matcher: string, subject: Node, operands: readonly Node[], isTrue = holds): Statement =>
    unfold({ subject, meaning: meaningOf(matcher).meaning, negated: !isTrue, expected: operands }, scope, depth + 1);
  if (node.type === 'UnaryExpression' && node.operator === '!')
    return as(holds ? 'falsy' : 'truthy', node.argument, [], true);
  if (node.type === 'BinaryExpression') {
    if (/^[!=]==?$/.test(node.operator))
      return as('equal', node.left, [node.right], holds === node.operator.startsWith('='));
    const matcher = OPERATORS[node.operator];
    if (matcher) return as(matcher, node.left, [node.right]);
  }
  // Sinon's `spy.called` and `spy.calledWith(1)`.
  const property = node.type === 'CallExpression' ? node.callee : node;
  const word = keyOf(property) ?? '';
  if (property.type === 'MemberExpression' && /^(?:called|notCalled$)/.test(word) && meaningOf(word).meaning) {
    const operands = node.type === 'CallExpression' ? node.arguments : [];
    return as(word, property.object, operands, holds !== meaningOf(word).negated);
  }
  if (node.type === 'CallExpression' && node.arguments[0]) {
    const [callee, first] = [node.callee, node.arguments[0]];
    if (callee.type === 'Identifier' && callee.name === 'Boolean')
      return as(holds ? 'truthy' : 'falsy', first, [], true);
    if (callee.type === 'MemberExpression' && keyOf(callee) === 'includes')
      return as('include', callee.object, [first]);
    if (callee.type === 'MemberExpression' && keyOf(callee) === 'isArray') return as('isArray', first, []);
    if (callee.type === 'MemberExpression' && callee.object.type === 'Literal')
      return as('match', first, [callee.object]);
  }
  if (meaning?.relation === 'equals' || !negated) return statement;
  return { ...statement, meaning: meaningOf(holds ? 'truthy' : 'falsy').meaning, negated: false };
}

function adjusted({ relation, negated, expected, strength }: Claim, matcher: string): number | undefined {
  if (strength === undefined) return undefined;
  if (negated) {
    if (relation === 'called' || relation === 'defined') return STRENGTH.exact;
    if (relation === 'equals' && /^(?:true|false)$/.test(expected.text)) return STRENGTH.truthiness;
    return relation === 'equals' || relation === 'throws' ? STRENGTH.presence : Math.min(strength, STRENGTH.kind);
  }
  if (relation === 'throws') {
    const isAnyError = /^(?:Error)?$/.test(expected.text) || MATCHES_ALL.test(expected.text);
    return isAnyError && !matcher.endsWith('MatchingSnapshot') ? STRENGTH.kind : strength;
  }
  // An inline snapshot with no text accepts whatever it is given.
  if (matcher === 'toMatchInlineSnapshot' && expected.text === '') return STRENGTH.presence;
  if (relation === 'equals' && expected.text.startsWith('expect . anything')) return STRENGTH.presence;
  if (relation === 'equals' && expected.text.startsWith('expect . any (')) return STRENGTH.kind;
  return strength === STRENGTH.exact && WILDCARD.test(expected.text) ? STRENGTH.part : strength;
}

function isVacuous(assertion: Assertion, node: Node | undefined, claim: Claim, scope: Scope): boolean {
  const { subject, relation, negated, expected } = claim;
  if (!assertion.complete || isShadowed(assertion, scope)) return true;
  if (!node || /^(?:type|helper|count|fail)$/.test(assertion.style === 'assert' ? assertion.matcher : assertion.style))
    return false;
  const written = unwrap(node);
  const isConstant =
    written.type === 'Identifier' || written.type === 'CallExpression'
      ? evaluate({ ...scope, node }).node.type === 'Literal'
      : truthOf(written) !== undefined || /^(?:Binary|Unary)Expression$/.test(written.type);
  if (isConstant && (subject.names.length === 0 || written.type === 'LogicalExpression')) return true;
  if (negated) return false;
  if (relation === 'equals')
    return subject.names.length > 0 && subject.text === expected.text && isSameCode(node, assertion.expected[0], scope);
  if (relation === '>=' && expected.text === '0') return /\. (?:length|size)$/.test(subject.text);
  if (/^(?:toSatisfy|satisf(?:y|ies))$/.test(relation)) return expected.text === 'true';
  return /^(?:contains|resembles)$/.test(relation) && expected.text !== 'true' && MATCHES_ALL.test(expected.text);
}

/** Two objects that are built alike print alike, so only the source tells a value compared with itself. */
function isSameCode(subject: Node, expected: Node | undefined, scope: Scope): boolean {
  const [a, b] = [subject, expected ?? subject].map((written) => {
    const { node, module } = resolve({ ...scope, node: written });
    const isFresh = /^(?:New|Object|Array)Expression$/.test(node.type);
    return isFresh ? node : module.source.text.slice(node.start, node.end).replace(/\s/g, '');
  });
  return a === b;
}

/** `expect` or `assert` redefined in the file as a function that checks nothing, or a built-in matcher replaced. */
function isShadowed({ node, matcher }: Assertion, { module }: Scope): boolean {
  if (module.matchers.has(matcher) && BUILT_IN_MATCHER.test(matcher)) return true;
  const [root] = chainOf(node).links;
  const own = root && /^(?:expect|assert)$/.test(root.name) ? module.model.valueOf(root.name, root.node) : undefined;
  return (
    isFunction(own) &&
    !/\bthrow\b|expect\w*[.(]|assert\w*[.(]/i.test(module.source.text.slice(own.body?.start, own.end))
  );
}

function equalityOf({ style, matcher, flags }: Assertion, expected: Print, { module }: Scope): Claim['equality'] {
  if (/^(?:toStrictEqual|strictEqual|deepStrictEqual)$/.test(matcher))
    return style === 'assert' || /^[[{]|\(/.test(expected.text) ? 'strict' : undefined;
  if (matcher === 'toEqual') return /^[[{]|\(/.test(expected.text) ? 'loose' : undefined;
  if (style !== 'assert' || !/^(?:equal|deepEqual)$/.test(matcher) || flags.includes('strict')) return undefined;
  const isStrict = [...module.model.imports.values()].some(
    ({ specifier, name }) => specifier.endsWith('assert/strict') || name === 'strict',
  );
  return isStrict ? 'strict' : 'loose';
}
