import { inShell, missingFileHint, readyCopy, tailOf } from '../../lib/internal.js';
import type { FindingInput, StepContext } from '../../lib/step-api.js';

const OUTPUT_SHOWN = 1500;

/** Runs a `--check` command in a private copy, through the shell as npm runs a script. Undefined if it passes. */
export async function runCheck(command: string, context: StepContext): Promise<FindingInput | undefined> {
  const cwd = await readyCopy(context, context.tree, { dir: '', kind: 'other', before: [] }, 'task');
  context.progress(command);
  const { exitCode, stdout, stderr } = await context.withCore(() => context.exec(inShell(command), { cwd }));
  if (exitCode === 0) return undefined;
  const output = tailOf(`${stdout}\n${stderr}`.trim(), OUTPUT_SHOWN);
  const ending = exitCode === null ? 'was killed' : `exited with ${exitCode}`;
  return {
    rule: 'criterion',
    message: `The task's check \`${command}\` ${ending}.${output && `\n${output}`}`,
    hint: (await missingFileHint(context, output)) ?? 'Make it pass, then run `npx verify task done` again.',
    fingerprint: command,
  };
}
