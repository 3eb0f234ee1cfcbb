import { groupBy } from '../basics/group-by.js';
import { Pairing, wordsOf } from '../basics/pair-up.js';
import type { StepContext } from '../step-context.js';
import { describeLine, editScore, type Line } from './edited-line.js';
import { lastHunkUpTo, lineAfter } from './hunk-at.js';
import { renamer } from './rewired-files.js';
import type { ChangeSet, Hunk } from './types.js';

/** One complaint of a tool about one version of the repository. */
export interface Problem {
  rule: string;
  message: string;
  file?: string;
  line?: number;
  column?: number;
  /** It is about the file as a whole, so its line may wander. */
  wholeFile?: boolean;
}

/** A problem, described in terms that both versions share. */
interface Placed {
  problem: Problem;
  /** The path in the judged tree. */
  file: string | undefined;
  /** The message less its numbers, which are often lines or sizes. */
  gist: string;
  /** An untouched line by its number in the judged file, or the hunk that holds an edited one. */
  place: string;
  text: string;
  /** Enough text to know the line by in another file. */
  passage?: string;
  /** For an edited line, that line and all those of its hunk. */
  edit?: { line: Line; rivals: Line[] };
}

/** A longer run of edited lines is not searched for what became of each one. */
const MAX_RIVALS = 50;
/** A line with fewer words, such as `debugger;`, could stand anywhere, so its neighbours must match too. */
const DISTINCTIVE_WORDS = 4;

/** Pairs the old problems with those that are still there, by the surest evidence first. */
function pairUp(old: Placed[], current: Placed[]): Pairing<Placed> {
  const key =
    (partsOf: (placed: Placed) => unknown[] | false) =>
    (placed: Placed): string | undefined => {
      const parts = partsOf(placed);
      return parts ? JSON.stringify([placed.problem.rule, parts]) : undefined;
    };
  return (
    new Pairing(old, current)
      .byKey(key(({ file, place, text, problem }) => [file, place, text, problem.message, problem.column]))
      .byKey(key(({ file, place, text, problem }) => [file, place, text, problem.message]))
      // The line has moved.
      .byKey(key(({ file, text, problem }) => text !== '' && [file, text, problem.message]))
      // The message counts something, or the line has been edited where it stands.
      .byKey(key(({ file, place, gist, edit }) => !edit && [file, place, gist]))
      .byScore(
        ({ edit: before }, { edit: after }) => (before && after ? editScore(before.line, after.line, after.rivals) : 0),
        key(({ file, place, gist }) => [file, place, gist]),
      )
      // The message quotes something that has changed elsewhere, such as a type.
      .byKey(key(({ file, place, problem }) => place.startsWith('line') && [file, place, problem.column]))
      // The code has moved to another file.
      .byKey(key(({ passage, problem }) => Boolean(passage) && [passage, problem.message]))
  );
}

/** The problems that the base does not have. Each old problem excuses one new one, so a second copy is new. */
export async function newProblems<T extends Problem>(
  context: StepContext,
  problems: readonly T[],
  baseProblems: readonly Problem[],
): Promise<T[]> {
  const { changes, tree, base } = context;
  const renamed = renamer(context);
  const place = (all: readonly Problem[], side: keyof Hunk): Promise<Placed[]> =>
    placeAll(all, side, changes, {
      read: (file) => (side === 'after' ? tree : base).read(file),
      judgedPath: (file) => (side === 'after' ? file : renamed(file)),
    });
  const [old, current] = await Promise.all([place(baseProblems, 'before'), place(problems, 'after')]);
  const unpaired = new Set([...pairUp(old, current).added].map(({ problem }) => problem));
  return problems.filter((problem) => unpaired.has(problem));
}

export function oldProblemsNote(count: number): string[] {
  const subject = count === 1 ? '1 error that the base has too does' : `${count} errors that the base has too do`;
  return count === 0 ? [] : [`${subject} not block.`];
}

interface Version {
  read(file: string): Promise<string | undefined>;
  judgedPath(file: string): string;
}

async function placeAll(
  problems: readonly Problem[],
  side: keyof Hunk,
  changes: ChangeSet,
  version: Version,
): Promise<Placed[]> {
  const groups = [...groupBy(problems, ({ file }) => file)].map(async ([ownPath, group]) => {
    const file = ownPath === undefined ? undefined : version.judgedPath(ownPath);
    const content = ownPath === undefined ? '' : await version.read(ownPath).catch(() => '');
    const lines = (content ?? '').split('\n').map((line) => line.slice(0, 500));
    const hunks = file === undefined ? [] : await changes.hunks(file);
    const linesIn = ({ start, count }: Hunk['after']): Line[] =>
      count > MAX_RIVALS ? [] : lines.slice(start - 1, start - 1 + count).map((text) => describeLine(text));
    return group.map((problem): Placed => {
      const line = problem.wholeFile ? undefined : problem.line;
      const gist = problem.message.replace(/\b\d+\b/g, '#');
      if (line === undefined) return { problem, file, gist, place: 'file', text: '' };
      const written = lines[line - 1] ?? '';
      const { place, range } = placeOf(line, hunks, side);
      const edit = range && { line: describeLine(written, problem.message), rivals: linesIn(range) };
      const passage =
        wordsOf(written).size < DISTINCTIVE_WORDS ? lines.slice(Math.max(line - 2, 0), line + 1) : [written];
      return { problem, file, gist, place, text: squeeze(written), passage: squeeze(passage.join('')), edit };
    });
  });
  return (await Promise.all(groups)).flat();
}

function squeeze(text: string): string {
  return text.replace(/\s+/g, '');
}

function placeOf(line: number, hunks: readonly Hunk[], side: keyof Hunk): { place: string; range?: Hunk['after'] } {
  const index = lastHunkUpTo(hunks, side, line);
  const hunk = hunks[index];
  if (hunk && line < lineAfter(hunk[side])) return { place: `hunk ${index}`, range: hunk[side] };
  return { place: `line ${hunk ? line - lineAfter(hunk[side]) + lineAfter(hunk.after) : line}` };
}
