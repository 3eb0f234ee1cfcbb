import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { inShell, nameOfCheck, readyCopy, tailOf, withoutCopyPath, type Check } from '../../lib/internal.js';
import { VerifyError, type Snapshot, type StepContext } from '../../lib/step-api.js';
import { problemsInOutput, type OutputProblem } from './problems-in-output.js';

const NOT_FOUND = 127;

export interface ScriptRun {
  exitCode: number;
  /** The end of what it printed. */
  tail: string;
  problems: OutputProblem[];
}

/** Runs a check as it is written, in a copy of its own, since it may write anywhere. */
export async function runScript(context: StepContext, snapshot: Snapshot, check: Check): Promise<ScriptRun> {
  const copy = await readyCopy(context, snapshot, check, 'scripts');
  const run = ({ text, dir, env }: Check): ReturnType<StepContext['exec']> =>
    context.withCore(() => context.exec(inShell(text), { cwd: path.join(copy, dir), env }));
  context.progress(nameOfCheck(check));
  if (check.afterCoverage) await run(check.afterCoverage);
  const { exitCode, stdout, stderr } = await run(check);
  if (exitCode === 0) return { exitCode, tail: '', problems: [] };

  const output = withoutCopyPath(copy, stripVTControlCharacters(`${stdout}\n${stderr}`)).trim();
  const tail = tailOf(output, 1000);
  if (exitCode === null)
    throw new VerifyError(`${nameOfCheck(check)} was ended by a signal. ${tail}`, 'Run it by hand to see why.');
  if (exitCode === NOT_FOUND && /not found|No such file/.test(stderr)) {
    const hint = `Install it, or list "${check.script}" under "scripts.skip" in verify.config.json.`;
    throw new VerifyError(
      `${nameOfCheck(check)} needs a program that is not installed: ${stderr.trim().split('\n').at(-1)}`,
      hint,
    );
  }
  return { exitCode, tail, problems: problemsInOutput(output, check.dir, await snapshot.files()) };
}
