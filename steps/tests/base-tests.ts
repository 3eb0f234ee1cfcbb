import path from 'node:path';
import {
  groupBy,
  openRunner,
  runnableProjects,
  suiteKey,
  type Runner,
  type Suite,
  type TestProject,
} from '../../lib/internal.js';
import type { StepContext } from '../../lib/step-api.js';
import { identityOf, ofWholeRun, WHOLE_RUN, type SuiteRun, type TestFailure } from './failures.js';
import { KnownFailures } from './known-failures.js';

interface Opened {
  runner: Runner;
  known: KnownFailures;
}

/** The identities of the failures that each suite has on the base. A suite is missing where that is not known. */
export type OnBase = Map<Suite, string[]>;

/** Tells which of a project's tests fail on the base. Nothing starts until it is asked. Close it when done. */
export class BaseTests {
  private opened: Promise<Opened | undefined> | undefined;
  private hasRunToTheEnd = false;
  private early: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly context: StepContext,
    private readonly project: TestProject,
  ) {}

  /** Answers for one suite's failures while the judged tree's others still run. It runs the base only if it `mayRun`. */
  earlyAnswer(failures: readonly TestFailure[], mayRun: boolean): Promise<OnBase> {
    const answer = async (): Promise<OnBase> => {
      const runs = mayRun ? await this.run(await this.unknownOf(failures)) : [];
      // It may have met one of those on a port or a file, and a failure from that must excuse nothing.
      await this.note(runs.filter(({ result }) => !result.hasSideEffects && !result.cutShort));
      return this.lookUp(failures);
    };
    // One at a time, since a second process would take a core from them only to start up.
    return (this.early = this.early.then(answer).catch(() => new Map()));
  }

  async answer(failures: readonly TestFailure[]): Promise<OnBase> {
    await this.early;
    const unknown = await this.unknownOf(failures);
    if (unknown.length > 0) {
      this.context.progress('checking whether the base fails too');
      // Both trees' global set-ups may want the same port.
      await openRunner(this.context, this.context.tree, this.project).finish(false);
      await this.note(await this.run(unknown.filter((suite) => suite !== WHOLE_RUN)));
      if (unknown.includes(WHOLE_RUN)) await this.runToTheEnd(failures.filter(({ suite }) => suite === WHOLE_RUN));
    }
    return this.lookUp(failures);
  }

  async close(): Promise<void> {
    await this.early;
    await (await this.opened?.catch(() => undefined))?.runner.finish(true);
  }

  private open(): Promise<Opened | undefined> {
    const { context } = this;
    const { base } = context;
    return (this.opened ??= (async () => {
      const project = (await runnableProjects(context, base)).find(({ id }) => id === this.project.id);
      if (!project || (await base.files()).size === 0) return undefined;
      return { runner: openRunner(context, base, project), known: await KnownFailures.open(context, base, project) };
    })());
  }

  private async lookUp(failures: readonly TestFailure[]): Promise<OnBase> {
    const onBase: OnBase = new Map();
    for (const [suite, own] of groupBy(failures, (failure) => failure.suite)) {
      const opened = this.context.changes.get(suite.file ?? '')?.status === 'added' ? undefined : await this.open();
      const known = opened ? opened.known.get(this.beforeTheChange(suite), own.map(identityOf)) : [];
      // What the whole run does depends on which suites took part.
      if (
        known &&
        (suite !== WHOLE_RUN || !opened || this.hasRunToTheEnd || own.every((each) => known.includes(identityOf(each))))
      )
        onBase.set(suite, known);
    }
    return onBase;
  }

  private async unknownOf(failures: readonly TestFailure[]): Promise<Suite[]> {
    const onBase = await this.lookUp(failures);
    return [...new Set(failures.map(({ suite }) => suite))].filter((suite) => !onBase.has(suite));
  }

  private async note(runs: readonly SuiteRun[]): Promise<void> {
    if (runs.length > 0) (await this.open())?.known.note(runs);
  }

  /** Runs those of the suites that the base has. */
  private async run(suites: readonly Suite[]): Promise<SuiteRun[]> {
    if (suites.length === 0) return [];
    return this.withRunner(async (runner, listed) => {
      const keys = new Set(listed.map((suite) => suiteKey(this.project, suite)));
      const present = suites
        .map((suite) => this.beforeTheChange(suite))
        .filter((suite) => keys.has(suiteKey(this.project, suite)));
      const results = present.length > 0 ? await runner.runAll(this.context, present) : [];
      return results.map((result, index) => ({ suite: present[index] as Suite, result }));
    });
  }

  /** Runs the suites that these failures name, or else any, and sees how the run ends. */
  private async runToTheEnd(failures: readonly TestFailure[]): Promise<void> {
    const text = failures.map(({ message, stack }) => `${message} ${stack}`.replaceAll('\\', '/')).join();
    const inProject = (file = ''): string => path.posix.relative(this.project.dir, file);
    const found = await this.withRunner(async (runner, listed) => {
      const named = listed.filter(({ file }) => text.includes(inProject(file)));
      await runner.runAll(this.context, named.length > 0 ? named : listed.slice(0, 1));
      return (await runner.conclude?.(this.context)) ?? [];
    });
    this.hasRunToTheEnd = true;
    (await this.open())?.known.note([], ofWholeRun(found));
  }

  private async withRunner<T>(work: (runner: Runner, listed: Suite[]) => Promise<T[]>): Promise<T[]> {
    const runner = (await this.open())?.runner;
    try {
      return runner ? await work(runner, (await runner.list(this.context)).suites) : [];
    } catch {
      // A base whose tests cannot start excuses nothing.
      this.context.signal.throwIfAborted();
      return [];
    }
  }

  private beforeTheChange(suite: Suite): Suite {
    return { ...suite, file: this.context.changes.get(suite.file ?? '')?.basePath ?? suite.file };
  }
}
