import os from 'node:os';
import type { StepContext } from '../../../lib/step-api.js';
import type { Mutant, Verdict } from '../types.js';
import type { Baseline } from './baseline.js';
import type { Candidate } from './candidates.js';
import { QuietLock } from './quiet-lock.js';
import { SuiteTrials } from './suite-trials.js';
import type { TrialMemory } from './trial-memory.js';
import { WarmRunners } from './warm-runners.js';

const MAX_SUITES_FOR_OLD_CODE = 5;

/** One mutant's way through the suites that may reach it. */
interface Progress {
  mutant: Mutant;
  /** Likeliest killer first. */
  suites: Candidate[];
  /** Those of `suites` that it has not been put to, or ruled out of. */
  untried: Candidate[];
  running: number;
  /** Not all suites that may reach it are in `suites`. */
  isPartial: boolean;
  killed?: Verdict;
}

/**
 * Puts each mutant to the suites that reach it, likeliest killer first, until one kills it. A suite's coverage is
 * measured only when a living mutant gets to it, so well-tested changes never run the distant ones.
 */
export class Campaign {
  private readonly progress: Progress[];
  private readonly opened = new Map<Candidate, SuiteTrials | 'opening'>();
  private readonly lock = new QuietLock();
  private readonly warm = new WarmRunners();

  constructor(
    private readonly context: StepContext,
    mutants: readonly Mutant[],
    candidates: readonly Candidate[],
    private readonly memory: TrialMemory,
  ) {
    this.progress = mutants.map((mutant) => {
      const killer = memory.killerOf(mutant);
      const rank = ({ key, distance }: Candidate): number =>
        (distance.get(mutant.file) ?? 0) - (key === killer ? 15 : 0);
      const duration = ({ plain }: Candidate): number => plain?.durationMs ?? 0;
      const suites = candidates.filter(
        ({ distance, suite, mayRun }) => distance.has(mutant.file) && !suite.cannotMutate && mayRun?.(mutant) !== false,
      );
      suites.sort((a, b) => rank(a) - rank(b) || duration(a) - duration(b));
      const isPartial = mutant.isOld && !mutant.standsIn && suites.splice(MAX_SUITES_FOR_OLD_CODE).length > 0;
      const witness = suites.find((candidate) => memory.kill(candidate, mutant));
      return {
        mutant,
        suites,
        untried: [...new Set([...(witness ? [witness] : []), ...suites])],
        running: 0,
        isPartial,
      };
    });
  }

  /** `onVerdicts` hears of those that are in, each time there are more. */
  async run(onVerdicts: (verdicts: Map<Mutant, Verdict>) => void): Promise<Map<Mutant, Verdict>> {
    const verdicts = new Map<Mutant, Verdict>();
    const running = new Set<Promise<void>>();
    for (;;) {
      while (running.size < os.availableParallelism()) {
        const job = this.nextJob()?.then(() => void running.delete(job as Promise<void>));
        if (!job) break;
        // A job may fail after the verdicts are in, when nobody waits for it.
        job.catch(() => {});
        running.add(job);
      }
      const settled = this.progress.filter(
        ({ mutant, killed, untried, running }) => !verdicts.has(mutant) && (killed || untried.length + running === 0),
      );
      for (const each of settled) verdicts.set(each.mutant, this.verdictOf(each));
      this.context.progress(`${verdicts.size} of ${this.progress.length} mutants`);
      if (verdicts.size === this.progress.length)
        return new Map(this.progress.map(({ mutant }) => [mutant, verdicts.get(mutant) as Verdict]));
      if (settled.length > 0) onVerdicts(verdicts);
      await Promise.race(running);
    }
  }

  /** The suites that have been measured. */
  baselines(): [Candidate, Baseline][] {
    return [...this.opened].flatMap(([candidate, trials]) =>
      trials === 'opening' ? [] : [[candidate, trials.baseline]],
    );
  }

  /** Work that is sure to be needed comes first. A core with none runs ahead, in case the likeliest suite fails to kill. */
  private nextJob(): Promise<void> | undefined {
    const living = this.progress.filter(({ killed }) => !killed);
    for (const each of living) each.untried = each.untried.filter((candidate) => this.mayKill(candidate, each.mutant));
    for (const runsAhead of [false, true]) {
      for (const each of living.filter(({ running }) => runsAhead || running === 0)) {
        const candidate = each.untried.find((untried) => !runsAhead || this.opened.get(untried) !== 'opening');
        const trials = candidate && this.opened.get(candidate);
        if (candidate && !trials) return this.open(candidate);
        if (candidate && trials instanceof SuiteTrials) return this.attempt(each, candidate, trials);
      }
    }
    return undefined;
  }

  private mayKill(candidate: Candidate, mutant: Mutant): boolean {
    const trials = this.opened.get(candidate);
    return (
      !(trials instanceof SuiteTrials) || (trials.baseline.canKill(mutant.id) && trials.baseline.mayDiffer(mutant))
    );
  }

  private async open(candidate: Candidate): Promise<void> {
    this.opened.set(candidate, 'opening');
    const trials = await this.warm.use(candidate.runner, () =>
      SuiteTrials.open(this.context, candidate, this.lock, this.memory.baseline(candidate)),
    );
    this.memory.setBaseline(candidate, trials.baseline.result, !trials.hasLeftovers);
    this.opened.set(candidate, trials);
  }

  private async attempt(progress: Progress, candidate: Candidate, trials: SuiteTrials): Promise<void> {
    const { mutant } = progress;
    progress.untried = progress.untried.filter((untried) => untried !== candidate);
    progress.running++;
    const known = this.memory.kill(candidate, mutant);
    const kill = known === undefined ? await this.warm.use(candidate.runner, () => trials.attempt(mutant)) : known;
    this.memory.setKill(candidate, mutant, kill);
    if (kill !== null) progress.killed ??= { status: 'killed', by: candidate.suite.file, reason: kill };
    progress.running--;
  }

  private verdictOf({ mutant: { id, comparison }, suites, killed, isPartial }: Progress): Verdict {
    if (killed) return killed;
    if (isPartial) return { status: 'dropped' };
    const baselineOf = (candidate: Candidate): Baseline => (this.opened.get(candidate) as SuiteTrials).baseline;
    const reaching = suites.filter((candidate) => baselineOf(candidate).canKill(id));
    const compared = comparison ? reaching.flatMap((each) => baselineOf(each).comparedAt(comparison.id)) : [];
    if (reaching.length > 0)
      return { status: 'survived', reachedBy: reaching.flatMap(({ suite }) => suite.file ?? []), compared };
    return { status: 'uncovered', failingTestsOnly: suites.some((candidate) => baselineOf(candidate).reaches(id)) };
  }
}
