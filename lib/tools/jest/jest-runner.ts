import fs from 'node:fs';
import type { Snapshot } from '../../change/types.js';
import { requireInstalled } from '../../project/installed-package.js';
import type { StepContext } from '../../step-context.js';
import type { WarmRunner } from '../../testing/fallback-runner.js';
import { ProjectCopy } from '../../testing/project-copy.js';
import { runInPool } from '../../testing/run-in-pool.js';
import { scratchFile } from '../../testing/runner-support.js';
import { mayComeFromMarkers } from '../../testing/selection/record/markers.js';
import { hasFailure, toFailure } from '../../testing/suite-result.js';
import type {
  Failure,
  Listing,
  RunFailure,
  RunOptions,
  Suite,
  SuiteResult,
  TestProject,
  Trial,
} from '../../testing/types.js';
import type { FileRun, JestRequest } from './file-host.js';
import { JestSession } from './jest-session.js';
import { obsoleteSnapshotFile } from './run-jest-file.js';

export class JestRunner implements WarmRunner {
  /** Known once it has started. */
  jestDir = '';
  private session: Promise<JestSession> | undefined;
  private listing: Promise<Listing> | undefined;
  private sourcesFile: string | undefined;
  private instrumented: string[] = [];
  private near: ReadonlySet<string> | undefined;

  constructor(
    readonly project: TestProject,
    private readonly snapshot: Snapshot,
    /** Set for a runner that one step has to itself. Code is swapped in memory, so it needs no copy of that name. */
    private readonly name: string | undefined,
  ) {}

  async objection(context: StepContext): Promise<string | undefined> {
    return (await this.open(context)).info.objection;
  }

  list(context: StepContext): Promise<Listing> {
    return (this.listing ??= (async () => {
      const [copy, session] = await Promise.all([this.copy(context), this.open(context)]);
      const { setupFiles, globalHooks, checksTypes, maxWorkers } = session.info;
      const found = await session.ask<{ file: string; variant: string }[]>(context, 'list');
      return {
        suites: found.map(({ file, variant }) => ({ file: copy.relative(file), variant })),
        setupFiles: setupFiles.map((file) => copy.relative(file)),
        globalHooks: globalHooks.map((file) => copy.relative(file)),
        mayRunBeside: !session.hasHooks && maxWorkers > 1,
        hasThresholds: context.wholeProject && (await session.ask<boolean>(context, 'hasThresholds')),
        canTrace: true,
        checksTypes,
      };
    })());
  }

  async related(context: StepContext, files: readonly string[]): Promise<string[]> {
    const [copy, session] = await Promise.all([this.copy(context), this.open(context)]);
    const absolute = files.map((file) => copy.absolute(file));
    return (await session.ask<string[]>(context, 'related', absolute)).map((file) => copy.relative(file));
  }

  async runAll(
    context: StepContext,
    suites: readonly Suite[],
    { onResult, traceDir }: RunOptions = {},
  ): Promise<SuiteResult[]> {
    const [{ root }, { info }] = await Promise.all([this.copy(context), this.open(context)]);
    const trace = traceDir === undefined ? undefined : { root, dir: traceDir, checksTypes: info.checksTypes };
    // Mutants are planned while the first files run, so this is decided as each file's turn comes.
    const manner = ({ file = '' }: Suite): Partial<JestRequest> =>
      !trace && this.near?.has(file) === false && !info.checksTypes ? { trial: {} } : { trace };
    // The fault may lie with instrumenting, or with a file that ran before it or beside it.
    const isDoubtful = (result: SuiteResult): boolean =>
      hasFailure(result) &&
      Boolean(
        result.coverage ||
        (result.cutShort && this.near) ||
        (trace && mayComeFromMarkers(result)) ||
        result.strayError ||
        (result.hasSideEffects && suites.length > 1),
      );
    const results = await Promise.all(
      suites.map(async (suite) => {
        const result = await this.run(context, suite, () => manner(suite));
        if (!isDoubtful(result)) onResult?.(suite, result);
        return result;
      }),
    );
    // Each real file must have been compiled and loaded at least once.
    const unproven = new Set(this.instrumented);
    const prove = ({ loaded = [], coverage }: SuiteResult): void => {
      if (!coverage) for (const file of loaded) unproven.delete(file);
    };
    results.forEach(prove);
    for (const [index, result] of results.entries()) {
      if (!isDoubtful(result) && !result.loaded?.some((file) => unproven.has(file))) continue;
      const again = mayComeFromMarkers(result) ? {} : { trace };
      const real = await this.run(context, suites[index] as Suite, () => again, { fresh: result.strayError });
      prove((results[index] = real));
    }
    return results;
  }

  async conclude(context: StepContext): Promise<RunFailure[]> {
    const [copy, session] = await Promise.all([this.copy(context), this.open(context)]);
    const late = await session.each((worker) => worker.call<Failure[]>('lateFailures').catch(() => []));
    const obsolete = await session.ask<string[]>(context, 'obsoleteSnapshots');
    const failures = [...late.flat(), ...obsolete.map((file) => obsoleteSnapshotFile(copy.relative(file)))];
    if (!session.hasHooks) return failures;
    this.session = undefined;
    return session.close().then(
      () => failures,
      (error: unknown) => [...failures, { message: `globalTeardown failed: ${toFailure(error).message}`, stack: '' }],
    );
  }

  async warmUp(context: StepContext): Promise<void> {
    const session = await this.open(context);
    if (!session.hasHooks) await (await session.pool(context)).warmUp(context, (worker) => worker.call('warmUp'));
  }

  async instrument(context: StepContext, sources: ReadonlyMap<string, string>): Promise<void> {
    const [copy, sourcesFile] = await Promise.all([this.copy(context), scratchFile(context)]);
    fs.writeFileSync(sourcesFile, JSON.stringify([...sources].map(([file, text]) => [copy.absolute(file), text])));
    this.sourcesFile = sourcesFile;
    this.instrumented = [...sources.keys()];
  }

  measureAlong(near: ReadonlySet<string>): void {
    this.near = near;
  }

  trial(context: StepContext, suite: Suite, trial: Trial): Promise<SuiteResult> {
    return this.run(context, suite, () => ({ trial }), trial);
  }

  async finish(stop: boolean): Promise<void> {
    const session = await this.session?.catch(() => undefined);
    if (!session) return;
    if (stop || session.hasHooks) this.session = undefined;
    // Whether the teardown works is for `conclude` to say.
    if (session.hasHooks) return session.close().catch(() => {});
    await session.each(async (worker) => (await worker.call('holdsResources').catch(() => true)) && worker.kill());
    if (stop) await session.close();
  }

  private async run(
    context: StepContext,
    suite: Suite,
    manner: () => Partial<JestRequest>,
    limits?: Trial,
  ): Promise<SuiteResult> {
    const [copy, session] = await Promise.all([this.copy(context), this.open(context)]);
    const request = (): JestRequest => {
      const { trial, trace } = manner();
      const file = copy.absolute(suite.file ?? '');
      return { file, variant: suite.variant, trial, trace, sourcesFile: trial && this.sourcesFile };
    };
    const { leftWork, trace, ...result }: FileRun = await runInPool(
      context,
      await session.pool(context),
      request,
      limits,
    );
    return {
      ...result,
      trace: leftWork ? undefined : trace,
      loaded: result.loaded?.map((file) => copy.relative(file)),
    };
  }

  private copy(context: StepContext): Promise<ProjectCopy> {
    const { snapshot, project } = this;
    return context.shared(`jest copy ${snapshot.id} ${project.id}`, () =>
      ProjectCopy.open(context, snapshot, project, undefined),
    );
  }

  private open(context: StepContext): Promise<JestSession> {
    const { project, snapshot } = this;
    return (this.session ??= this.copy(context).then((copy) => {
      const jest = requireInstalled('jest', copy.cwd, project.dir);
      this.jestDir = jest.dir;
      return JestSession.open(context, { project, snapshot, copy, jest, mayKeep: this.name === undefined });
    }));
  }
}
