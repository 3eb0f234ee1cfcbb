import { text } from 'node:stream/consumers';
import { verifyPush } from '../../hooks/pre-push.js';
import { chooseFormat } from '../choose-format.js';
import { containSteps } from '../contain-steps.js';
import { parseFlags } from '../parse-flags.js';
import { OUTPUT_FLAGS, printResult } from '../print-result.js';
import { startProgress } from '../progress/index.js';

/** `verify hook pre-push`. It is silent when the push owes nothing. */
export async function run(args: string[]): Promise<number> {
  const { values } = parseFlags(args, OUTPUT_FLAGS);
  const format = chooseFormat(values);
  const refs = process.stdin.isTTY ? '' : await text(process.stdin);
  const { onProgress, stop } = await startProgress();
  const result = await containSteps((signal) =>
    verifyPush(process.cwd(), refs, { signal, onProgress, ownsProcess: true }),
  ).finally(stop);
  if (result?.ok === false)
    process.stderr.write('verify: the commit hook had no time for these checks. Commit a fix, and push again.\n');
  return result ? printResult(result, format, {}, values.output) : 0;
}
