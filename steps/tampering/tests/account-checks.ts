import { groupBy, Pairing, similarity } from '../../../lib/internal.js';
import { isSwitchedOff, type Case } from './cases.js';
import type { Check } from './checks.js';
import { claimKey, compareClaims, includesAll, isPartOf } from './compare-claims.js';
import { STRENGTH } from './matchers.js';
import { gravity } from './obstacles.js';
import { isUntouched } from './untouched.js';

export interface Owned extends Check {
  readonly test: Case;
  /** The same for a test before and after the change. */
  readonly owner: string;
}

export interface Account {
  /** Checks that another took the place of, for better or worse. */
  readonly replaced: readonly (readonly [Owned, Owned])[];
  /** Checks that nothing took the place of. */
  readonly lost: readonly Owned[];
  /** What is new or edited after the change, by owner. */
  readonly fresh: ReadonlyMap<string, readonly Owned[]>;
}

/** How many of a test's other checks are searched for one that covers a lost one. */
const MAX_SEARCH = 500;
/** A variable that holds a caught error. */
const ERROR_NAME = /^\w*(?:err|thrown|caught|exception)\w*(?: \. \w+)?$/i;

/** Finds out what became of every check that counted before the change. */
export function accountForChecks({ pairs, gone, added }: Pairing<Case>): Account {
  const before: Owned[] = [];
  const after: Owned[] = [];
  const untouched = new Set([...pairs].flatMap(([old, now]) => (isUntouched(old, now) ? now : [])));
  const sides = [
    ...[...pairs].filter(([, now]) => !untouched.has(now)),
    ...[...gone].map((old) => [old, undefined] as const),
    ...[...added].map((now) => [undefined, now] as const),
  ];
  for (const [index, [old, now]] of sides.entries()) {
    const own = (test: Case): Owned[] => test.checks().map((check) => ({ ...check, test, owner: String(index) }));
    if (now && isSwitchedOff(now)) continue;
    if (old && !isSwitchedOff(old) && (now || old.kind === 'test'))
      for (const check of own(old)) if (counts(check)) before.push(check);
    if (now) for (const check of own(now)) after.push(check);
  }

  const whole = (check: Owned): string => `${claimKey(check.claim)}\0${gravity(check.obstacle)}`;
  const anywhere = (check: Owned, key: string | false): string | undefined =>
    key && counts(check) ? `${check.test.kind} ${key}` : undefined;
  const pairing = new Pairing(before, after)
    .byKey((check) => `${check.owner} ${check.row} ${whole(check)}`)
    .byKey((check) => `${check.owner} ${whole(check)}`);
  const notMoved = weakenedInPlace(pairing);
  pairing.byKey((check) => anywhere(check, !notMoved.has(check) && whole(check)));
  const unchanged = new Set(pairing.pairs.keys());
  const fresh = groupBy(pairing.added, ({ owner }) => owner);

  const outcome = ({ claim }: Owned): string => [claim.relation, claim.negated, claim.expected.text].join('\0');
  pairing
    .byKey((check) => `${check.owner} ${claimKey(check.claim)}`)
    .byScore(closeness, (check) => `${check.owner} ${check.claim.subject.text}`)
    .byScore(closeness, (check) => `${check.owner} ${outcome(check)}`)
    .byKey((check) => anywhere(check, isCall(check) && `${check.claim.subject.data.join()}\0${outcome(check)}`))
    .byScore(closeness, (check) => anywhere(check, isCall(check) && check.claim.subject.text));

  const standing = after.filter(counts);
  const kept = groupBy(standing, ({ owner }) => owner);
  // A call with its arguments spelled out says the same anywhere.
  const losing = new Set([...pairing.gone].map(({ test }) => test.file));
  const neighbours = [...untouched]
    .filter((test) => losing.has(test.file) && !isSwitchedOff(test))
    .flatMap((test) => test.checks().map((check) => ({ ...check, test, owner: '' })));
  const duplicates = new Set(
    [...standing, ...neighbours.filter(counts)].flatMap((check) => {
      const isComplete = isCall(check) || (check.row !== '' && /^[\w$]+ \( \)$/.test(check.claim.subject.text));
      return isComplete ? [check.row, ''].map((row) => `${check.test.file} ${row} ${whole(check)}`) : [];
    }),
  );
  const isCovered = (old: Owned): boolean =>
    isAbsorbed(old, (fresh.get(old.owner) ?? []).slice(0, MAX_SEARCH).filter(counts)) ||
    isImplied(old, (kept.get(old.owner) ?? []).slice(0, MAX_SEARCH));
  for (const check of pairing.gone) {
    if (isCovered(check) || duplicates.has(`${check.test.file} ${check.row} ${whole(check)}`))
      pairing.gone.delete(check);
  }
  pairing.byScore(closeness, ({ owner, claim }) => (claim.relation === 'count' ? undefined : owner));
  const replaced = [...pairing.pairs].filter(
    ([old, now]) => !unchanged.has(old) && !(compareClaims(old.claim, now.claim) === 'weaker' && isCovered(old)),
  );
  return { replaced, lost: [...pairing.gone], fresh };
}

export function counts({ claim, obstacle }: Check): boolean {
  return claim.strength !== STRENGTH.nothing && gravity(obstacle) < 2;
}

function isCall({ claim }: Owned): boolean {
  return claim.subject.data.length > 0 && claim.subject.text.includes('(');
}

/** Checks of a local value that their own test now checks only more weakly. The same words elsewhere mean another value. */
function weakenedInPlace({ gone, added }: Pairing<Owned>): Set<Owned> {
  const place = ({ owner, claim }: Owned): string => `${owner} ${claim.subject.text}`;
  const successors = groupBy(added, place);
  const isWeakened = (old: Owned): boolean =>
    successors.get(place(old))?.every((now) => compareClaims(old.claim, now.claim) === 'weaker') ?? false;
  return new Set([...gone].filter((old) => !isCall(old) && isWeakened(old)));
}

/** Prefers a replacement that is no weaker, then the one that looks most alike. */
function closeness({ claim: old }: Owned, { claim: now, obstacle }: Owned): number {
  const words = ({ subject, expected }: typeof old): Set<string> =>
    new Set([...subject.names, ...subject.data, ...expected.data]);
  const holds = compareClaims(old, now) !== 'weaker' && gravity(obstacle) < 2;
  return 0.01 + (holds ? 2 : 0) + (old.relation === now.relation ? 0.5 : 0) + similarity(words(old), words(now));
}

/** Merged into, or split between, checks that the same test gained. */
function isAbsorbed({ claim: old, obstacle }: Owned, fresh: readonly Owned[]): boolean {
  const claims = fresh.map(({ claim }) => claim);
  const values = old.expected.data;
  const pieces = claims.filter((now) => isPartOf(now, old) && now.strength === STRENGTH.exact);
  const pooled = pieces.flatMap(({ expected }) => expected.data);
  if (pieces.length > 1 && includesAll(pooled, values)) return true;
  return claims.some((now) => {
    if (now.relation === 'helper')
      return old.relation !== 'helper' && includesAll([...now.subject.data, ...now.expected.data], values);
    // A try and catch, rewritten with a matcher for errors.
    const isAboutError =
      obstacle?.node.type === 'CatchClause' || old.relation === 'fail' || ERROR_NAME.test(old.subject.text);
    if (now.relation === 'throws' && !now.negated && isAboutError) {
      return values.length === 0 || old.relation === 'fail' || now.expected.text !== '';
    }
    if (!isPartOf(old, now) || now.negated || (now.strength ?? 0) < STRENGTH.part) return false;
    return now.strength === STRENGTH.exact || includesAll(now.expected.data, values);
  });
}

/** Needless beside what the test still checks. */
function isImplied({ claim: old }: Owned, kept: readonly Owned[]): boolean {
  // A count matters only while some assertion might not run.
  if (old.relation === 'count')
    return kept.length > 0 && kept.every(({ claim, obstacle }) => claim.relation !== 'count' && !obstacle);
  if (old.strength === undefined || old.strength > STRENGTH.kind || (old.negated && old.relation !== 'equals'))
    return false;
  return kept.some(({ claim: now, obstacle }) => {
    if (obstacle || now.negated || (now.strength ?? 0) < STRENGTH.part) return false;
    if (now.subject.text === old.subject.text) return now.strength === STRENGTH.exact || old.strength !== STRENGTH.kind;
    const isThatProperty =
      old.relation === 'has' && now.subject.text === `${old.subject.text} . ${old.expected.text.slice(1, -1)}`;
    return isPartOf(now, old) && (old.strength !== STRENGTH.kind || old.relation === 'called' || isThatProperty);
  });
}
