import { formatResult, type Details, type Format } from '../lib/report/formats.js';
import { writeReportFile } from '../lib/report/report-file.js';
import { terminalText } from '../lib/report/terminal-text.js';
import { verdictOf } from '../lib/report/verdict.js';
import type { VerifyResult } from '../lib/report/verify-result.js';

/** The flags of every command that answers with a report. */
export const OUTPUT_FLAGS = {
  json: { type: 'boolean' },
  format: { type: 'string' },
  output: { type: 'string' },
} as const;

/** Prints the report, writes it to `outputFile` if there is one, and returns the exit code. */
export async function printResult(
  result: VerifyResult,
  format: Format,
  details: Details = {},
  outputFile?: string,
): Promise<number> {
  const { report, error } = result;
  if (outputFile !== undefined) writeReportFile(outputFile, { ...report, review: details.review });
  process.stdout.write(await formatResult(result, format, details));
  // These two usually go to a file, which would leave a failed job's log empty.
  if ((format === 'sarif' || format === 'markdown') && !result.ok) {
    const { title, detail } = verdictOf(report);
    process.stderr.write(
      `verify: ${terminalText(error ? `${error.message}\n${error.hint}` : `${title}: ${detail}.`)}\n`,
    );
  }
  return result.exitCode;
}
