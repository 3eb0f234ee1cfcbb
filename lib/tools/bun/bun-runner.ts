import { joinPath } from '../../basics/repository-paths.js';
import type { ExecResult } from '../../running/processes/types.js';
import type { StepContext } from '../../step-context.js';
import { takeFile } from '../../testing/coverage-log.js';
import { fitsCommandLine, outputOf, processFailure, scratchFile } from '../../testing/runner-support.js';
import { SharedProcessRunner } from '../../testing/shared-process/shared-process-runner.js';
import type { FilesReport, FilesRequest, Launch } from '../../testing/shared-process/types.js';
import { hasFailure } from '../../testing/suite-result.js';
import type { Listing } from '../../testing/types.js';
import { VerifyError } from '../../verify-error.js';
import { readBunArgs } from './bun-args.js';
import { bunTestFiles, isPath } from './bun-files.js';
import { readJunit } from './read-junit.js';

interface Bunfig {
  preload?: string | string[];
  test?: { preload?: string | string[]; coverage?: boolean; coverageThreshold?: unknown };
}

const ENDED_EARLY = { message: 'The process exited before its tests had finished.', stack: '' };
const PRINT_BUNFIG = `JSON.stringify(require('fs').existsSync('bunfig.toml') ? require('./bunfig.toml') : {})`;
const NO_TEST_MATCHES = /^(?:error: regex .* matched 0 tests|The following filters did not match|No tests found)/m;
const MISSED_ONLY_COVERAGE = /% Funcs[^]*^ *0 fail$(?![^]*^ *\d+ errors?$)/m;

export class BunRunner extends SharedProcessRunner {
  /** It starts in a few milliseconds. */
  protected readonly soloTrials = Infinity;
  private readonly args = readBunArgs(this.project.args);

  protected async listFiles(context: StepContext): Promise<Listing> {
    const inProject = (file: string): string => joinPath(this.project.dir, file);
    const [{ preload = [], test = {} }, files, graph] = await Promise.all([
      this.bunfig(context),
      this.ownFiles(),
      this.snapshot.imports(),
    ]);
    const preloads = [preload, test.preload ?? [], this.args.preloads].flat();
    return {
      suites: bunTestFiles(files, this.args.patterns).map((file) => ({ file: inProject(file), variant: '' })),
      setupFiles: preloads.flatMap((name) => graph.resolve(`./${name}`, inProject('bunfig.toml')) ?? []),
      hasThresholds: test.coverageThreshold !== undefined && test.coverage === true,
    };
  }

  protected async launch(context: StepContext, { files, company }: FilesRequest): Promise<Launch> {
    const [all, reportFile] = await Promise.all([this.allFiles(context), scratchFile(context)]);
    const { dir } = this.project;
    const { flags, patterns } = this.args;
    const wanted = all.filter((file) => files.includes(file) || company.includes(file));
    // As filters, unlike paths, they leave it to bun which files are tests, and in which order they run.
    const named = wanted.map((file) => (patterns.some(isPath) ? './' : '') + file.slice(dir ? dir.length + 1 : 0));
    const chosen = wanted.length < all.length && fitsCommandLine(named) ? named : patterns;

    const read = (ended: ExecResult): FilesReport => toReport(ended, takeFile(reportFile), dir);
    return {
      argv: ['bun', 'test', ...flags, '--reporter=junit', `--reporter-outfile=${reportFile}`, ...chosen],
      // Under CI, bun writes no snapshots.
      env: { CI: 'true' },
      read,
    };
  }

  /** Bun reads its own configuration, which also shows whether it is there. */
  private async bunfig(context: StepContext): Promise<Bunfig> {
    const { cwd } = await this.copy(context);
    const ended = await context.exec(['bun', '--print', PRINT_BUNFIG], { cwd, env: this.project.env }).catch(() => {
      context.signal.throwIfAborted();
      const hint =
        'Install it (see https://bun.sh, or `npm install --save-dev bun`), and put it on the PATH of git hooks.';
      throw new VerifyError("The project's tests run with bun, but it is not installed.", hint);
    });
    const printed = ended.stdout.trim().split('\n').at(-1) ?? '';
    if (ended.exitCode === 0 && printed.startsWith('{')) return JSON.parse(printed) as Bunfig;
    throw new VerifyError(processFailure('bun', ended).message, 'Run `bun test` to see the same error, and repair it.');
  }
}

function toReport(ended: ExecResult, xml: string | undefined, dir: string): FilesReport {
  const output = outputOf(ended).replaceAll('\r\n', '\n');
  const results = [...readJunit(xml ?? '', output)];
  const files = new Map(results.map(([file, result]) => [joinPath(dir, file.replaceAll('\\', '/')), result]));
  const report = { files, hasSideEffects: true };
  if (NO_TEST_MATCHES.test(output)) return report;
  if (ended.exitCode === 0) return /^Ran \d+ tests? across/m.test(output) ? report : { ...report, error: ENDED_EARLY };
  const isExplained =
    results.some(([, result]) => hasFailure({ ...result, durationMs: 0 })) || MISSED_ONLY_COVERAGE.test(output);
  return xml !== undefined && isExplained ? report : { ...report, error: processFailure('bun test', ended) };
}
