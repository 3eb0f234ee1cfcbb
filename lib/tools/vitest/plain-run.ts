import fs from 'node:fs';
import { groupBy } from '../../basics/group-by.js';
import { takeFile } from '../../testing/coverage-log.js';
import type { Suite, SuiteResult } from '../../testing/types.js';
import { readVitestFile } from './read-vitest-file.js';
import type { Started } from './start-vitest.js';
import { keyOf, traceFile } from './trial-channel.js';
import { variantOf, type Specification, type Task, type VitestError } from './vitest-api.js';

/** One run of some test files, whose results can be read while it goes on. */
export class PlainRun {
  private readonly traces = new Map<Suite, Partial<SuiteResult>>();
  private readonly tasks = new Map<string, Task>();
  private readonly unreported: Set<Suite>;

  constructor(
    private readonly started: Started,
    private readonly suites: readonly Suite[],
    private readonly channel: string,
    /** Whether a suite's process will leave a trace, as the last thing that it does. */
    private readonly isTraced: (suite: Suite) => boolean,
  ) {
    this.unreported = new Set(suites);
  }

  async run(specifications: Specification[]): Promise<SuiteResult[]> {
    const { vitest } = this.started;
    const begun = performance.now();
    const unhandled: VitestError[] = [];
    vitest.state.filesMap.clear();
    // One that has run only repeats what it found.
    for (const project of vitest.projects) project.typechecker = undefined;
    // Run together, a file's tests would wipe the result of its type check.
    for (const some of groupBy(specifications, ({ pool }) => pool === 'typescript').values()) {
      await (vitest.runTestSpecifications?.(some) ?? vitest.runFiles(some, false));
      unhandled.push(...takeUnhandled(this.started));
      this.noteTasks();
    }
    const ran = new Set(this.suites.map(({ file }) => file));
    const averageMs = (performance.now() - begun) / this.suites.length;
    return this.suites.map((suite, index) => {
      // An error that names no file goes with the first, so that it is never lost.
      const own = unhandled.filter(({ VITEST_TEST_PATH: from }) => (ran.has(from) ? from === suite.file : index === 0));
      const result = this.resultOf(suite, this.tasks.get(keyOf(suite)), own);
      return { ...result, durationMs: this.suites.length === 1 ? averageMs : result.durationMs || averageMs };
    });
  }

  /** The suites that have ended since the last call, by their index. */
  takeFinished(): [number, SuiteResult][] {
    this.noteTasks();
    const unhandled = unhandledIn(this.started);
    const hasEnded = (suite: Suite): boolean =>
      /^(?:pass|fail|skip)$/.test(this.tasks.get(keyOf(suite))?.result?.state ?? '') &&
      (!this.isTraced(suite) || fs.existsSync(traceFile(this.channel, suite)));
    return [...this.unreported].filter(hasEnded).map((suite) => {
      this.unreported.delete(suite);
      const own = unhandled.filter(({ VITEST_TEST_PATH: from = suite.file }) => from === suite.file);
      return [this.suites.indexOf(suite), this.resultOf(suite, this.tasks.get(keyOf(suite)), own)];
    });
  }

  private resultOf(suite: Suite, task: Task | undefined, unhandled: readonly VitestError[]): SuiteResult {
    const written = takeFile(traceFile(this.channel, suite));
    if (written) this.traces.set(suite, JSON.parse(written) as Partial<SuiteResult>);
    const phases = [task?.prepareDuration, task?.environmentLoad, task?.setupDuration, task?.collectDuration];
    const durationMs = [...phases, task?.result?.duration].reduce((sum: number, ms = 0) => sum + ms, 0);
    const result = readVitestFile(task, unhandled, this.started.mindsObsoleteSnapshots);
    return { ...result, ...this.traces.get(suite), durationMs };
  }

  private noteTasks(): void {
    // Before vitest 2.1, a type test is listed like any other.
    const tellsApart = this.suites.some(({ typesOnly }) => typesOnly);
    const keyFor = ({ filepath, projectName = '', meta }: Task): string =>
      keyOf({ file: filepath, variant: variantOf(projectName, tellsApart && meta?.typecheck) });
    for (const task of this.started.vitest.state.getFiles()) this.tasks.set(keyFor(task), task);
  }
}

export function takeUnhandled(started: Started): VitestError[] {
  const errors = unhandledIn(started);
  started.vitest.state.clearErrors();
  return errors;
}

function unhandledIn({ vitest }: Started): VitestError[] {
  return vitest.config.dangerouslyIgnoreUnhandledErrors ? [] : vitest.state.getUnhandledErrors();
}
