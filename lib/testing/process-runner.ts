import type { Snapshot } from '../change/types.js';
import type { StepContext } from '../step-context.js';
import { takeCoverageLog, trialEnv } from './coverage-log.js';
import { ProjectCopy } from './project-copy.js';
import { filesWithin, scratchFile } from './runner-support.js';
import type { Listing, Runner, Suite, SuiteResult, TestProject, Trial } from './types.js';
import { withoutChecks } from './without-checks.js';

export interface ProcessRun {
  env?: Record<string, string>;
  deadlineMs?: number;
}

/** A runner that keeps no process. Mutants are put in the files of its copy. */
export abstract class ColdRunner implements Runner {
  constructor(
    readonly project: TestProject,
    protected readonly snapshot: Snapshot,
    /** Names the copy of a runner that is for trials. */
    protected readonly copyName?: string,
  ) {}

  abstract list(context: StepContext): Promise<Listing>;

  abstract runAll(context: StepContext, suites: readonly Suite[]): Promise<SuiteResult[]>;

  abstract trial(context: StepContext, suite: Suite, trial: Trial): Promise<SuiteResult>;

  async related(_context: StepContext, _files: readonly string[]): Promise<string[]> {
    return [];
  }

  async instrument(context: StepContext, sources: ReadonlyMap<string, string>): Promise<void> {
    const rewritten = new Map(sources);
    // Instrumenting changes inferred types, and the process may well compile before it tests.
    for (const file of (await this.snapshot.imports()).withImporters(sources.keys())) {
      const text = /\.[cm]?tsx?$/.test(file) && !sources.has(file) ? await this.snapshot.read(file) : undefined;
      if (text !== undefined) rewritten.set(file, withoutChecks(text));
    }
    (await this.copy(context)).overwrite(rewritten);
  }

  async finish(): Promise<void> {}

  protected copy(context: StepContext): Promise<ProjectCopy> {
    return ProjectCopy.open(context, this.snapshot, this.project, this.copyName);
  }

  /** The project's files, relative to its folder. */
  protected async ownFiles(): Promise<string[]> {
    return filesWithin(this.project.dir, await this.snapshot.files());
  }
}

/** Starts a process for each run of a suite, and switches mutants through its environment. */
export abstract class ProcessRunner extends ColdRunner {
  protected abstract run(context: StepContext, suite: Suite, options: ProcessRun): Promise<SuiteResult>;

  async trial(context: StepContext, suite: Suite, trial: Trial): Promise<SuiteResult> {
    const logFile = await scratchFile(context);
    const result = await this.run(context, suite, { env: trialEnv(trial, logFile), deadlineMs: trial.deadlineMs });
    return { ...result, coverage: { outside: takeCoverageLog(logFile), byTest: {} } };
  }
}
