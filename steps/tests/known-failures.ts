import {
  hash,
  pruneEntries,
  readEntry,
  suiteKey,
  writeEntry,
  type Suite,
  type TestProject,
} from '../../lib/internal.js';
import type { Snapshot, StepContext } from '../../lib/step-api.js';
import { failuresIn, identityOf, WHOLE_RUN, type SuiteRun, type TestFailure } from './failures.js';

const FORMAT = 'test-failures-1';
const MAX_BYTES = 20 * 1024 ** 2;
/** A test can start to fail with the date or with a service, so what a tree did when it was judged goes stale. */
const FRESH_MS = 3_600_000;

/** The identities of a suite's failures, and when they were seen. */
type Entry = [identities: string[], seenAt: number];

/** How the suites of one project fail in one tree. What is noted for a judged tree serves once it is the base. */
export class KnownFailures {
  private readonly forThisRun = new Map<string, Entry>();

  private constructor(
    private readonly project: TestProject,
    private readonly place: [dir: string, name: string] | undefined,
    private readonly kept: Map<string, Entry>,
  ) {}

  static async open(context: StepContext, tree: Snapshot, project: TestProject): Promise<KnownFailures> {
    if (!context.cache) return new KnownFailures(project, undefined, new Map());
    const { id, runner, args, nodeArgs, env } = project;
    const name = hash(tree.id, [id, runner, args, nodeArgs, env], await context.toolsFingerprint());
    const dir = context.commonDir(FORMAT);
    pruneEntries(dir, MAX_BYTES);
    return new KnownFailures(project, [dir, name], new Map(readEntry<[string, Entry][]>(dir, name)));
  }

  /** A stale entry is good enough only if it has all of `wanted`, since then it blames nobody. */
  get(suite: Suite, wanted: readonly string[]): string[] | undefined {
    const key = suiteKey(this.project, suite);
    const [identities, seenAt = 0] = this.forThisRun.get(key) ?? this.kept.get(key) ?? [];
    return Date.now() - seenAt < FRESH_MS || wanted.every((each) => identities?.includes(each))
      ? identities
      : undefined;
  }

  /** Notes and saves what these suites did and, if it is given, how the whole run failed. */
  note(runs: readonly SuiteRun[], ofWholeRun?: readonly TestFailure[]): void {
    const entryOf = (failures: readonly TestFailure[]): Entry => [failures.map(identityOf), Date.now()];
    for (const run of runs) {
      // A test that timed out once is no proof of what it does the next time.
      const entries = run.result.cutShort ? this.forThisRun : this.kept;
      entries.set(suiteKey(this.project, run.suite), entryOf(failuresIn(run)));
    }
    if (ofWholeRun) this.kept.set(suiteKey(this.project, WHOLE_RUN), entryOf(ofWholeRun));
    if (this.place && this.kept.size > 0) writeEntry(...this.place, [...this.kept]);
  }
}
