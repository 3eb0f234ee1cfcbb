import { groupBy, shorten, shortenBoth } from '../../lib/internal.js';
import type { FindingInput, Unchecked } from '../../lib/step-api.js';
import { describeValues } from './describe-values.js';
import { namesakeFirst } from './namesake.js';
import { byTellingness } from './plan/choose-mutants.js';
import { DROPPED_GUARD } from './plan/dropped-guards.js';
import { contains, type Mutant, type Verdict } from './types.js';

const MAX_CODE = 60;
const PATH = /^.(?:\.|[^\s]*\/)[^\s]{3,}$/;
const OLD_GAP = 'This gap is older than the change.';

const WHAT_TO_TEST: Record<string, string> = {
  EqualityOperator: 'a case at the exact boundary',
  ConditionalExpression: 'a case for each side of this condition',
  LogicalOperator: 'a case where only one of the operands holds',
  ArithmeticOperator: 'a check of the exact result, with values other than 0 and 1',
  NumberLiteral: 'a check of a result that depends on this number',
  [DROPPED_GUARD]: 'a case that the removed guard would have stopped',
  WeakenedGuard: 'a case that the removed part of this condition decided',
  BlockStatement: 'a check of what this block does',
  OptionalChaining: 'a case where the value is missing',
  Regex: 'an input that only one of the two patterns matches',
  MethodExpression: 'an input on which this call makes a difference',
};

/** What is known beside the verdicts. */
export interface Setting {
  testFileFor(file: string): string | undefined;
  /** The text of the mutated files and of the tests that reach survivors. */
  written: string;
  /** Files that came with the repository's first commit and have no tests. */
  adopted: ReadonlySet<string>;
}

/** One finding for each line with survivors, and one for each block that no test reaches. Old code only warns. */
export function describeMutants(
  verdicts: ReadonlyMap<Mutant, Verdict>,
  setting: Setting,
): { findings: FindingInput[]; unchecked: Unchecked[] } {
  const unchecked: Unchecked[] = [];
  const findings = [...groupBy(verdicts.keys(), ({ file }) => file)].flatMap(([file, mutants]) => {
    const having = (status: Verdict['status']): Mutant[] =>
      mutants.filter((mutant) => verdicts.get(mutant)?.status === status);
    const survivors = having('survived');
    const reachedBlocks = new Set(
      [...having('killed'), ...survivors].flatMap(({ blocks }) => blocks.map(({ start }) => start)),
    );
    const unreachedBlock = ({ blocks, line }: Mutant): number | string =>
      blocks.find(({ start }) => !reachedBlocks.has(start))?.start ??
      (blocks.length > 0 ? `line ${line}` : 'top level');

    const ofFile: FindingInput[] = [];
    const add = (group: readonly Mutant[], describe: (some: Mutant[]) => FindingInput): void => {
      const fresh = group.filter(({ isOld }) => !isOld);
      const finding = describe(fresh.length > 0 ? fresh : [...group]);
      if (fresh.length === 0)
        ofFile.push({ ...finding, severity: 'warning', message: `${finding.message} ${OLD_GAP}` });
      else ofFile.push(setting.adopted.has(file) ? { ...finding, severity: 'warning' } : finding);
    };
    // If a list may as well be empty, its entries on further lines are the same gap.
    const emptied = survivors.filter(({ mutator, isOld }) => mutator === 'ArrayDeclaration' && !isOld);
    const distinct = survivors.filter(
      (each) => !emptied.some((list) => contains(list, each) && list.line !== each.line),
    );
    for (const group of groupBy(distinct, ({ line, isOld }) => `${line} ${isOld}`).values())
      add(group, (some) => survived(some.sort(byTellingness), verdicts, setting));
    for (const group of groupBy(having('uncovered'), unreachedBlock).values()) {
      const own = group.filter(({ standsIn }) => !standsIn);
      if (own.length > 0 && own.every(isPlainData))
        unchecked.push({ what: file, why: 'no test reaches its new constants' });
      else if (own.length > 0) add(own, (some) => uncovered(some, verdicts, setting.testFileFor));
      if (group.every(({ isOld }) => isOld))
        unchecked.push({ what: file, why: 'an edit of old code has no mutant of its own, and no test reaches it' });
    }
    for (const verdict of mutants.map((mutant) => verdicts.get(mutant)))
      if (verdict?.status === 'unchecked') unchecked.push({ what: file, why: verdict.why });
    return ofFile.sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
  });
  return { findings, unchecked };
}

/** A test of a name, a setting or a path that no tested code uses could only repeat it. A number may be a rate, and counts. */
function isPlainData({ blocks, mutator, original }: Mutant): boolean {
  if (mutator === 'StringLiteral' && PATH.test(original)) return true;
  return blocks.length === 0 && /^(?:String|Boolean|Object)Literal$|^ArrayDeclaration$/.test(mutator);
}

function survived(
  group: readonly Mutant[],
  verdicts: ReadonlyMap<Mutant, Verdict>,
  { written }: Setting,
): FindingInput {
  const [first, ...others] = group as [Mutant, ...Mutant[]];
  const verdict = verdicts.get(first);
  const testFile = verdict?.status === 'survived' ? namesakeFirst(verdict.reachedBy, first.file)[0] : undefined;
  const also = others.map((other) => (other.original === first.original ? code(other.replacement) : change(other)));
  const more = others.length > 0 ? ` Also unnoticed: ${also.join('; ')}.` : '';
  const values = verdict?.status === 'survived' ? describeValues(first, verdict.compared, written) : '';
  const what = WHAT_TO_TEST[first.mutator] ?? 'a check of this value';
  return {
    rule: 'survived',
    file: first.file,
    line: first.line,
    column: first.line === first.from.line ? first.from.column : undefined,
    message: `Tests still pass when ${change(first)}.${values}${more}`,
    hint: `Add ${what}${testFile ? ` to ${testFile}` : ''}, through the public interface. ${first.mutator.endsWith('Guard') ? 'If there is no such case, ask for a waiver' : 'If nothing needs this code, delete it'}.`,
    fingerprint:
      first.heading +
      JSON.stringify(
        identifying(group).map(({ original, replacement }) => [original.replace(/\s+/g, ''), replacement]),
      ),
  };
}

function uncovered(
  group: readonly Mutant[],
  verdicts: ReadonlyMap<Mutant, Verdict>,
  testFileFor: (file: string) => string | undefined,
): FindingInput {
  const first = group.reduce((earliest, mutant) => (mutant.start < earliest.start ? mutant : earliest));
  const last = group.reduce(
    (latest, { line, to, from }) => Math.max(latest, from.line === line ? to.line : line),
    first.line,
  );
  const onlyRed = group.some((mutant) => {
    const verdict = verdicts.get(mutant);
    return verdict?.status === 'uncovered' && verdict.failingTestsOnly;
  });
  const testFile = testFileFor(first.file);
  const lines = last > first.line ? `lines ${first.line} to ${last}` : `line ${first.line}`;
  return {
    rule: 'uncovered',
    file: first.file,
    line: first.line,
    column: first.line === first.from.line ? first.from.column : undefined,
    message: `${onlyRed ? 'Only failing tests reach' : 'No test reaches'} ${code(first.lineText)} (${lines}).`,
    hint: onlyRed
      ? 'Make those tests pass first; a test that fails anyway proves nothing.'
      : `Add a test that gets here through the public interface${testFile ? `, in ${testFile}` : ''}. If nothing needs this code, delete it.`,
    fingerprint: first.heading + JSON.stringify(identifying(group).map(({ original }) => original.replace(/\s+/g, ''))),
  };
}

/** Released waivers know a finding by its mutants other than numbers. */
function identifying(group: readonly Mutant[]): readonly Mutant[] {
  const others = group.filter(({ mutator }) => mutator !== 'NumberLiteral');
  return others.length > 0 ? others : group;
}

function change({ mutator, original, replacement }: Mutant): string {
  if (mutator === DROPPED_GUARD) return `${code(replacement)} is put back`;
  return shortenBoth(original, replacement, MAX_CODE).map(code).join(' becomes ');
}

function code(text: string): string {
  return `\`${shorten(text, MAX_CODE)}\``;
}
