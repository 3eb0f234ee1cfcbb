import { terminalText } from '../lib/report/terminal-text.js';
import { describeError } from '../lib/running/describe-error.js';
import { VerifyError } from '../lib/verify-error.js';
import { askedFormat } from './choose-format.js';

/** An expected error is one message and its remedy; only a bug of ours shows a stack. */
export function printError(thrown: unknown, argv: readonly string[]): void {
  const error = describeError(thrown, 'This looks like a bug in verifybuild; please report it.');
  const isSystemError = typeof (thrown as NodeJS.ErrnoException | undefined)?.syscall === 'string';
  if (isSystemError && !/disk is full/.test(error.message)) error.hint = 'Check that path and its permissions.';
  if (askedFormat(argv) === 'json') {
    const nextActions = [{ command: 'npx verify --help', description: error.hint }];
    process.stdout.write(`${JSON.stringify({ version: 1, ok: false, steps: [], nextActions, error })}\n`);
  }
  process.stderr.write(`verify: ${terminalText(error.message)}\n${terminalText(error.hint)}\n`);
  const isBug = thrown instanceof Error && !(thrown instanceof VerifyError) && !isSystemError;
  if (isBug) process.stderr.write(`${thrown.stack}\n`);
}
