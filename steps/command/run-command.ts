import { missingFileHint, readyCopy, tailOf } from '../../lib/internal.js';
import {
  globMatcher,
  StepResult,
  VerifyError,
  type ExecResult,
  type FindingInput,
  type StepContext,
} from '../../lib/step-api.js';
import { commandLines, FILES, type Command } from './command-lines.js';
import { locateProgram } from './program.js';

const OUTPUT_CHARACTERS = 3500;

export async function runCommand(
  context: StepContext,
  { name, files: globs = '**', run }: Command,
): Promise<StepResult> {
  const isIgnored = globMatcher(context.config.ignore ?? []);
  const candidates = context.wholeProject ? [...(await context.tree.files()).keys()] : context.changes.matching();
  const files = candidates.filter(globMatcher(globs)).filter((file) => !isIgnored(file));
  if (files.length === 0 && run.includes(FILES)) return StepResult.skipped('no matching file is left to check');

  // Formatters rewrite what they are given, which other steps must not see.
  const cwd = await readyCopy(context, context.tree, { dir: '', kind: 'other', before: [] }, `command-${name}`);
  const findings: FindingInput[] = [];
  const [program = '', ...args] = run;
  for (const argv of commandLines([await locateProgram(context, program), ...args], files)) {
    const result = await context.withCore(() => context.exec(argv, { cwd })).catch(explainMissing(context));
    if (result.exitCode !== 0) findings.push(await toFinding(context, program, result, files));
  }
  // Without a glob, nothing says which kinds of file the program reads.
  return StepResult.of({ filesChecked: files.length, findings, covered: globs === '**' ? [] : files });
}

/** A script that was never added to git cannot be started, and installing something would not help. */
function explainMissing(context: StepContext): (error: unknown) => Promise<never> {
  return async (error) => {
    const hint = error instanceof VerifyError && (await missingFileHint(context, error.message));
    throw hint ? new VerifyError(error.message, hint) : error;
  };
}

async function toFinding(
  context: StepContext,
  program: string,
  { exitCode, stdout, stderr }: ExecResult,
  files: readonly string[],
): Promise<FindingInput> {
  const output = startAndEnd([stdout.trim(), stderr.trim()].filter(Boolean).join('\n'));
  if (exitCode === null) {
    throw new VerifyError(`${program} was ended by a signal. ${output}`, 'Run it by hand to see why it crashes.');
  }
  return {
    rule: 'command-failed',
    message: output || `${program} exited with code ${exitCode} and printed nothing.`,
    ...firstPlace(output, new Set(files)),
    hint: (await missingFileHint(context, output)) ?? `Fix what ${program} reports; it exited with code ${exitCode}.`,
  };
}

/** Tools put the first problem at the start and their summary at the end. */
function startAndEnd(output: string): string {
  if (output.length <= OUTPUT_CHARACTERS) return output;
  return `${output.slice(0, OUTPUT_CHARACTERS - 500)}\n...\n${tailOf(output, 500)}`;
}

/** Most tools start a line with "file:line:column". */
function firstPlace(output: string, files: ReadonlySet<string>): Pick<FindingInput, 'file' | 'line' | 'column'> {
  for (const [, file = '', line, column] of output.matchAll(/^(?:\.\/)?(.+?):(\d+)(?::(\d+))?/gm)) {
    if (files.has(file)) return { file, line: Number(line), column: column ? Number(column) : undefined };
  }
  return {};
}
