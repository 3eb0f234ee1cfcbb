import { joinPath, type Problem } from '../../lib/internal.js';

export interface OutputProblem extends Problem {
  isWarning?: boolean;
}

type Files = Pick<ReadonlySet<string>, 'has'>;

const MAX_LINES = 20_000;
/** `src/a.ts:3:7`, `src/a.ts(3,7)`, `src/a.ts: line 3, col 7`, or the path alone. */
const PLACE =
  /((?:[^\s:'"`,()[\]]|[([][^\s:,()[\]]*[)\]](?=[/.]))+\.\w+)(?:(?::|\(|: line |, line )(\d+)(?:(?::|, ?(?:col )?)(\d+))?\)?)?/g;
/** Under a line that names the file, as ESLint, xo and stylelint print them. */
const ROW = /^\s+(?:[^\w\s]\s+)?(\d+):(\d+)\s+(.*)$/;
/** Quoted source, stack frames and rulers. */
const NOISE = /^\s*(?:>?\s*\d*\s*[|│·]|at\s|\W*$)/;
/** Durations and times of day, which differ from run to run: `(12ms)`, `in 1.2 s`, `a.ts 3ms`, `[10:04:59]`. */
const SPAN = String.raw`\d[\d.,]*(?:m ?\d[\d.]*)? ?(?:[µμnm]?s|sec(?:ond)?s?)\b`;
const TIMING = new RegExp(
  String.raw`[([]\+?${SPAN}[)\]]|\b(?:in|took) ${SPAN}|\s\+?${SPAN}$|^\[?(?:\d{4}-\d\d-\d\d[T ])?\d\d?:\d\d:\d\d[\d.,]*(?:Z| [AP]M)?\]?`,
  'g',
);
const COMPLAINT = /\b(?:error|fail(?:ed|ure|s)?)\b|[✖✗×]/i;
const WARNING = /\bwarning\b|⚠/i;

/**
 * What a failing tool complains of, a line each. Where it names files, other lines count only if they sound like
 * errors. `dir` is where it ran.
 */
export function problemsInOutput(output: string, dir: string, files: Files): OutputProblem[] {
  const lines = output.split(/\r?\n/, MAX_LINES).map((line) => line.slice(0, 1000).replace(TIMING, ''));
  const problems: OutputProblem[] = [];
  const add = (message: string, place: Partial<Problem> = {}): void => {
    problems.push({
      rule: '',
      message: message.replace(/\s+/g, ' ').trim(),
      ...place,
      isWarning: WARNING.test(message),
    });
  };
  let heading: string | undefined;
  for (const [at, text] of lines.entries()) {
    const [, line, column, rest = ''] = (heading === undefined ? null : ROW.exec(text)) ?? [];
    const found = line === undefined && !NOISE.test(text) ? placeIn(text, dir, files) : undefined;
    if (line !== undefined) add(rest, { file: heading, line: Number(line), column: Number(column) });
    else if (found && !/\w/.test(found.rest) && ROW.test(lines[at + 1] ?? '')) heading = found.place.file;
    else if (found)
      add(/\w/.test(found.rest) || !found.place.line ? found.rest || 'is named' : captionOf(lines, at), found.place);
    else if (!NOISE.test(text)) add(text);
  }
  const captions = new Set(problems.flatMap(({ file, message }) => (file === undefined ? [] : message)));
  if (captions.size === 0) return problems;
  const isTelling = ({ file, message }: Problem): boolean =>
    file !== undefined || (COMPLAINT.test(message) && !/\b\d+ \w/.test(message) && !captions.has(message));
  return problems.filter(isTelling);
}

function placeIn(text: string, dir: string, files: Files): { place: Partial<Problem>; rest: string } | undefined {
  for (const { 0: whole, 1: written = '', 2: line, 3: column, index } of text.matchAll(PLACE)) {
    const name = written.replaceAll('\\', '/').replace(/^[^\w.@]+/, '');
    // An absolute path has lost the copy's part by now, and starts at the root.
    const file = [joinPath(dir, name), joinPath(name)].find((candidate) => files.has(candidate));
    if (file === undefined) continue;
    const [before, after] = [text.slice(0, index), text.slice(index + whole.length)];
    const place = { file, line: line ? Number(line) : undefined, column: column ? Number(column) : undefined };
    return {
      place,
      rest:
        /\w/.test(before) || (!line && /^ \w/.test(after))
          ? `${before}${written}${after}`
          : after.replace(/^[\s:\]-]+/, ''),
    };
  }
  return undefined;
}

/** A place on a line of its own belongs to the sentence above it, or else to the one below. */
function captionOf(lines: readonly string[], at: number): string {
  return [lines[at - 1], lines[at + 1], lines[at + 2]].find((text) => text && !NOISE.test(text)) ?? 'is named';
}
