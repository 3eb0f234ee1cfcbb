import path from 'node:path';
import { isFile } from '../../basics/file-system.js';
import { PARSE_ERROR, type LintJob, type LintProblem } from '../linting/types.js';

// ::error title=lint/suspicious/noDebugger,file=src/a.ts,line=2,endLine=2,col=1,endColumn=10::This is an unexpected…
const ANNOTATION =
  /^::(error|warning) title=([^,]*)(?:,file=([^,]*))?(?:,line=(\d+),endLine=\d+,col=(\d+))?.*?::(.*)$/gm;

export function problemsIn(job: LintJob, stdout: string): LintProblem[] {
  // A syntax error is printed once for the linter and once for the formatter.
  const annotations = new Map([...stdout.matchAll(ANNOTATION)].map((match) => [match[0], match]));
  return [...annotations.values()].map(([, level, title = '', printed = '', line, column, text = '']) => {
    const [file, message] = [job.pathOf(unescape(printed)), unescape(text)];
    const severity = level === 'error' ? 'error' : 'warning';
    const rule = title === 'parse' ? PARSE_ERROR : unescape(title);
    if (!isFile(path.join(job.copy, file))) return { rule, severity, message: `${file}: ${message}` };
    if (rule !== 'format')
      return { rule, severity, message, file, line: Number(line) || undefined, column: Number(column) || undefined };
    const hint = '`npx biome format --write` on this file corrects it.';
    return {
      rule,
      severity,
      file,
      hint,
      wholeFile: true,
      message: 'The file is not formatted as Biome would print it.',
    };
  });
}

/** The list that `--verbose` prints; undefined if there is none. */
export function processedFiles(job: LintJob, stdout: string): string[] | undefined {
  const list = /Files processed:(.*?)(?:VERBOSE|$)/s.exec(stdout)?.[1];
  return list === undefined ? undefined : [...list.matchAll(/^ +- (.+)$/gm)].map(([, file = '']) => job.pathOf(file));
}

function unescape(text: string): string {
  return text.replace(/%(?:25|0[AD]|3A|2C)/g, decodeURIComponent);
}
