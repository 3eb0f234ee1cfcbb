import { remember } from '../../basics/memo.js';
import type { Snapshot } from '../../change/types.js';
import type { Check } from '../../project/checks/types.js';
import type { StepContext } from '../../step-context.js';
import type { Unchecked } from '../../step-result.js';
import { formerHomes, newErrors, warningsOverLimit } from './blame.js';
import { chooseFiles, type Lineup, type LintScope } from './choose-files.js';
import type { LintMemory } from './lint-memory.js';
import { LintSession, type Question } from './lint-session.js';
import type { LintProblem } from './types.js';

/** With more unchanged files than this to lint, the changed ones are judged first, in case time runs out. */
const MANY_FILES = 200;

export interface Verdict {
  /** Whether there was anything to judge. */
  ran: boolean;
  linted: string[];
  blocking: LintProblem[];
  /** Errors that the base has too. */
  old: LintProblem[];
  warnings: LintProblem[];
  notes: string[];
  unchecked: Unchecked[];
}

/** Judges the change by one check. */
export class CheckJudge {
  private readonly sessions = new Map<string, LintSession>();

  constructor(
    private readonly context: StepContext,
    private readonly lineup: Lineup,
    private readonly check: Check,
    private readonly memory: LintMemory,
  ) {}

  async judge(onEarlyVerdict: (verdict: Verdict) => void): Promise<Verdict> {
    const { context, lineup, check } = this;
    try {
      const scope = await chooseFiles(context, lineup, check);
      const changed = scope.chosen.filter(({ file }) => context.changes.get(file));
      const others = scope.chosen.length - changed.length;
      if (others > MANY_FILES && !context.wholeProject) {
        const unchecked = [{ what: check.text, why: `${others} files that the change may affect were not linted` }];
        onEarlyVerdict({ ...(await this.judgeFiles({ ...scope, chosen: changed })), unchecked });
      }
      return await this.judgeFiles(scope);
    } finally {
      for (const session of this.sessions.values()) session.close();
    }
  }

  private async judgeFiles({ chosen, everything, mustStart, widenedBy, upgrade }: LintScope): Promise<Verdict> {
    const { context, check } = this;
    const tree = this.session(context.tree, check);
    const { linted, problems } = await tree.lint(chosen, mustStart);
    const errors = problems.filter(({ severity, suppressed }) => severity === 'error' && !suppressed);
    const warnings = problems.filter(({ severity }) => severity === 'warning');
    const limited = warnings.filter(({ limit }) => limit !== undefined);
    const notes = widenedBy ? [`Widened to ${check.dir || 'the whole project'}, as ${widenedBy} changed.`] : [];
    const countWarnings = async (): Promise<number> =>
      (await tree.lint(everything(), mustStart)).problems.filter(({ severity }) => severity === 'warning').length;

    const before = context.wholeProject ? [] : await this.lintBase([...errors, ...limited], notes);
    const blocking = new Set([
      ...(context.wholeProject ? errors : await newErrors(context, errors, before)),
      ...(await warningsOverLimit(context, limited, before, countWarnings)),
    ]);
    const old = errors.filter((error) => !blocking.has(error));
    const why = `the base is linted with the new ${upgrade} too, so the upgrade may have caused errors that count as old`;
    return {
      ran: linted.length + problems.length > 0 || widenedBy !== undefined || context.wholeProject,
      linted,
      blocking: [...blocking],
      old,
      warnings: warnings.filter((warning) => !blocking.has(warning)),
      notes,
      unchecked: upgrade && old.length > 0 ? [{ what: check.text, why }] : [],
    };
  }

  /** What the base's own checks say about the files that may have had these problems. */
  private async lintBase(problems: readonly LintProblem[], notes: string[]): Promise<LintProblem[]> {
    const { context, lineup, check } = this;
    if (problems.length === 0) return [];
    const files = (await formerHomes(context, problems)).map((file): Question => ({ file, stamp: context.base.id }));
    const mustStart = problems.some(({ file }) => file === undefined);
    const all = await lineup.baseChecks();
    const same = all.filter(({ id }) => id === check.id);
    const found: LintProblem[][] = [];
    try {
      for (const old of same.length > 0 ? same : all) {
        const session = this.session(context.base, old.adapter ? old : check);
        found.push((await session.lint(files, mustStart)).problems);
      }
    } catch (error) {
      context.signal.throwIfAborted();
      notes.push(`The base could not be linted, so every error counts as new. ${(error as Error).message}`);
    }
    return distinct(found);
  }

  private session(snapshot: Snapshot, check: Check): LintSession {
    const key = `${snapshot.id} ${check.id}`;
    return remember(
      this.sessions,
      key,
      () => new LintSession(this.context, this.lineup.linter, check, snapshot, this.memory),
    );
  }
}

/** The problems of several checks, less those that an earlier check has reported. */
export function distinct(lists: readonly (readonly LintProblem[])[]): LintProblem[] {
  const keyOf = ({ rule, file, line, column, message }: LintProblem): string =>
    [rule, file, line, column, message].join(' ');
  const seen = new Set<string>();
  return lists.flatMap((problems) => {
    const unseen = problems.filter((problem) => !seen.has(keyOf(problem)));
    for (const problem of unseen) seen.add(keyOf(problem));
    return unseen;
  });
}
