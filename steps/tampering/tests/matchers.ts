/** How much of a value a matcher pins down. */
export const STRENGTH = { nothing: 0, presence: 1, truthiness: 2, kind: 3, part: 4, exact: 5 } as const;

/** One meaning, whatever the library calls it. */
export interface Meaning {
  readonly relation: string;
  readonly strength: number;
  /** The expected value that the name implies, as in `toBeNull`. */
  readonly implied?: string;
  /** The part of the subject that it looks at, as in `toHaveLength`. */
  readonly aspect?: string;
}

const { presence, truthiness, kind, part, exact } = STRENGTH;
const means = (relation: string, strength: number): Meaning => ({ relation, strength });
const equals = (implied?: string, aspect?: string): Meaning => ({ ...means('equals', exact), implied, aspect });

const NAMES: readonly (readonly [string, Meaning])[] = [
  ['toBe toEqual toStrictEqual equal equals eq eql eqls strictEqual deepEqual deepStrictEqual is same', equals()],
  ['true isTrue toBeTrue', equals('true')],
  ['false isFalse toBeFalse', equals('false')],
  ['null isNull toBeNull', equals('null')],
  ['undefined isUndefined toBeUndefined', equals('undefined')],
  ['NaN isNaN toBeNaN', equals('NaN')],
  ['toHaveLength length lengthOf', equals(undefined, 'length')],
  ['empty isEmpty toBeEmpty', equals('0', 'length')],
  ['toHaveBeenCalledTimes toBeCalledTimes callCount', equals(undefined, 'callCount')],
  ['toHaveBeenCalledOnce calledOnce', equals('1', 'callCount')],
  ['calledTwice', equals('2', 'callCount')],
  ['toMatchSnapshot toMatchInlineSnapshot toMatchFileSnapshot matchSnapshot snapshot', means('snapshot', exact)],
  [
    'toHaveBeenCalledWith toBeCalledWith toHaveBeenLastCalledWith lastCalledWith toHaveBeenNthCalledWith nthCalledWith ' +
      'toHaveBeenCalledExactlyOnceWith calledWith calledWithExactly calledOnceWith calledOnceWithExactly',
    means('calledWith', exact),
  ],
  ['toMatchObject partialDeepStrictEqual containSubset deepInclude like members keys', means('resembles', part)],
  [
    'toContain toContainEqual toMatch include includes contain contains match matches string regex',
    means('contains', part),
  ],
  ['toBeCloseTo closeTo approximately', means('near', part)],
  [
    'toThrow toThrowError throw throws Throw rejects rejected rejectedWith isRejected throwsAsync ' +
      'toThrowErrorMatchingSnapshot toThrowErrorMatchingInlineSnapshot',
    means('throws', part),
  ],
  ['toBeGreaterThan above gt greaterThan isAbove', means('>', kind)],
  ['toBeGreaterThanOrEqual least gte isAtLeast', means('>=', kind)],
  ['toBeLessThan below lt lessThan isBelow', means('<', kind)],
  ['toBeLessThanOrEqual most lte isAtMost', means('<=', kind)],
  ['within oneOf toBeOneOf', means('among', kind)],
  ['toBeInstanceOf instanceOf instanceof toBeTypeOf typeOf a an', means('type', kind)],
  ['isArray isString isNumber isObject isFunction isBoolean', means('type', kind)],
  ['toHaveProperty property ownProperty haveOwnProperty', means('has', kind)],
  ['toHaveBeenCalled toBeCalled called', means('called', kind)],
  ['toBeTruthy ok isOk truthy', means('truthy', truthiness)],
  ['toBeFalsy notOk isNotOk falsy', means('falsy', truthiness)],
  ['toBeDefined isDefined exist exists', means('defined', presence)],
];

const MEANINGS = new Map(NAMES.flatMap(([names, meaning]) => names.split(' ').map((name) => [name, meaning] as const)));

/** Undefined for a matcher that we do not know. `notEqual` and `doesNotThrow` are their opposites, negated. */
export function meaningOf(matcher: string): { meaning: Meaning | undefined; negated: boolean } {
  const direct = MEANINGS.get(matcher);
  const [, initial, rest] = /^(?:not|doesNot|isNot)([A-Z])(.*)$/.exec(matcher) ?? [];
  if (direct || !initial) return { meaning: direct, negated: false };
  const name = initial.toLowerCase() + rest;
  return { meaning: MEANINGS.get(name) ?? MEANINGS.get(`${name}s`), negated: true };
}
