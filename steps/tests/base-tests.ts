import {
  openRunner,
  runnableProjects,
  StoredMap,
  suiteKey,
  type Runner,
  type Suite,
  type SuiteResult,
  type TestProject,
} from '../../lib/internal.js';
import type { StepContext } from '../../lib/step-api.js';
import { failuresIn, identityOf } from './failures.js';

interface Opened {
  runner: Runner;
  /** The identities of each suite's failures, from this run or an earlier one on the same base. */
  known: StoredMap<string[]>;
}

/** Tells which of a project's tests fail on the base. Nothing starts until it is asked. Close it when done. */
export class BaseTests {
  private opened: Promise<Opened | undefined> | undefined;
  private readonly early = new Map<Suite, Promise<SuiteResult | undefined>>();

  constructor(
    private readonly context: StepContext,
    private readonly project: TestProject,
  ) {}

  /** Starts on a suite while the judged tree's other suites are still running. */
  startEarly(suite: Suite): void {
    const previous = [...this.early.values()].at(-1);
    const run = async (): Promise<SuiteResult | undefined> => {
      // One at a time, since a second process would take a core from them only to start up.
      await previous;
      const [result] = (await this.runUnknown([suite])).values();
      // It may have met one of those on a port or a file, and a failure from that must excuse nothing.
      return result?.hasSideEffects || result?.cutShort ? undefined : result;
    };
    this.early.set(
      suite,
      run().catch(() => undefined),
    );
  }

  /** The identities of the failures that each suite has on the base. */
  async failuresOf(suites: readonly Suite[]): Promise<Map<Suite, string[]>> {
    const opened = suites.length > 0 ? await this.open() : undefined;
    if (!opened) return new Map();
    const { known } = opened;
    const record = (suite: Suite, result: SuiteResult): void =>
      // A test that timed out once is no proof of what the base does the next time.
      known.set(this.keyOf(suite), failuresIn({ suite, result }).map(identityOf), { keep: !result.cutShort });

    for (const [suite, running] of this.early) {
      const result = await running;
      if (result) record(suite, result);
    }
    if (suites.some((suite) => this.isUnknown(suite, known))) {
      this.context.progress('checking whether the base fails too');
      // Both trees' global set-ups may want the same port.
      await openRunner(this.context, this.context.tree, this.project).finish(false);
      for (const [suite, result] of await this.runUnknown(suites)) record(suite, result);
    }
    known.save();
    return new Map(suites.map((suite) => [suite, known.get(this.keyOf(suite)) ?? []]));
  }

  async close(): Promise<void> {
    await Promise.all(this.early.values());
    await (await this.opened?.catch(() => undefined))?.runner.finish(true);
  }

  private open(): Promise<Opened | undefined> {
    const { context } = this;
    const { base, config } = context;
    return (this.opened ??= (async () => {
      const project = (await runnableProjects(context, base)).find(({ id }) => id === this.project.id);
      if (!project || (await base.files()).size === 0) return undefined;
      const inputs = [base.id, config, await context.toolsFingerprint()];
      return {
        runner: openRunner(context, base, project),
        known: await StoredMap.open<string[]>(context, 'base-tests', inputs),
      };
    })());
  }

  /** Runs those of the suites that the base has, and whose failures there are not yet known. */
  private async runUnknown(suites: readonly Suite[]): Promise<Map<Suite, SuiteResult>> {
    const opened = await this.open();
    const unknown = opened ? suites.filter((suite) => this.isUnknown(suite, opened.known)) : [];
    if (!opened || unknown.length === 0) return new Map();
    const { runner } = opened;
    try {
      const listed = new Set((await runner.list(this.context)).suites.map((suite) => suiteKey(this.project, suite)));
      const present = unknown.filter((suite) => listed.has(this.keyOf(suite)));
      const before = present.map((suite) => this.beforeTheChange(suite));
      const results = before.length > 0 ? await runner.runAll(this.context, before) : [];
      return new Map(present.map((suite, index) => [suite, results[index] as SuiteResult]));
    } catch {
      // A base whose tests cannot start excuses nothing.
      this.context.signal.throwIfAborted();
      return new Map();
    }
  }

  private isUnknown(suite: Suite, known: Opened['known']): boolean {
    const isAdded = this.context.changes.get(suite.file ?? '')?.status === 'added';
    return !isAdded && !known.get(this.keyOf(suite));
  }

  private keyOf(suite: Suite): string {
    return suiteKey(this.project, this.beforeTheChange(suite));
  }

  private beforeTheChange(suite: Suite): Suite {
    return { ...suite, file: this.context.changes.get(suite.file ?? '')?.basePath ?? suite.file };
  }
}
