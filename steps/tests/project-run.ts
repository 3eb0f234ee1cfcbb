import {
  firstRound,
  hasFailure,
  plainRuns,
  suiteKey,
  TestRecords,
  type SelectedProject,
  type Suite,
  type SuiteResult,
} from '../../lib/internal.js';
import { VerifyError, type FindingInput, type StepContext, type Unchecked } from '../../lib/step-api.js';
import { BaseTests, type OnBase } from './base-tests.js';
import { describeFailure } from './describe-failure.js';
import { failuresIn, ofWholeRun, type SuiteRun, type TestFailure } from './failures.js';
import { judgeExcuses } from './judge-excuses.js';
import { KnownFailures } from './known-failures.js';
import { comparable, findOldFailures } from './old-failures.js';
import type { Tally } from './tally.js';

export interface ProjectOutcome {
  selected: SelectedProject;
  runs: SuiteRun[];
  /** How many of `runs` are from the record. */
  recalled: number;
  findings: FindingInput[];
  unchecked: Unchecked[];
}

/** Runs one project's selected suites, less those that their record vouches for, and judges their failures. */
export class ProjectRun {
  private readonly base: BaseTests | undefined;
  private readonly results = new Map<Suite, SuiteResult>();
  private readonly recalled = new Set<Suite>();
  private records: TestRecords | undefined;

  constructor(
    private readonly context: StepContext,
    private readonly selected: SelectedProject,
    private readonly tally: Tally,
  ) {
    this.base = context.wholeProject ? undefined : new BaseTests(context, selected.project);
  }

  async outcome(): Promise<ProjectOutcome> {
    try {
      await this.runWhatIsNeeded();
      return await this.judge();
    } finally {
      await this.base?.close();
    }
  }

  private async runWhatIsNeeded(): Promise<void> {
    const { context, selected } = this;
    const suites = selected.selected;
    const records = (this.records = suites.length > 0 ? await TestRecords.open(context, selected) : undefined);
    if (!records) return this.run(suites);
    const recall = (): void => {
      for (const suite of suites.filter((each) => !this.results.has(each))) {
        const standing = records.standingOf(suite);
        if (standing?.pending.length !== 0) continue;
        this.results.set(suite, standing.record.result);
        this.recalled.add(suite);
      }
      this.tally.ended([...this.recalled]);
    };
    const first = await firstRound(records, suites, context.tree);
    recall();
    await this.run(first);
    recall();
    await this.run(suites.filter((suite) => !this.results.has(suite)));
  }

  private async run(suites: readonly Suite[]): Promise<void> {
    if (suites.length === 0) return;
    const { context, records } = this;
    const { runner, project } = this.selected;
    const onResult = (suite: Suite, result: SuiteResult): void => {
      if (this.results.get(suite) === result) return;
      this.results.set(suite, result);
      // Noted at once, so that a run which a budget ends has not been in vain.
      records?.add(suite, result, !hasFailure(result));
      this.tally.ended([suite], hasFailure(result));
    };
    const results = await runner.runAll(context, suites, {
      traceDir: records?.dir,
      onResult: (suite, result) => {
        onResult(suite, result);
        if (hasFailure(result)) this.judgeEarly({ suite, result }).catch(() => {});
      },
    });
    for (const [index, result] of results.entries()) {
      const suite = suites[index] as Suite;
      const earlier = this.results.get(suite);
      if (earlier && !hasFailure(earlier) && !hasFailure(result)) this.results.set(suite, result);
      else onResult(suite, result);
      const loaded = result.loaded ?? (result.trace && [...Object.keys(result.trace.partly), ...result.trace.wholly]);
      plainRuns(context).set(suiteKey(project, suite), { ...result, loaded });
    }
    if (
      suites.some(({ file }) => file === undefined) &&
      results.every(({ tests, error }) => tests.length === 0 && !error)
    ) {
      const message = `\`${project.check?.text ?? project.args.join(' ')}\` exited with 0, but says that it ran no tests.`;
      throw new VerifyError(message, 'Check the patterns by which it finds its tests.');
    }
  }

  private async judgeEarly(run: SuiteRun): Promise<void> {
    const { hasSideEffects, cutShort } = run.result;
    const failures = failuresIn(run);
    const open = await comparable(this.context, failures);
    const mayRunBase = this.selected.mayRunBeside === true && hasSideEffects === false && !cutShort;
    const onBase = await this.base?.earlyAnswer(open, mayRunBase);
    if (onBase && (open.length === 0 || onBase.has(run.suite)))
      this.tally.judged(run.suite, await this.describe(failures, onBase));
  }

  private async judge(): Promise<ProjectOutcome> {
    const { context, selected } = this;
    const runs = selected.selected.map((suite) => ({ suite, result: this.results.get(suite) as SuiteResult }));
    const ofRun = ofWholeRun((await selected.runner.conclude?.(context)) ?? []);
    const failures = [...runs.flatMap(failuresIn), ...ofRun];
    const onBase = (await this.base?.answer(await comparable(context, failures))) ?? new Map();
    const findings = await this.describe(failures, onBase);

    const blamed = new Set(failures.filter((_, at) => findings[at]?.severity === 'error').map(({ suite }) => suite));
    const excused = runs.filter(({ suite, result }) => hasFailure(result) && !blamed.has(suite));
    for (const suite of blamed)
      this.tally.judged(
        suite,
        findings.filter((_, at) => failures[at]?.suite === suite),
      );
    const unchecked = await judgeExcuses(context, selected, runs, excused);
    for (const { suite, result } of excused)
      if (result.trace && !result.cutShort) this.records?.add(suite, result, true);
    const forNextBase = await KnownFailures.open(context, context.tree, selected.project);
    forNextBase.note(runs, ofRun.length > 0 ? ofRun : undefined);
    return { selected, runs, recalled: this.recalled.size, findings, unchecked };
  }

  private describe(failures: readonly TestFailure[], onBase: OnBase): Promise<FindingInput[]> {
    const old = findOldFailures(failures, onBase);
    return Promise.all(
      failures.map((failure) => describeFailure(this.context, this.selected.project, failure, old.has(failure))),
    );
  }
}
