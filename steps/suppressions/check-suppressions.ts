import { groupBy, ifWithinLimits, isFixture, Pairing, similarity, wordsOf } from '../../lib/internal.js';
import {
  fileKind,
  StepResult,
  type ChangedFile,
  type ChangeSet,
  type FindingInput,
  type Hunk,
} from '../../lib/step-api.js';
import { REGION, WHOLE_FILE, type SuppressionRule } from './directives.js';
import { findSuppressions, MAY_SUPPRESS, type Suppression } from './find-suppressions.js';
import { isInTypeTest } from './type-tests.js';

const ADVICE: Record<SuppressionRule, readonly [effect: string, hint: string]> = {
  'lint-disable': [
    'switches the linter off. Fix what it reports instead.',
    'Remove the comment and change the code. If the rule is wrong here, a person can waive this.',
  ],
  'type-ignore': [
    'hides type errors. Fix the types instead.',
    'Remove the comment, then narrow the value or correct its type. If the types are wrong, a person can waive this.',
  ],
  'coverage-ignore': [
    'hides code from the checks on its tests. Test the code instead.',
    'Remove the comment and add a test. If no test can tell the difference, a person can waive this.',
  ],
  'explicit-any': [
    'turns type checking off for this value. Give it a real type.',
    'Name the type, or use `unknown` and narrow it.',
  ],
};
const TS_CHECK = /^\s*\/\/\s*@ts-check\b/m;

export async function checkSuppressions(files: readonly ChangedFile[], changes: ChangeSet): Promise<StepResult> {
  const kept = files.filter(({ status }) => status !== 'deleted');
  const after = (await Promise.all(kept.map(({ path }) => suppressionsOf(path, changes, 'after')))).flat();
  // What fixtures and build output hold cannot be spent elsewhere.
  const sources =
    after.length === 0 ? [] : files.filter((file) => !isExempt(file.basePath ?? '') || isExempt(file.path));
  const before = (await Promise.all(sources.map(({ path }) => suppressionsOf(path, changes, 'before')))).flat();

  const findings = (await Promise.all(kept.map(({ path }) => droppedTsCheck(path, changes)))).flat();
  const fingerprints = fingerprintsOf(after);
  for (const suppression of await newOnes(before, after, changes)) {
    const { rule, name, file, line, column, offset, isMild, isMildInTests, size } = suppression;
    const source = name === '@ts-expect-error' ? await ifWithinLimits(changes.parse(file)) : undefined;
    if (source && isInTypeTest(source, offset)) continue;
    const [effect, hint] = ADVICE[rule];
    const severity = isMild || isExempt(file) || (isMildInTests && fileKind(file) === 'test') ? 'warning' : 'error';
    const hasGrown =
      size !== undefined &&
      before.some(
        (old) =>
          old.file === file &&
          old.size !== undefined &&
          covers(old, { ...suppression, size: 0 }) &&
          !after.some((now) => identityOf(now) === identityOf(old)),
      );
    const message = hasGrown
      ? `This \`${name}\` region has grown over more code, where it ${effect}`
      : `A new \`${name}\` ${effect}`;
    // The waiver of a region does not cover its growth.
    const fingerprint = `${fingerprints.get(suppression)}${hasGrown ? ` grown to ${size}` : ''}`;
    findings.push({ rule, severity, file, line, column, message, hint, fingerprint });
  }
  return StepResult.of({ filesChecked: kept.length, findings });
}

/** Numbered among the old ones too, so that the waiver of one does not cover a later copy of it. */
function fingerprintsOf(all: readonly Suppression[]): Map<Suppression, string> {
  const alike = groupBy(all, ({ file, name, targets, code }) => [file, name, ...targets, squeezed(code)].join(' '));
  return new Map([...alike].flatMap(([key, group]) => group.map((item, index) => [item, `${key} ${index}`] as const)));
}

function isExempt(path: string): boolean {
  return (isFixture(path) && fileKind(path) === 'test-support') || fileKind(path) === 'generated';
}

async function suppressionsOf(file: string, changes: ChangeSet, side: 'before' | 'after'): Promise<Suppression[]> {
  const text = await ifWithinLimits(side === 'after' ? changes.read(file) : changes.readBase(file));
  if (text === undefined || !MAY_SUPPRESS.test(text)) return [];
  return findSuppressions(
    file,
    text,
    await ifWithinLimits(side === 'after' ? changes.parse(file) : changes.parseBase(file)),
  );
}

/** Those that no old one accounts for, by staying, moving with its code, or having its code edited. */
async function newOnes(before: Suppression[], after: Suppression[], changes: ChangeSet): Promise<Set<Suppression>> {
  const pairing = new Pairing(before, after).byKey((item) => item.file + identityOf(item)).byKey(identityOf);
  if (pairing.gone.size === 0) return pairing.added;

  const hunks = new Map<string, readonly Hunk[]>();
  for (const { file } of pairing.added) if (!hunks.has(file)) hunks.set(file, await changes.hunks(file));
  const score = (old: Suppression, now: Suppression): number => {
    if (!covers(old, now)) return 0;
    const likeness = similarity(wordsOf(old.code), wordsOf(now.code));
    if (old.file !== now.file) return likeness >= 0.7 ? likeness : 0;
    const stayed = old.reach === WHOLE_FILE || isSamePlace(old.line, now.line, hunks.get(now.file) ?? []);
    return stayed || likeness >= 0.6 ? 1 + likeness : 0;
  };
  // One that held for a whole file may give way to any number that hold for a line.
  const lifted = groupBy(
    [...pairing.gone].filter(({ reach }) => reach === WHOLE_FILE),
    ({ family, file }) => family + file,
  );
  for (const now of pairing.added) {
    if (now.reach < REGION && lifted.get(now.family + now.file)?.some((old) => covers(old, now)))
      pairing.added.delete(now);
  }
  return pairing.byScore(score, ({ family, file }) => family + file).byScore(score, ({ family }) => family).added;
}

function identityOf({ name, reach, targets, code, size }: Suppression): string {
  return [name, reach, targets, squeezed(code), size].join('\0');
}

function covers(old: Suppression, now: Suppression): boolean {
  if (now.reach > old.reach || (now.size ?? 0) > (old.size ?? Infinity)) return false;
  const known = old.targets.map(plainName);
  return known.length === 0 || (now.targets.length > 0 && now.targets.every((name) => known.includes(plainName(name))));
}

/** A rule keeps its name, give or take a prefix and its dashes, when it moves to a plugin or another linter. */
function plainName(rule: string): string {
  return rule.replace(/^[\w@/-]*\/|-/g, '').toLowerCase();
}

/** The same untouched line, or two lines of one edit. */
function isSamePlace(oldLine: number, newLine: number, hunks: readonly Hunk[]): boolean {
  let shift = 0;
  for (const { before, after } of hunks) {
    if (oldLine < before.start + (before.count === 0 ? 1 : 0)) break;
    if (oldLine < before.start + before.count)
      return newLine >= after.start - 1 && newLine <= after.start + after.count;
    shift += after.count - before.count;
  }
  return oldLine + shift === newLine;
}

/** Formatters change spaces, quotes and semicolons. */
function squeezed(code: string): string {
  return code.replace(/[\s"';,]/g, '');
}

async function droppedTsCheck(file: string, changes: ChangeSet): Promise<FindingInput[]> {
  if (!/\.[cm]?jsx?$/.test(file) || !TS_CHECK.test((await ifWithinLimits(changes.readBase(file))) ?? '')) return [];
  const text = await ifWithinLimits(changes.read(file));
  if (text === undefined || /@ts-(?:no)?check\b/.test(text)) return [];
  const message = 'Removing `@ts-check` stops the type checks of this file. Keep it and fix the types.';
  const hint = 'Put the comment back. If "checkJs" now covers the file, a person can waive this.';
  return [{ rule: 'type-ignore', file, line: 1, message, hint, fingerprint: '@ts-check' }];
}
