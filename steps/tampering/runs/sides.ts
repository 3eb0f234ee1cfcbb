import { changedCode, folderOf, isWithin, once, pathsOf, type TestProject } from '../../../lib/internal.js';
import { fileKind, type ChangedFile, type Snapshot, type StepContext } from '../../../lib/step-api.js';
import { Side } from './side.js';
import type { TestSide } from './test-side.js';

/** The four ways to combine the old or new tests with the old or new source. Each is opened on first use. */
export class Sides {
  /** What the change does outside the test side. */
  readonly source: readonly ChangedFile[];
  /** The old tests on the new source. */
  readonly old = once(async () => {
    const { base, tree } = this.context;
    return this.open(this.source.length > 0 ? await tree.withPathsOf(base, this.testPaths, 'old-tests') : base);
  });
  readonly now = once(() => this.open(this.context.tree));
  readonly original = once(() => (this.source.length > 0 ? this.open(this.context.base) : this.old()));
  /** The new tests on the old source. */
  readonly reversed = once(async () => {
    const { base, tree } = this.context;
    return this.source.length > 0 ? this.open(await base.withPathsOf(tree, this.testPaths, 'new-tests')) : this.now();
  });
  private readonly testPaths: string[];
  private readonly opened: Side[] = [];
  private instrumented: readonly string[] = [];

  constructor(
    private readonly context: StepContext,
    testSide: TestSide,
    private readonly edits: readonly string[],
  ) {
    this.source = changedCode(context).filter((file) => !testSide.files.includes(file));
    this.testPaths = pathsOf(testSide.files);
  }

  /** Also for the sides that are opened later. */
  async instrument(paths: readonly string[]): Promise<void> {
    this.instrumented = paths;
    for (const side of this.opened) await side.instrument(paths);
  }

  async close(): Promise<void> {
    await Promise.all(this.opened.map((side) => side.close()));
  }

  private async open(snapshot: Snapshot): Promise<Side> {
    const reached = [...(await this.context.base.imports()).withImporters(this.edits), ...this.testPaths];
    const isWanted = ({ dir }: TestProject): boolean =>
      reached.some((path) => isWithin(dir, path)) ||
      this.edits.some((path) => fileKind(path) !== 'test' && isWithin(folderOf(folderOf(path)), dir));
    const side = new Side(this.context, snapshot);
    this.opened.push(side);
    await side.list(isWanted);
    if (this.instrumented.length > 0) await side.instrument(this.instrumented);
    return side;
  }
}
