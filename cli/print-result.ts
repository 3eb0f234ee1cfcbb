import { formatResult, type Details, type Format } from '../lib/report/formats.js';
import { writeReportFile } from '../lib/report/report-file.js';
import { terminalText } from '../lib/report/terminal-text.js';
import { verdictOf } from '../lib/report/verdict.js';
import type { VerifyResult } from '../lib/report/verify-result.js';
import type { Answer } from '../lib/running/daemon/protocol.js';

/** The flags of every command that answers with a report. */
export const OUTPUT_FLAGS = {
  json: { type: 'boolean' },
  format: { type: 'string' },
  output: { type: 'string' },
} as const;

/** What to print for a result. It also writes the report to `outputFile`, if there is one. */
export async function resultAnswer(
  result: VerifyResult,
  format: Format,
  details: Details = {},
  outputFile?: string,
): Promise<Answer> {
  const { report, error, exitCode } = result;
  if (outputFile !== undefined) writeReportFile(outputFile, { ...report, review: details.review });
  const { title, detail } = verdictOf(report);
  // These two usually go to a file, which would leave a failed job's log empty.
  const isRedirected = (format === 'sarif' || format === 'markdown') && !result.ok;
  const summary = terminalText(error ? `${error.message}\n${error.hint}` : `${title}: ${detail}.`);
  return {
    stdout: await formatResult(result, format, details),
    stderr: isRedirected ? `verify: ${summary}\n` : '',
    exitCode,
  };
}

/** Prints that, and returns the exit code. */
export async function printResult(...what: Parameters<typeof resultAnswer>): Promise<number> {
  const { stdout, stderr, exitCode } = await resultAnswer(...what);
  process.stdout.write(stdout);
  process.stderr.write(stderr);
  return exitCode;
}
