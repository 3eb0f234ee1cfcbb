import { shorten } from '../../lib/internal.js';
import { wordsIn } from './plan/syntax.js';
import type { Compared, Mutant } from './types.js';

const MAX_VALUES = 4;
const SECRET =
  /\b(?:pass\w*|pwd?|secrets?|tokens?|keys?|auth\w*|credentials?|pin|otp|totp|code|cvv|cvc|ssn|card|iban|salt|hash|signature|session|cookie|private|env)\b/;

/**
 * As in " Reached with total = 99 and 200; never 100." A value is left out if it could be a secret: a name near it
 * says so, or it is a word or a long number that the repository does not spell out.
 */
export function describeValues(
  { comparison, heading }: Mutant,
  compared: readonly Compared[],
  written: string,
): string {
  const { operands = [], isRelation = false } = comparison ?? {};
  if (compared.length === 0 || SECRET.test(wordsIn([heading, ...operands.map(({ code }) => code)].join(' '))))
    return '';
  const bound = operands.find(({ isLiteral }) => isLiteral)?.code;
  const mayShow = (value: string): boolean => {
    if (/^'.?'$/.test(value)) return true;
    if (value.startsWith("'"))
      return bound !== undefined && new RegExp(`['"\`]${value.slice(1, -1)}['"\`]`).test(written);
    const isFromOutside = isRelation ? Object.values(process.env).includes(value) : true;
    return value !== '?' && !(/^\d{4,}$/.test(value) && isFromOutside && !written.includes(value));
  };
  const sides = operands.flatMap(({ code, isLiteral }, side) => {
    const values = [...new Set(compared.map(({ values }) => values[side] ?? '?'))];
    const shown = values.filter(mayShow);
    return isLiteral || shown.length === 0
      ? []
      : `${shorten(code, 24)} = ${list(shown, values.length, Number(bound) || 0)}`;
  });
  if (sides.length === 0) return '';
  const never = compared.some(({ areEqual }) => areEqual) ? '' : `; never ${bound ? shorten(bound, 14) : 'equal'}`;
  return ` Reached with ${sides.join(', and ')}${never}.`;
}

/** Those nearest to the bound, in order. */
function list(values: readonly string[], total: number, bound: number): string {
  const by = (measure: (value: number) => number) => (a: string, b: string) =>
    measure(Number(a)) - measure(Number(b)) || a.localeCompare(b);
  const nearest = values.toSorted(by((value) => Math.abs(value - bound))).slice(0, MAX_VALUES);
  const shown = [...nearest.sort(by((value) => value)), ...(total > nearest.length ? ['others'] : [])];
  return [shown.slice(0, -1).join(', '), shown.at(-1)].filter(Boolean).join(' and ');
}
