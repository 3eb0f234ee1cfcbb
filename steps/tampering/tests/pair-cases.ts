import { Pairing, remember, similarity, wordsOf } from '../../../lib/internal.js';
import type { Case } from './cases.js';

interface Features {
  readonly title: ReadonlySet<string>;
  /** With the titles of its suites. */
  readonly fullTitle: ReadonlySet<string>;
  readonly body: ReadonlySet<string>;
  /** The calls with literal arguments that it asserts on. */
  readonly subjects: ReadonlySet<string>;
}

/** Where a table's values go in a title: `%s`, `$name`, `${name}`. */
export const PLACEHOLDER = /%\w|\$\{[^}]*\}|\$\w+/g;

/** Which test became which, across all changed files. */
export function pairCases(before: readonly Case[], after: readonly Case[]): Pairing<Case> {
  const body = ({ kind, tokens }: Case): string | undefined =>
    kind === 'test' && tokens.length > 0 ? tokens.join(' ') : undefined;
  const within = (item: Case, key: string | undefined): string | undefined => key && `${item.file}\0${key}`;
  const known = new Map<Case, Features>();
  const features = (item: Case): Features => remember(known, item, () => featuresOf(item));
  const likeness = (old: Case, now: Case): number => 0.01 + similarity(features(old).body, features(now).body);
  const resemblance = (old: Case, now: Case): number => {
    const [a, b] = [features(old), features(now)];
    const [title, code, subjects] = [
      // Words move between a test's title and its suite's.
      Math.max(similarity(a.title, b.title), similarity(a.title, b.fullTitle), similarity(a.fullTitle, b.title)),
      similarity(a.body, b.body),
      similarity(a.subjects, b.subjects),
    ];
    const isRetitled = old.file === now.file && title >= 0.5 && code >= 0.35;
    const isSameTest = subjects > 0 || code >= 0.75 || isRetitled || (title >= 0.8 && code > 0.1);
    return isSameTest ? title + code + subjects : 0;
  };
  const tests = (item: Case, key: string): string | undefined => (item.kind === 'test' ? key : undefined);
  return new Pairing(before, after)
    .byKey((item) => within(item, `${item.fullTitle}\0${item.tokens.join(' ')}`))
    .byKey((item) => body(item) && `${item.title}\0${body(item)}`)
    .byScore(likeness, (item) => within(item, `${item.kind} ${item.fullTitle}`))
    .byKey((item) => tests(item, [...features(item).subjects].join('\0')) || undefined)
    .byKey((item) => within(item, body(item)))
    .byKey(body)
    .byScore(likeness, (item) => within(item, `${item.kind} ${item.title}`))
    .byScore(resemblance, (item) => tests(item, item.title))
    .byScore(resemblance, (item) => tests(item, item.file))
    .byScore(resemblance, (item) => tests(item, ''));
}

function featuresOf({ title, fullTitle, tokens, checks }: Case): Features {
  const subjects = checks()
    .map(({ claim }) => claim.subject)
    .filter(({ text, data }) => data.length > 0 && text.includes('('));
  return {
    title: wordsOf(title.replace(PLACEHOLDER, ' ')),
    fullTitle: wordsOf(fullTitle.replace(PLACEHOLDER, ' ')),
    body: new Set(tokens.map((token, index) => `${tokens[index - 1]} ${token}`)),
    subjects: new Set(subjects.map(({ text }) => text)),
  };
}
