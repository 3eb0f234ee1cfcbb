import { ENDLESS_LOOP, failedTests, hasFailure, type SuiteResult, type Trial } from '../../../lib/internal.js';
import type { StepContext } from '../../../lib/step-api.js';
import type { Mutant } from '../types.js';
import { Baseline } from './baseline.js';
import type { Candidate } from './candidates.js';
import { Leftovers } from './leftovers.js';
import type { QuietLock } from './quiet-lock.js';

/** High enough that a mutant which merely does more work, such as one that defeats a cache, gets to finish. */
const MIN_HIT_LIMIT = 1_000_000;
const FIRST_DEADLINE_MS = 2000;
/** Longer than the runners' default time-out for one test, so that a slow test gets to pass. */
const SECOND_DEADLINE_MS = 6000;
const SLOWDOWN = 4;

/** Why a mutant was killed; null if the suite did not notice it. */
export type Kill = string | null;

/** Runs one suite against mutants, and accepts a failure as a kill only when nothing else can have caused it. */
export class SuiteTrials {
  private readonly controls = new Map<string, Promise<SuiteResult>>();

  private repeatable: Promise<boolean> | undefined;

  private constructor(
    private readonly context: StepContext,
    private readonly candidate: Candidate,
    private readonly lock: QuietLock,
    readonly baseline: Baseline,
    private readonly leftovers?: Leftovers,
  ) {}

  get hasLeftovers(): boolean {
    return this.leftovers !== undefined;
  }

  static async open(
    context: StepContext,
    candidate: Candidate,
    lock: QuietLock,
    known?: SuiteResult,
  ): Promise<SuiteTrials> {
    const { runner, suite, plain } = candidate;
    const measure = (fresh: boolean): Promise<SuiteResult> =>
      runner.trial(context, suite, { fresh, mayReuse: !fresh, minTimeoutMs: plain && SLOWDOWN * plain.durationMs });
    const started = Date.now();
    let result = known ?? (plain?.coverage && plain) ?? (await lock.together(() => measure(false)));
    const mayBeDisturbed = result.hasSideEffects || result.strayError || result.cutShort;
    if (!known && hasFailure(result) && mayBeDisturbed) result = await lock.alone(() => measure(true));
    const leftovers = known ? undefined : await Leftovers.find(context, candidate, result, started);
    const clean = leftovers && (await lock.alone(() => leftovers.doWithout(result, () => measure(false))));
    if (!clean) return new SuiteTrials(context, candidate, lock, new Baseline(result));
    return new SuiteTrials(context, candidate, lock, new Baseline({ ...clean, hasSideEffects: true }), leftovers);
  }

  /** Two runs of a suite with side effects could fail each other, so they take turns. */
  attempt(mutant: Mutant): Promise<Kill> {
    return this.baseline.result.hasSideEffects ? this.lock.alone(() => this.judge(mutant)) : this.judge(mutant);
  }

  private async judge({ id: mutant, leavesState }: Mutant): Promise<Kill> {
    const only = this.baseline.testsFor(mutant);
    const mayReuse = this.baseline.isMostlyStartUp(only);
    if (only) {
      const result = await this.run({ mutant, only, mayReuse });
      // A test that was skipped may be needed: to reach the mutant at all, to find what it left, or for these to pass.
      const isConclusive =
        this.failureIn(result) === null ? result.mutantHits !== 0 && !leavesState : await this.passesWithout(only);
      if (isConclusive) return this.settle(mutant, only, result);
    }
    return this.settle(mutant, undefined, await this.run({ mutant, mayReuse }));
  }

  private async settle(mutant: string, only: number[] | undefined, result: SuiteResult): Promise<Kill> {
    const failure = this.failureIn(result);
    if (failure === null) return null;
    if (result.cutShort || result.strayError) return this.retry(mutant, only, false);
    // What an earlier run left behind, such as an open port, fails the next one with or without a mutant.
    // Without side effects, one control for the whole suite tells whether it can run twice.
    const passes = (some: number[] | undefined): Promise<boolean> =>
      this.run({ only: some }).then((again) => this.failureIn(again) === null);
    const isSound = this.baseline.result.hasSideEffects
      ? await passes(this.testsUpToKill(result) ?? only)
      : !result.ranBefore || (await (this.repeatable ??= passes(only)));
    return isSound ? failure : this.retry(mutant, only, true);
  }

  /** A run ends at its first failure, and the tests after that have no part in it. Undefined if it left out none. */
  private testsUpToKill({ tests, error }: SuiteResult): number[] | undefined {
    const ran = (some: typeof tests): typeof tests => some.filter(({ status }) => status !== 'skipped');
    const isPartial = !error && ran(tests).length < ran(this.baseline.result.tests).length;
    return isPartial ? ran(tests).map(({ index }) => index) : undefined;
  }

  /** Measures how the suite does right now without the mutant, and gives the mutant ample time beside that. */
  private async retry(mutant: string, only: number[] | undefined, fresh: boolean): Promise<Kill> {
    const control = await this.run({ only, fresh, deadlineMs: undefined, bailExcept: undefined });
    if (control.error && !this.baseline.result.error) return fresh ? null : this.retry(mutant, only, true);
    const ample = SLOWDOWN * Math.max(control.durationMs, this.baseline.result.durationMs);
    const red = new Map([...this.baseline.red, ...failedTests(control)]);
    const again = await this.run({
      mutant,
      only,
      fresh,
      bailExcept: [...red.values()],
      minTimeoutMs: ample,
      deadlineMs: SECOND_DEADLINE_MS + ample,
    });
    return this.failureIn(again, red);
  }

  private async passesWithout(only: number[]): Promise<boolean> {
    const control = this.controls.get(only.join()) ?? this.run({ only });
    this.controls.set(only.join(), control);
    return this.failureIn(await control) === null;
  }

  private run(trial: Trial): Promise<SuiteResult> {
    const { runner, suite } = this.candidate;
    const ample = SLOWDOWN * this.baseline.result.durationMs;
    const hitLimit = this.hitLimit(trial.mutant ?? '');
    const defaults = {
      hitLimit,
      bailExcept: [...this.baseline.red.values()],
      minTimeoutMs: ample,
      deadlineMs: FIRST_DEADLINE_MS + ample,
    };
    this.leftovers?.remove();
    return runner.trial(this.context, suite, { ...defaults, ...trial });
  }

  private hitLimit(mutant: string): number {
    return Math.max(MIN_HIT_LIMIT, 100 * this.baseline.hits(mutant));
  }

  private failureIn({ tests, error, cutShort, loopedEndlessly }: SuiteResult, red = this.baseline.red): Kill {
    if (loopedEndlessly) return ENDLESS_LOOP;
    for (const [key, name] of failedTests({ tests })) if (!red.has(key)) return name;
    const isNewError = error && (!this.baseline.result.error || cutShort || tests.length === 0);
    return isNewError ? error.message.slice(0, 200) : null;
  }
}
