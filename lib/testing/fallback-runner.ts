import type { StepContext } from '../step-context.js';
import type { Listing, RunFailure, Runner, RunOptions, Suite, SuiteResult, TestProject, Trial } from './types.js';

/** A runner that learns only once its tool has read the configuration whether it can give the tool's own verdict. */
export interface WarmRunner extends Runner {
  /** A flag or setting that it does not honour. */
  objection(context: StepContext): Promise<string | undefined>;
}

interface Choice {
  plain: Runner;
  trials: Runner;
  note?: string;
}

/** The warm runner if it has no objection, and otherwise the tool's own command line. */
export class FallbackRunner implements Runner {
  readonly project: TestProject;
  readonly measureAlong: Runner['measureAlong'];
  private choice: Promise<Choice> | undefined;
  private sources: ReadonlyMap<string, string> = new Map();
  private instrumenting: Promise<void> | undefined;

  constructor(
    private readonly warm: WarmRunner,
    private readonly slow: (copy?: string) => Runner,
    private readonly copy: string | undefined,
  ) {
    this.project = warm.project;
    this.measureAlong = warm.measureAlong?.bind(warm);
  }

  async list(context: StepContext): Promise<Listing> {
    const { plain, note } = await this.choose(context);
    return { ...(await plain.list(context)), note };
  }

  async related(context: StepContext, files: readonly string[]): Promise<string[]> {
    return (await this.choose(context)).plain.related(context, files);
  }

  async runAll(context: StepContext, suites: readonly Suite[], options?: RunOptions): Promise<SuiteResult[]> {
    return (await this.choose(context)).plain.runAll(context, suites, options);
  }

  async conclude(context: StepContext): Promise<RunFailure[]> {
    return (await this.choose(context)).plain.conclude?.(context) ?? [];
  }

  async warmUp(context: StepContext): Promise<void> {
    await (await this.choose(context)).trials.warmUp?.(context);
  }

  instrument(context: StepContext, sources: ReadonlyMap<string, string>): Promise<void> {
    this.sources = sources;
    this.instrumenting = undefined;
    return this.warm.instrument(context, sources);
  }

  async trial(context: StepContext, suite: Suite, trial: Trial): Promise<SuiteResult> {
    const { trials } = await this.choose(context);
    if (trials !== this.warm) await (this.instrumenting ??= trials.instrument(context, this.sources));
    return trials.trial(context, suite, trial);
  }

  finish(stop: boolean): Promise<void> {
    return this.warm.finish(stop);
  }

  private choose(context: StepContext): Promise<Choice> {
    const { warm, copy } = this;
    return (this.choice ??= warm.objection(context).then(async (objection) => {
      if (objection === undefined) return { plain: warm, trials: warm };
      await warm.finish(true);
      const note = `${this.project.runner} is run through its command line, which is slower, because of ${objection}.`;
      return { plain: this.slow(copy), trials: this.slow(copy ?? 'mutation'), note };
    }));
  }
}
