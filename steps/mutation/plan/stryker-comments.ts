import type { Comment } from 'oxc-parser';
import type { ParsedSource, StepContext } from '../../../lib/step-api.js';
import type { Mutation } from '../types.js';

const DISABLE = /^\s?Stryker disable/;
const DISABLE_REGION = /^\s?Stryker disable(?! next-line)/;
const DIRECTIVE = /^\s?Stryker (?:disable|restore)( next-line)? ([a-zA-Z, ]+)/;
const RESTORE = /^\s?Stryker restore/;

export function hasStrykerComments({ comments }: ParsedSource): boolean {
  return comments.some(({ value }) => DISABLE.test(value));
}

/** The text to instrument. A `Stryker disable` comment that is new and not waived is blanked, so it has no effect. */
export async function withoutUnapprovedDisables(
  context: StepContext,
  source: ParsedSource,
  base: ParsedSource | undefined,
): Promise<string> {
  const { path, text } = source;
  if (!hasStrykerComments(source)) return text;
  const changedLines = await context.changes.changedLines(path);
  const added = addedDisables(source, base, changedLines);
  const waivers = (await context.approvedWaivers()).filter(
    ({ step, file, message = '' }) => step === 'suppressions' && file === path && /stryker/i.test(message),
  );
  if (waivers.length >= added.length) return text;
  return added.reduce(
    (result, { start, end }) =>
      result.slice(0, start) + result.slice(start, end).replace('Stryker', '       ') + result.slice(end),
    text,
  );
}

/** Whether a comment that is still in `text` disables a mutator at an offset. Stryker sees to its own mutants. */
export function isDisabled({ start, mutator }: Mutation, source: ParsedSource, text: string): boolean {
  const lineOf = (offset: number): number => source.position(offset).line;
  const last = source.comments.findLast((comment) => {
    const [, nextLine, names = ''] = DIRECTIVE.exec(text.slice(comment.start + 2, comment.end)) ?? [];
    const applies = nextLine ? lineOf(comment.end) + 1 === lineOf(start) : comment.end <= start;
    return applies && names.split(',').some((name) => ['all', mutator].includes(name.trim()));
  });
  return last !== undefined && DISABLE.test(last.value);
}

/** Those that the base lacks, and those that now cover other code than they did. */
function addedDisables(
  source: ParsedSource,
  base: ParsedSource | undefined,
  changedLines: ReadonlySet<number>,
): Comment[] {
  const disables = matching(source, DISABLE);
  if (!base) return disables;
  const unmatched = new Set(matching(base, DISABLE));
  const isOnChangedLine = ({ start }: Comment): number => Number(changedLines.has(source.position(start).line));
  const openRegions = (version: ParsedSource): number =>
    matching(version, DISABLE_REGION).length - matching(version, RESTORE).length;
  const lostRestore =
    matching(source, RESTORE).length < matching(base, RESTORE).length && openRegions(source) > openRegions(base);

  const isSame = (old: Comment, comment: Comment): boolean => {
    if (old.value.trim() !== comment.value.trim()) return false;
    if (DISABLE_REGION.test(comment.value)) return !lostRestore;
    // The line below may have been edited. If it is still there, the comment has left it.
    const covered = lineBelow(base, old);
    return covered === lineBelow(source, comment) || copiesOf(covered, source) < copiesOf(covered, base);
  };
  return disables
    .sort((a, b) => isOnChangedLine(a) - isOnChangedLine(b))
    .filter((comment) => {
      const twin = [...unmatched].find((old) => isSame(old, comment));
      return !twin || !unmatched.delete(twin);
    });
}

function matching({ comments }: ParsedSource, kind: RegExp): Comment[] {
  return comments.filter(({ value }) => kind.test(value));
}

function lineBelow({ text }: ParsedSource, { end }: Comment): string {
  return /\S.*/.exec(text.slice(end))?.[0].trim() ?? '';
}

function copiesOf(line: string, { text }: ParsedSource): number {
  return text.split('\n').filter((each) => each.trim() === line).length;
}
