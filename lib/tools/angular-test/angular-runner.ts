import path from 'node:path';
import { joinPath } from '../../basics/repository-paths.js';
import { workerFile } from '../../basics/worker-file.js';
import { requireInstalled, type InstalledPackage } from '../../project/installed-package.js';
import type { ExecResult, ToolWorker } from '../../running/processes/types.js';
import type { StepContext } from '../../step-context.js';
import { karmaListing } from '../../testing/command/karma.js';
import { takeFile } from '../../testing/coverage-log.js';
import { startDeadline } from '../../testing/deadline.js';
import type { ProcessRun } from '../../testing/process-runner.js';
import { couldNotStart, fitsCommandLine, outputOf, processFailure, scratchFile } from '../../testing/runner-support.js';
import { AS_WRITTEN, SharedProcessRunner } from '../../testing/shared-process/shared-process-runner.js';
import type { Execution, FilesReport, FilesRequest, Launch } from '../../testing/shared-process/types.js';
import { cutShort } from '../../testing/suite-result.js';
import type { Failure, Listing } from '../../testing/types.js';
import { readNgArgs } from './ng-args.js';
import { readReport } from './read-report.js';
import { testTargets } from './test-targets.js';

/** The first whose builder lists its tests and writes a report. */
const OLDEST = 21;
/** Under CI, vitest writes no snapshots and the command line asks no questions. */
const ENV = { CI: 'true', NG_CLI_ANALYTICS: 'false' };

/** `ng test` with the unit-test builder and vitest. All trials share one build. */
export class AngularRunner extends SharedProcessRunner {
  protected readonly soloTrials = 3;
  private readonly args = readNgArgs(this.project.args);
  private built: Promise<{ worker: ToolWorker; reportFile: string } | undefined> | undefined;

  protected async listFiles(context: StepContext): Promise<Listing> {
    const { dir } = this.project;
    const targets = await testTargets(this.snapshot, dir, this.args);
    if (targets.some(({ runner }) => runner === 'karma')) return karmaListing(this.snapshot, this.project);
    const [target] = targets;
    const cli = await this.cli(context);
    if (target?.runner !== 'vitest' || targets.length > 1 || cli.major < OLDEST) return AS_WRITTEN;

    const { cwd } = await this.copy(context);
    const argv = [...(await this.ng(context)), ...this.ngArgs(), '--list-tests'];
    const ended = await context.exec(argv, { cwd, env: { ...ENV, ...this.project.env } });
    const listed = outputOf(ended).split('Discovered test files:')[1];
    if (listed === undefined) return couldNotStart('ng test')(new Error(outputOf(ended)));
    const inProject = (file: string): string => joinPath(dir, file.trim().replaceAll('\\', '/'));
    const { browsers, setupFiles = [], providersFile = [], coverage, coverageThresholds } = target;
    const cannotMutate = browsers?.length ? 'it runs in a browser' : undefined;
    return {
      suites: (listed.match(/^ {2}\S.*/gm) ?? []).map((file) => ({ file: inProject(file), variant: '', cannotMutate })),
      setupFiles: setupFiles.concat(providersFile).map(inProject),
      hasThresholds: Boolean(coverage && coverageThresholds),
    };
  }

  protected async launch(context: StepContext, { files, company }: FilesRequest): Promise<Launch> {
    const [copy, all, reportFile] = await Promise.all([
      this.copy(context),
      this.allFiles(context),
      scratchFile(context),
    ]);
    const wanted = [...files, ...company];
    const includes = wanted.map((file) => `--include=${path.posix.relative(this.project.dir, file)}`);
    const isSome = wanted.length < all.length && fitsCommandLine(includes) && !/[*?!()[\]{}]/.test(includes.join());
    const read = (ended: ExecResult): FilesReport => {
      const results = readReport(takeFile(reportFile), copy);
      const isExplained = [...results.values()].some(({ error, tests }) => error || tests.some((test) => test.failure));
      const hasStray = /Vitest caught \d+ unhandled error/.test(outputOf(ended));
      if (ended.exitCode === 0 || (isExplained && !hasStray)) return { files: results };
      // A build that fails does so for every file, and would again.
      return { files: results, error: processFailure('ng test', ended), failsAll: results.size === 0 };
    };
    const args = [...this.ngArgs(isSome ? includes : undefined), ...reportArgs('dot', reportFile)];
    return { argv: [...(await this.ng(context)), ...args], env: ENV, read };
  }

  override async instrument(context: StepContext, sources: ReadonlyMap<string, string>): Promise<void> {
    await this.finish(true);
    await super.instrument(context, sources);
  }

  override async finish(stop?: boolean): Promise<void> {
    const built = stop ? this.built : undefined;
    if (stop) this.built = undefined;
    (await built)?.worker.kill();
  }

  protected override async execute(context: StepContext, request: FilesRequest, run: ProcessRun): Promise<Execution> {
    const built = request.trial && (await (this.built ??= this.build(context)));
    // A build that fails is run again from the command line, which says why.
    if (!built) return super.execute(context, request, run);
    const { worker, reportFile } = built;
    const copy = await this.copy(context);
    const files = [...request.files, ...request.company].map((file) => copy.absolute(file));
    const started = performance.now();
    const cancel = startDeadline(run.deadlineMs, () => worker.kill());
    try {
      const error = await worker.call<Failure | undefined>('run', files, run.env);
      const whole = { tests: [], error, durationMs: performance.now() - started };
      return { reported: readReport(takeFile(reportFile), copy), whole };
    } catch (error) {
      context.signal.throwIfAborted();
      await this.finish(true);
      return { reported: new Map(), whole: cutShort(error, performance.now() - started) };
    } finally {
      cancel();
    }
  }

  private async build(context: StepContext): Promise<Awaited<typeof this.built>> {
    const [{ cwd }, cli, reportFile] = await Promise.all([this.copy(context), this.cli(context), scratchFile(context)]);
    const { env, nodeArgs } = this.project;
    const worker = context.startWorker(workerFile('angular'), { cwd, env: { ...ENV, ...env }, nodeArgs });
    const args = [...this.ngArgs(), ...reportArgs(workerFile('angular-reporter'), reportFile)];
    return worker.call('build', cli.dir, args).then(
      () => ({ worker, reportFile }),
      () => void worker.kill(),
    );
  }

  private ngArgs(includes?: readonly string[]): string[] {
    const { project, flags } = this.args;
    const kept = flags.filter(({ name }) => name !== '--project' && !(includes && name === '--include'));
    return ['test', ...(project ? [project] : []), ...kept.flatMap(({ words }) => words), ...(includes ?? [])];
  }

  private async ng(context: StepContext): Promise<string[]> {
    return [process.execPath, ...this.project.nodeArgs, path.join((await this.cli(context)).dir, 'bin', 'ng.js')];
  }

  private async cli(context: StepContext): Promise<InstalledPackage> {
    return requireInstalled('@angular/cli', (await this.copy(context)).cwd, this.project.dir);
  }
}

function reportArgs(reporter: string, reportFile: string): string[] {
  return [
    '--watch=false',
    '--no-coverage',
    '--reporters=json',
    `--reporters=${reporter}`,
    `--output-file=${reportFile}`,
  ];
}
