import type { Claim } from './claims.js';
import { STRENGTH } from './matchers.js';

export function claimKey({ subject, relation, negated, expected, strength, equality }: Claim): string {
  return [subject.text, relation, negated, expected.text, strength, equality === 'loose'].join('\0');
}

/** How a claim that took another's place differs from it. */
export function compareClaims(old: Claim, now: Claim): 'same' | 'changed' | 'weaker' {
  if (isWeaker(old, now)) return 'weaker';
  if (old.relation === 'count' || old.relation === 'fail') return 'same';
  if (old.negated !== now.negated && (now.strength ?? 0) <= (old.strength ?? 0)) return 'changed';
  if (old.expected.text === now.expected.text) return isOpposite(old, now) ? 'changed' : 'same';
  const isStronger = (now.strength ?? 0) > (old.strength ?? STRENGTH.exact);
  const isRespelled = old.relation !== now.relation && includesAll(now.expected.data, old.expected.data);
  return isStronger || isRespelled ? 'same' : 'changed';
}

export function includesAll(pool: readonly string[], wanted: readonly string[]): boolean {
  const known = new Set(pool);
  return wanted.every((item) => known.has(item));
}

/** Whether `part` looks at a piece of what `whole` looks at: `user.name` of `user`. */
export function isPartOf(part: Claim, whole: Claim): boolean {
  return part.subject.text.startsWith(`${whole.subject.text} . `);
}

function isOpposite(old: Claim, now: Claim): boolean {
  return old.relation !== now.relation && old.strength === now.strength && old.strength !== undefined;
}

function isWeaker(old: Claim, now: Claim): boolean {
  if (now.strength === STRENGTH.nothing) return true;
  if (now.strength === undefined) return now.relation === 'types' && old.strength !== undefined;
  if (old.strength === undefined) {
    const hadValues = old.expected.data.length > 0 && old.subject.text === now.subject.text;
    return old.relation !== 'fail' && now.strength <= (hadValues ? STRENGTH.truthiness : STRENGTH.presence);
  }
  // Expecting the opposite, or an error in place of a value, is a change of behaviour.
  if (old.relation === now.relation && old.negated !== now.negated && old.relation !== 'equals') return false;
  if (now.relation === 'throws' && !now.negated && old.relation !== 'throws') return false;
  if (now.strength !== old.strength) return now.strength < old.strength && !onlyLooksWeaker(old, now);
  if (old.equality === 'strict' && now.equality === 'loose') return true;
  if (old.relation === 'calledWith' && now.subject.text.endsWith('. callCount')) return true;
  if (isPartOf(now, old) && /^[[{]/.test(old.expected.text))
    return now.expected.data.length < old.expected.data.length && old.expected.data.length > 1;
  if (now.subject.text === `${old.subject.text} . length`) return old.expected.data.length > 0;
  // A value, replaced by the answer to a question about it: `Number.isFinite(total())`.
  if (isYesOrNo(now) && !isYesOrNo(old) && now.subject.text.includes(`( ${old.subject.text} `))
    return !movedIntoSubject(old, now);
  return old.relation === now.relation && !old.negated && old.strength === STRENGTH.part && asksForLess(old, now);
}

/** A matcher of a lower rank that still says all that the old one did. */
function onlyLooksWeaker(old: Claim, now: Claim): boolean {
  const { text } = old.subject;
  const isQuestion = /^in |\)$/.test(text) && text !== now.subject.text && text.includes(now.subject.text);
  // `expect(name.startsWith('a')).toBe(true)`, now asked with a matcher made for it.
  if (isYesOrNo(old) && isQuestion)
    return (now.strength ?? 0) >= STRENGTH.kind && !/^(?:type|called)$/.test(now.relation);
  if (now.strength === STRENGTH.truthiness) return movedIntoSubject(old, now);
  // The value gained a field that cannot be foretold, such as an id.
  const words = ({ expected: { data, names } }: Claim): string[] => [...data, ...names];
  return (
    old.relation === now.relation &&
    now.strength === STRENGTH.part &&
    !/Containing/.test(now.expected.text) &&
    old.expected.data.length > 0 &&
    now.expected.data.length >= old.expected.data.length &&
    includesAll(words(now), words(old))
  );
}

function isYesOrNo({ relation, expected }: Claim): boolean {
  return relation === 'equals' && /^(?:true|false|- 1)$/.test(expected.text);
}

/** The comparison is now made by hand, as in `assert.ok(isSame(total(), 5))`. */
function movedIntoSubject({ subject, expected }: Claim, now: Claim): boolean {
  const wanted = [...subject.data, ...expected.data];
  return expected.data.length > 0 && now.subject.data.length >= wanted.length && includesAll(now.subject.data, wanted);
}

/** The same partial matcher, given less to match. */
function asksForLess({ relation, expected: old }: Claim, { expected: now }: Claim): boolean {
  if (relation === 'near')
    return /^-?[\d.]+$/.test(old.data[0] ?? '') && old.data[0] === now.data[0] && digits(now) < digits(old);
  if (now.data.length >= old.data.length || !includesAll(old.data, now.data)) return false;
  // An error's class, now without its message.
  if (relation === 'throws' && old.text.startsWith(`${now.text} `)) return true;
  return /^[[{]|^expect/.test(now.text) && (now.data.length > 0 || now.names.includes('expect'));
}

/** Jest counts digits, two by default. Chai gives a distance, which is below 1 in practice. */
function digits({ data, text }: Claim['expected']): number {
  const precision = Number(data[1] ?? 2) * (/ - [\d.]+$/.test(text) ? -1 : 1);
  return Number.isInteger(precision) ? precision : -Math.log10(precision);
}
