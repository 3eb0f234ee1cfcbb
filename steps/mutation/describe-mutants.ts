import { groupBy, shorten, shortenBoth } from '../../lib/internal.js';
import type { FindingInput } from '../../lib/step-api.js';
import { namesakeFirst } from './namesake.js';
import { byTellingness } from './plan/choose-mutants.js';
import { contains, type Mutant, type Verdict } from './types.js';

const MAX_CODE = 60;

const WHAT_TO_TEST: Record<string, string> = {
  EqualityOperator: 'a case at the exact boundary',
  ConditionalExpression: 'a case for each side of this condition',
  LogicalOperator: 'a case where only one of the operands holds',
  ArithmeticOperator: 'a check of the exact result, with values other than 0 and 1',
  BlockStatement: 'a check of what this block does',
  OptionalChaining: 'a case where the value is missing',
  Regex: 'an input that only one of the two patterns matches',
  MethodExpression: 'an input on which this call makes a difference',
};

/** One finding for each line with survivors, and one for each block that no test reaches. */
export function describeMutants(
  verdicts: ReadonlyMap<Mutant, Verdict>,
  testFileFor: (file: string) => string | undefined,
): FindingInput[] {
  return [...groupBy(verdicts.keys(), ({ file }) => file).values()].flatMap((mutants) => {
    const having = (status: Verdict['status']): Mutant[] =>
      mutants.filter((mutant) => verdicts.get(mutant)?.status === status);
    // Defining a function reaches its outer mutant, though nothing may ever call it.
    const isNeverCalled = (outer: Mutant): boolean => {
      const inner = mutants.filter((mutant) => mutant !== outer && contains(outer, mutant));
      return inner.length > 0 && inner.every((mutant) => verdicts.get(mutant)?.status === 'uncovered');
    };
    const neverCalled = having('survived').filter(
      (mutant) => mutant.mutator === 'ArrowFunction' && isNeverCalled(mutant),
    );
    const survivors = having('survived').filter((mutant) => !neverCalled.includes(mutant));
    const reachedBlocks = new Set(
      [...having('killed'), ...survivors].flatMap(({ blocks }) => blocks.map(({ start }) => start)),
    );
    const unreachedBlock = ({ blocks, line }: Mutant): number | string =>
      blocks.find(({ start }) => !reachedBlocks.has(start))?.start ??
      (blocks.length > 0 ? `line ${line}` : 'top level');

    const findings = [
      ...Array.from(groupBy(survivors, ({ line }) => line).values(), (group) =>
        survived(group.sort(byTellingness), verdicts),
      ),
      ...Array.from(groupBy(having('uncovered'), unreachedBlock).values(), (group) =>
        uncovered(group, verdicts, testFileFor),
      ),
    ];
    return findings.sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
  });
}

function survived(group: readonly Mutant[], verdicts: ReadonlyMap<Mutant, Verdict>): FindingInput {
  const [first, ...others] = group as [Mutant, ...Mutant[]];
  const verdict = verdicts.get(first);
  const testFile = verdict?.status === 'survived' ? namesakeFirst(verdict.reachedBy, first.file)[0] : undefined;
  const also = others.map((other) => (other.original === first.original ? code(other.replacement) : change(other)));
  const more = others.length > 0 ? ` Also unnoticed: ${also.join('; ')}.` : '';
  const what = WHAT_TO_TEST[first.mutator] ?? 'a check of this value';
  return {
    rule: 'survived',
    file: first.file,
    line: first.line,
    column: first.line === first.from.line ? first.from.column : undefined,
    message: `Tests still pass when ${change(first)}.${more}`,
    hint: `Add ${what}${testFile ? ` to ${testFile}` : ''}, through the public interface. If nothing needs this code, delete it.`,
    fingerprint:
      first.heading +
      JSON.stringify(group.map(({ original, replacement }) => [original.replace(/\s+/g, ''), replacement])),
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
    fingerprint: first.heading + JSON.stringify(group.map(({ original }) => original.replace(/\s+/g, ''))),
  };
}

function change({ original, replacement }: Mutant): string {
  return shortenBoth(original, replacement, MAX_CODE).map(code).join(' becomes ');
}

function code(text: string): string {
  return `\`${shorten(text, MAX_CODE)}\``;
}
