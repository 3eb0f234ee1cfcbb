import { terminalText } from '../lib/report/terminal-text.js';

/** Prints a command's answer: its lines for a person, or with --json its data on one line. */
export function printAnswer(
  json: boolean | undefined,
  data: { ok: boolean; [key: string]: unknown },
  lines: readonly string[],
): void {
  process.stdout.write(`${json ? JSON.stringify({ version: 1, ...data }) : terminalText(lines.join('\n'))}\n`);
}
