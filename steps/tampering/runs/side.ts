import {
  hasFailure,
  ifWithinLimits,
  keepsWarm,
  openRunner,
  plainRuns,
  remember,
  runnableProjects,
  suiteKey,
  testModel,
  type Runner,
  type Suite,
  type SuiteResult,
  type TestProject,
} from '../../../lib/internal.js';
import type { Snapshot, StepContext } from '../../../lib/step-api.js';
import { casesOf, idOf, type Case } from '../tests/cases.js';
import { isTestCode, Modules } from '../tests/modules.js';
import { instrumentSource, instrumentTests, type Point } from './instrument.js';
import { readRun, type Seen } from './read-run.js';
import { sharesProcess } from './test-side.js';

/** The deadline of a suite that the tests step has not run. */
const UNMEASURED_MS = 180_000;

export interface Job {
  readonly runner: Runner;
  readonly suite: Suite;
}

/** The tests of one tree, run with every test and function reporting in. */
export class Side {
  readonly jobs: Job[] = [];
  readonly setupFiles = new Set<string>();
  /** The tests and hooks that report in, by id. */
  readonly cases = new Map<string, Case>();
  readonly points = new Map<string, Point>();
  readonly results = new Map<Job, SuiteResult>();
  private readonly runners: Runner[] = [];
  private readonly gutted = new Map<string, Promise<[Case, SuiteResult]>>();

  constructor(
    private readonly context: StepContext,
    readonly snapshot: Snapshot,
  ) {}

  async list(isWanted: (project: TestProject) => boolean): Promise<void> {
    const files = await this.snapshot.files();
    for (const project of (await runnableProjects(this.context, this.snapshot)).filter(isWanted)) {
      const runner = openRunner(this.context, this.snapshot, project, 'guard');
      this.runners.push(runner);
      const { suites, setupFiles } = await runner.list(this.context);
      for (const file of setupFiles) this.setupFiles.add(file);
      const own = suites.filter(({ file, typesOnly }) => !typesOnly && (file === undefined || files.has(file)));
      this.jobs.push(...own.map((suite) => ({ runner, suite })));
      if (!keepsWarm(this.runners)) await runner.finish(true);
    }
  }

  lists(file: string): boolean {
    return this.jobs.some(({ suite }) => suite.file === file);
  }

  async instrument(paths: Iterable<string>): Promise<void> {
    const sources = new Map<string, string>();
    const modules = new Modules(this.snapshot, []);
    for (const path of paths) {
      const source = await ifWithinLimits(this.snapshot.parse(path));
      if (source?.errors.length !== 0) continue;
      const hasMovedTests = this.context.changes.get(path) && testModel(source).tests.length > 0;
      const module = isTestCode(path) || this.lists(path) || hasMovedTests ? await modules.load(path) : undefined;
      if (module) {
        // A file among the tests that neither asserts nor is a suite is some test's input.
        const isInput = !this.lists(path) && module.model.assertions.length === 0;
        const cases = casesOf(module, path).filter(({ body }) => body && !(body === source.program && isInput));
        for (const test of cases) this.cases.set(idOf(test), test);
        if (cases.length > 0 || !isInput) sources.set(path, instrumentTests(module, cases));
      } else {
        const { code, points } = instrumentSource(source);
        for (const [id, point] of points) this.points.set(id, point);
        sources.set(path, code);
      }
    }
    for (const runner of this.runners) await runner.instrument(this.context, sources);
  }

  /** What each test did in these files. A command runs whole. */
  async observe(files: ReadonlySet<string>): Promise<Map<string, Seen>> {
    const jobs = this.jobs.filter(({ suite }) => suite.file === undefined || files.has(suite.file));
    for (const runner of this.runners) {
      const pending = jobs.filter((job) => job.runner === runner && !this.results.has(job));
      const results = await Promise.all(pending.map((job) => this.run(job)));
      for (const [index, job] of pending.entries()) this.results.set(job, results[index] as SuiteResult);
      if (pending.length > 0) await this.rest(runner);
    }
    return readRun(
      jobs.map((job) => [job, this.results.get(job) as SuiteResult]),
      this.cases,
    );
  }

  /** What a test that another side ran does here. */
  async repeat({ test, job }: Seen): Promise<Seen | undefined> {
    return (await this.observe(new Set([job.suite.file ?? '']))).get(idOf(test));
  }

  /**
   * Whether a test fails once a function does nothing. Run alone, the first test that is asked about answers for its
   * whole file. `amongOthers` runs them all, as an earlier one may leave a mock behind.
   */
  async notices({ job, test, indexes }: Seen, point: string, amongOthers = false): Promise<boolean> {
    const { coverage, durationMs } = this.results.get(job) as SuiteResult;
    const only = indexes.length > 0 && !amongOthers ? indexes : undefined;
    const key = [this.jobs.indexOf(job), point, only && test.file].join();
    const [first, result] = await remember(this.gutted, key, async (): Promise<[Case, SuiteResult]> => {
      const ended = await job.runner.trial(this.context, job.suite, {
        mutant: point,
        only,
        deadlineMs: patience(durationMs),
      });
      await this.rest(job.runner);
      return [test, ended];
    });
    if (result.error || !hasFailure(result)) return hasFailure(result);
    return readRun([[job, { ...result, coverage }]], this.cases).get(idOf(only ? first : test))?.failure !== undefined;
  }

  async close(): Promise<void> {
    await Promise.all(this.runners.map((runner) => runner.finish(true)));
  }

  private run({ runner, suite }: Job): Promise<SuiteResult> {
    const plain = plainRuns(this.context).get(suiteKey(runner.project, suite));
    const deadlineMs = plain ? patience(plain.durationMs) : UNMEASURED_MS;
    // Such a runner would otherwise look ahead, and run every file that it has.
    return runner.trial(this.context, suite, { deadlineMs, fresh: sharesProcess(runner.project) });
  }

  /** The other side's global set-up may want the same port. */
  private rest(runner: Runner): Promise<void> {
    return runner.finish(!keepsWarm(this.runners));
  }
}

/** Old tests can wait for ever on new code, and any test on a function that does nothing. */
function patience(usualMs: number): number {
  return 5 * usualMs + 15_000;
}
