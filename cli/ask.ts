import readline from 'node:readline';
import { terminalText } from '../lib/report/terminal-text.js';
import { chooseFormat } from './choose-format.js';

/** Whether a person can answer: input and output are a terminal, and it is not a coding agent's. */
export function personIsPresent(): boolean {
  return Boolean(process.stdin.isTTY) && chooseFormat({}) === 'pretty';
}

let lines: AsyncIterator<string> | undefined;

/** One line from the terminal; undefined at the end of input. */
export async function ask(question: string): Promise<string | undefined> {
  // One reader for all questions, so that lines pasted ahead are not lost.
  lines ??= readline.createInterface({ input: process.stdin, terminal: false })[Symbol.asyncIterator]();
  process.stderr.write(terminalText(question));
  const next = await lines.next();
  return next.done ? undefined : next.value;
}

export async function confirm(question: string): Promise<boolean> {
  return /^y(?:es)?$/i.test((await ask(`${question} [y/N] `))?.trim() ?? '');
}
