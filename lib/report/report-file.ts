import fs from 'node:fs';
import path from 'node:path';
import { VerifyError } from '../verify-error.js';
import type { Review } from './review/schema.js';
import type { Report } from './types.js';

/** What `--output` writes: the unabridged report, and what the Markdown needs on a machine without the change. */
export interface ReportFile extends Report {
  review?: Review;
}

/** Writes through the name, as a shell's `>` does, so that a link or a pipe works too. */
export function writeReportFile(file: string, content: ReportFile): void {
  try {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, `${JSON.stringify(content)}\n`);
  } catch (error) {
    const message = `The report could not be written to ${file}: ${(error as Error).message}`;
    throw new VerifyError(message, 'Give --output the name of a file in a folder that you can write.');
  }
}
