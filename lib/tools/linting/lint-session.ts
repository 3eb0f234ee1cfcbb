import path from 'node:path';
import { groupBy } from '../../basics/group-by.js';
import { relativeTo, withoutCopyPath } from '../../basics/repository-paths.js';
import { workerFile } from '../../basics/worker-file.js';
import type { Snapshot } from '../../change/types.js';
import { readyCopy } from '../../project/builds/ready-copy.js';
import type { Check } from '../../project/checks/types.js';
import { requireInstalled } from '../../project/installed-package.js';
import type { ToolWorker } from '../../running/processes/types.js';
import { VerifyError } from '../../verify-error.js';
import type { StepContext } from '../../step-context.js';
import { missingFileHint } from '../../workspace/missing-file-hint.js';
import type { LintMemory } from './lint-memory.js';
import type { Candidate, Linter, LintJob, LintProblem, LintRun } from './types.js';

export interface Question extends Candidate {
  /** Names all that the answer depends on. */
  stamp: string;
}

/** Stands for the call as a whole among the files. */
const THE_CALL = '';

/** One check in one tree. It asks the tool only what is not known yet. */
export class LintSession {
  private worker: ToolWorker | undefined;

  constructor(
    private readonly context: StepContext,
    private readonly linter: Linter,
    private readonly check: Check,
    private readonly snapshot: Snapshot,
    private readonly memory: LintMemory,
  ) {}

  async lint(files: readonly Question[], mustStart: boolean): Promise<LintRun> {
    const { check, snapshot, memory } = this;
    const known = new Map(files.map(({ file, stamp }) => [file, memory.get(check, file, [stamp, snapshot.id])]));
    const open = files.filter(({ file }) => !known.get(file));
    const needsStart = mustStart && !memory.get(check, THE_CALL, [snapshot.id]);
    const run = open.length > 0 || needsStart ? await this.ask(open, needsStart) : { linted: [], problems: [] };
    const linted = new Set(run.linted);
    const byFile = groupBy(run.problems, ({ file }) => file);
    const whole: LintRun = { linted: [], problems: [...(byFile.get(undefined) ?? [])] };
    // Any of the files may be the cause of a problem with the call, so they are all asked about until it is gone.
    const isSound = whole.problems.length === 0;
    if (isSound && needsStart) memory.set(check, THE_CALL, [snapshot.id], { linted: false, problems: [] });

    for (const { file, stamp, onlyFor } of files) {
      const answer = known.get(file) ?? { linted: linted.has(file), problems: byFile.get(file) ?? [] };
      // Once this tree is committed, its id finds the answer as the base's.
      if (isSound && answer.linted) memory.set(check, file, [stamp, snapshot.id], answer);
      else if (isSound && onlyFor) memory.set(check, file, [stamp], answer);
      if (answer.linted) whole.linted.push(file);
      for (const problem of answer.problems) whole.problems.push(problem);
    }
    return whole;
  }

  close(): void {
    this.worker?.release();
  }

  private async ask(files: readonly Candidate[], mustStart: boolean): Promise<LintRun> {
    const { context, linter, check, snapshot } = this;
    const copy = await readyCopy(context, snapshot, check);
    const job = this.job(copy, files, mustStart);
    const { linted, problems, maxWarnings } = await context
      .withCore(() => linter.lint(job))
      .catch(async (error: unknown) => {
        throw error instanceof VerifyError || context.signal.aborted ? error : await this.failure(error as Error);
      });
    const settled = (problem: LintProblem): LintProblem => ({
      ...problem,
      message: withoutCopyPath(copy, problem.message),
      ...(problem.severity === 'warning' && { limit: maxWarnings, severity: maxWarnings === 0 ? 'error' : 'warning' }),
    });
    return { linted, problems: problems.map(settled) };
  }

  private job(copy: string, files: readonly Candidate[], mustStart: boolean): LintJob {
    const { context, linter, check, snapshot } = this;
    const cwd = path.join(copy, check.dir);
    const isBase = snapshot !== context.tree;
    return {
      check,
      snapshot,
      base: context.base,
      copy,
      files,
      mustStart,
      installed: requireInstalled(linter.package, cwd, check.dir),
      run: (args) => context.exec([check.program, ...args], { cwd, env: check.env }),
      worker: (name, env) =>
        (this.worker = this.worker?.alive
          ? this.worker
          : context.startWorker(workerFile(name), {
              cwd,
              // A process is kept only while its environment stays the same.
              env: { ...check.env, ...env, ...(isBase && { VERIFY_LINT_BASE: snapshot.id }) },
              nodeArgs: check.nodeArgs,
              keep: `${linter.name} ${isBase ? 'base' : 'tree'} ${check.id}`,
            })),
      pathOf: (printed) => relativeTo(copy, path.resolve(cwd, printed)),
      progress: (text) => context.progress(text),
    };
  }

  private async failure({ message }: Error): Promise<VerifyError> {
    const { context, linter, check } = this;
    this.worker?.kill();
    const where = check.dir ? ` in ${check.dir}` : '';
    const command = check.script ? `npm run ${check.script}` : `npx ${check.text}`;
    const hint = `Run \`${command}\`${where} to see the whole error; repair its configuration or install what it needs.`;
    return new VerifyError(
      `${linter.title} failed${where}: ${message.trim()}`,
      (await missingFileHint(context, message)) ?? hint,
    );
  }
}
