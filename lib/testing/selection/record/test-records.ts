import { hash } from '../../../basics/hash.js';
import { remember } from '../../../basics/memo.js';
import { pruneEntries, readEntry, writeEntry } from '../../../running/state/entry-files.js';
import type { StepContext } from '../../../step-context.js';
import { ProjectCopy } from '../../project-copy.js';
import { hasFailure, suiteKey } from '../../suite-result.js';
import type { Footprint, Suite, SuiteResult, TestProject } from '../../types.js';
import type { ListedProject } from '../list-projects.js';
import { installedTools } from './installed-tools.js';
import { retrace, type Outline } from './outline.js';
import { TreeInputs } from './tree-inputs.js';

const FORMAT = 'test-records-1';
const MAX_BYTES = 300 * 1024 ** 2;
/** Enough for two branches, or for an edit that is taken back. */
const KEPT_FOR_EACH_SUITE = 2;
/** A global hook that imports anything else may build or read what no trace shows. */
const HARMLESS_IN_HOOKS = /^(?:node:)?(?:path|url|os|process|util|crypto|dotenv)(?:\/|$)/;

/** One run of a suite: what it depended on, and how it ended. */
export interface SuiteRecord {
  /** The worktree that made it, and its fingerprint, which also shows a package that was patched by hand. */
  madeIn: [worktree: string, tools: string];
  flavour: string;
  hasVirtualModules?: boolean;
  wiring: string;
  /** The stamp of each path, and for a module of which only a part ran, that part. */
  files: Record<string, [stamp: string, footprint?: Footprint]>;
  result: SuiteResult;
}

/** `pending` are changed modules that no test has loaded yet. Until one does, their compiled code is unknown. */
export interface Standing {
  record: SuiteRecord;
  pending: string[];
}

/** What the suites of a project executed when they last ran, in any worktree and on any commit. */
export class TestRecords {
  private readonly bySuite = new Map<string, SuiteRecord[]>();
  private readonly outlines = new Map<string, Outline | undefined>();
  /** The outlines of modules as they are now, by flavour and path. */
  private readonly current = new Map<string, string>();

  private constructor(
    readonly dir: string,
    private readonly key: string,
    private readonly madeIn: SuiteRecord['madeIn'],
    private readonly inputs: TreeInputs,
    private readonly project: TestProject,
    private readonly checksTypes: boolean,
  ) {}

  /** Undefined without the cache, and where records could not be trusted. Steps share them. */
  static open(context: StepContext, listed: ListedProject): Promise<TestRecords | undefined> {
    const { project, setupFiles, globalHooks = [], checksTypes = false, canTrace } = listed;
    const { tree, root } = context;
    return context.shared(`test records ${project.id}`, async () => {
      if (!context.cache || !canTrace) return undefined;
      const [copy, files, graph, packages, tools] = await Promise.all([
        ProjectCopy.open(context, tree, project, undefined),
        tree.files(),
        tree.imports(),
        tree.packages(),
        context.toolsFingerprint(),
      ]);
      const inputs = new TreeInputs(copy.root, files, graph);
      const isHarmless = (hook: string): boolean =>
        files.has(hook) &&
        graph.importsOf(hook).every((each) => each.target ?? (each.typeOnly || HARMLESS_IN_HOOKS.test(each.specifier)));
      if (![...inputs.withImports(globalHooks)].every(isHarmless)) return undefined;
      const { args, nodeArgs, env } = project;
      const key = hash(
        [args, nodeArgs, env, setupFiles.filter((file) => files.has(file))],
        inputs.ofTools(packages, globalHooks, checksTypes),
        installedTools(root, project.dir),
      );
      const dir = context.commonDir(FORMAT);
      pruneEntries(dir, MAX_BYTES);
      return new TestRecords(dir, key, [root, tools], inputs, project, checksTypes);
    });
  }

  /** Reads these suites' records. Each may tell what a module compiles to, which helps to judge the others. */
  load(suites: readonly Suite[]): void {
    for (const suite of suites) this.recordsOf(suite);
  }

  recordsOf(suite: Suite): SuiteRecord[] {
    return remember(this.bySuite, this.nameOf(suite), () => {
      const [worktree, tools] = this.madeIn;
      const stored = readEntry<SuiteRecord[]>(this.dir, this.nameOf(suite)) ?? [];
      const usable = stored.filter(({ madeIn }) => madeIn[0] !== worktree || madeIn[1] === tools);
      for (const record of usable) this.learnFrom(record);
      return usable;
    });
  }

  /** The record that comes closest to vouching for a suite. It does so when nothing is pending. */
  standingOf(suite: Suite): Standing | undefined {
    const standings = this.recordsOf(suite).flatMap((record) => this.compare(record) ?? []);
    return standings.find(({ pending }) => pending.length === 0) ?? standings[0];
  }

  /** The id of a module's outline as the module is now. */
  currentOutline({ flavour }: SuiteRecord, file: string): string | undefined {
    return this.current.get(`${flavour} ${file}`);
  }

  outline(id: string | undefined): Outline | undefined {
    return id === undefined ? undefined : remember(this.outlines, id, () => readEntry<Outline>(this.dir, id));
  }

  /** Takes in a result. Only with `vouch` will later runs use it, and without, it displaces what vouched before. */
  add(suite: Suite, outcome: SuiteResult, vouch: boolean): void {
    const { trace, tests, error, durationMs } = outcome;
    const { inputs } = this;
    const older = this.recordsOf(suite).filter((record) => this.compare(record)?.pending.length !== 0);
    const paths = trace ? inputs.whollyNeeded(suite.file ?? '', trace, this.checksTypes) : [];
    const files: SuiteRecord['files'] = {};
    for (const [file, footprint] of Object.entries(trace?.partly ?? {}))
      files[file] = [inputs.stamp(file) ?? '', footprint];
    for (const file of paths) files[file] = [inputs.stamp(file) ?? ''];
    // Of tests that all pass, one stands for the rest.
    const passed = tests.find(({ status }) => status === 'passed');
    const result = { tests: hasFailure(outcome) ? tests : passed ? [passed] : [], error, durationMs };
    const { flavour = '', hasVirtualModules } = trace ?? {};
    const wiring = inputs.wiring(Object.keys(files), hasVirtualModules);
    const record = { madeIn: this.madeIn, flavour, hasVirtualModules, wiring, files, result };
    this.learnFrom(record);

    const isUsable = vouch && trace && Object.values(files).every(([stamp]) => stamp !== '');
    if (!isUsable && older.length === this.recordsOf(suite).length) return;
    const kept = (isUsable ? [record, ...older] : older).slice(0, KEPT_FOR_EACH_SUITE);
    this.bySuite.set(this.nameOf(suite), kept);
    writeEntry(this.dir, this.nameOf(suite), kept);
  }

  private compare(record: SuiteRecord): Standing | undefined {
    const pending: string[] = [];
    for (const [file, [stamp, footprint]] of Object.entries(record.files)) {
      if (this.inputs.stamp(file) === stamp) continue;
      if (!footprint) return undefined;
      const outline = this.outline(this.currentOutline(record, file));
      if (!outline) pending.push(file);
      else if (!retrace(footprint, outline)) return undefined;
    }
    const wiring = this.inputs.wiring(Object.keys(record.files), record.hasVirtualModules);
    return wiring === record.wiring ? { record, pending } : undefined;
  }

  private learnFrom({ flavour, files }: SuiteRecord): void {
    for (const [file, [stamp, footprint]] of Object.entries(files)) {
      if (footprint && stamp === this.inputs.stamp(file)) this.current.set(`${flavour} ${file}`, footprint[0]);
    }
  }

  private nameOf(suite: Suite): string {
    return hash(this.key, suiteKey(this.project, suite));
  }
}
