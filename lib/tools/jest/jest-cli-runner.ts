import path from 'node:path';
import { changedCode } from '../../change/changed-code.js';
import type { ExecResult } from '../../running/processes/types.js';
import type { StepContext } from '../../step-context.js';
import { takeFile } from '../../testing/coverage-log.js';
import { ProcessRunner, type ProcessRun } from '../../testing/process-runner.js';
import { couldNotStart, runProcess, scratchFile } from '../../testing/runner-support.js';
import { hasFailure } from '../../testing/suite-result.js';
import type { Listing, RunFailure, RunOptions, Suite, SuiteResult, TestProject } from '../../testing/types.js';
import type { GlobalConfig, ProjectConfig } from './jest-api.js';
import { lastWords, readJestReport } from './read-jest-report.js';
import { hasOwnSequencer } from './understood-settings.js';

/** Few enough paths for the shortest limit on a command line, which is that of Windows. */
const FILES_AT_ONCE = 50;
const DROPPED =
  /^(?:--(?:coverage|watch|watchAll|bail|updateSnapshot|update-snapshot|onlyChanged|onlyFailures|lastCommit)(?:=.*)?|-[uob])$/;
const NEVER_WATCH = ['--watch=false', '--watchAll=false'];
const ALWAYS = ['--ci', '--coverage=false', ...NEVER_WATCH];

interface ShownConfig {
  configs: ProjectConfig[];
  globalConfig: GlobalConfig;
}

/** The same tests, run through the command line of the jest that is installed in `jestDir`. */
export function throughJestCli(project: TestProject, jestDir: string): TestProject {
  const args = [process.execPath, ...project.nodeArgs, path.join(jestDir, 'bin', 'jest.js'), ...project.args];
  return { ...project, viaCli: true, args, nodeArgs: [] };
}

/** A program that takes jest's flags: a jest that cannot be kept warm, or a wrapper such as `react-scripts test`. */
export class JestCliRunner extends ProcessRunner {
  private listing: Promise<Listing> | undefined;
  private settings: Promise<ShownConfig> | undefined;
  /** Undefined until something has run. */
  private runFailures: RunFailure[] | undefined;

  list(context: StepContext): Promise<Listing> {
    return (this.listing ??= (async () => {
      const [copy, files, { configs, globalConfig }] = await Promise.all([
        this.copy(context),
        this.testFiles(context, []),
        this.shownConfig(context),
      ]);
      const setupFiles = configs.flatMap((config) =>
        [config.setupFiles, config.setupFilesAfterEnv, config.globalSetup].flatMap((some) => some ?? []),
      );
      return {
        suites: files.map((file) => ({ file, variant: '' })),
        setupFiles: setupFiles.map((file) => copy.relative(file)),
        hasThresholds: Boolean(globalConfig.collectCoverage && globalConfig.coverageThreshold),
      };
    })());
  }

  override async related(context: StepContext, files: readonly string[]): Promise<string[]> {
    if (files.length > FILES_AT_ONCE) return (await this.list(context)).suites.flatMap(({ file }) => file ?? []);
    const copy = await this.copy(context);
    return this.testFiles(context, ['--findRelatedTests', ...files.map((file) => copy.absolute(file))]);
  }

  async runAll(context: StepContext, suites: readonly Suite[], { onResult }: RunOptions = {}): Promise<SuiteResult[]> {
    const [listing, { globalConfig }] = await Promise.all([this.list(context), this.shownConfig(context)]);
    if (suites.length === listing.suites.length) return this.runTogether(context, suites, {}, 'everything');
    // A sequencer may have put these after others that they need.
    const mayNeedOthers = hasOwnSequencer(globalConfig);
    const results: SuiteResult[] = [];
    for (let at = 0; at < suites.length; at += FILES_AT_ONCE) {
      results.push(...(await this.runTogether(context, suites.slice(at, at + FILES_AT_ONCE), {})));
      if (!mayNeedOthers) results.slice(at).forEach((result, index) => onResult?.(suites[at + index] as Suite, result));
    }
    return mayNeedOthers && results.some(hasFailure) ? this.runTogether(context, suites, {}, 'everything') : results;
  }

  async conclude(context: StepContext): Promise<RunFailure[]> {
    // Jest looks for obsolete snapshot files only after it has run something.
    const snapshots = changedCode(context).some(({ path, status }) => path.endsWith('.snap') || status === 'deleted');
    if (!this.runFailures && snapshots) await this.runAll(context, (await this.list(context)).suites.slice(0, 1));
    return this.runFailures?.splice(0) ?? [];
  }

  protected async run(context: StepContext, suite: Suite, options: ProcessRun): Promise<SuiteResult> {
    return (await this.runTogether(context, [suite], options))[0] as SuiteResult;
  }

  private async runTogether(
    context: StepContext,
    suites: readonly Suite[],
    options: ProcessRun,
    scope?: 'everything',
  ): Promise<SuiteResult[]> {
    const [copy, outputFile, { globalConfig }] = await Promise.all([
      this.copy(context),
      scratchFile(context),
      this.shownConfig(context),
    ]);
    const files = suites.map(({ file = '' }) => copy.absolute(file));
    // A few files run in band, where work that they leave would fail or hang a run that passes with workers.
    const endsAsWritten = !options.env && (scope || globalConfig.maxWorkers <= 1);
    const flags = ['--json', `--outputFile=${outputFile}`, ...(endsAsWritten ? [] : ['--forceExit'])];
    const argv = scope
      ? [...this.args(), ...ALWAYS, ...flags]
      : [...withoutSelection(this.args(), globalConfig), ...ALWAYS, ...flags, '--runTestsByPath', ...files];
    let end: ExecResult | undefined;
    const whole = await runProcess(
      context,
      argv,
      { ...options, cwd: copy.cwd, env: this.env(options.env) },
      (ended) => {
        end = ended;
        const error = { message: `jest gave no result for this file. ${lastWords(ended)}`, stack: '' };
        return { tests: [], error, hasSideEffects: true };
      },
    );
    const written = takeFile(outputFile);
    if (written === undefined && suites.length > 1) {
      // One file has ended the process, which is no fault of the others.
      const alone: SuiteResult[] = [];
      for (const suite of suites) alone.push(await this.run(context, suite, options));
      return alone;
    }
    if (written === undefined || !end) return [whole];
    const report = readJestReport(written, end, copy);
    if (!options.env) (this.runFailures ??= []).push(...report.runFailures);
    // A runner of the project's own may leave files out.
    return files.map((file) => ({ ...whole, error: undefined, ...report.resultOf(file) }));
  }

  private shownConfig(context: StepContext): Promise<ShownConfig> {
    return (this.settings ??= this.ask<ShownConfig>(context, ['--showConfig'], /^\{$[^]*^\}$/m));
  }

  private async testFiles(context: StepContext, flags: readonly string[]): Promise<string[]> {
    const copy = await this.copy(context);
    const files = await this.ask<string[]>(context, ['--listTests', '--json', ...flags], /^\[(?:".*")?\]$/m);
    return [...new Set(files)].map((file) => copy.relative(file));
  }

  /** `answer` finds the JSON among whatever else a wrapper prints. */
  private async ask<T>(context: StepContext, flags: readonly string[], answer: RegExp): Promise<T> {
    const { cwd } = await this.copy(context);
    const ended = await context.exec([...this.args(), ...NEVER_WATCH, ...flags], { cwd, env: this.env() });
    const json = answer.exec(ended.stdout)?.[0];
    return json === undefined ? couldNotStart('jest')(new Error(lastWords(ended))) : (JSON.parse(json) as T);
  }

  private args(): string[] {
    const { args } = this.project;
    const isDropped = (arg: string, at: number): boolean =>
      DROPPED.test(arg) || (/^(?:\d+|true|false)$/.test(arg) && DROPPED.test(args[at - 1] ?? ''));
    return args.filter((arg, at) => !isDropped(arg, at));
  }

  private env(extra?: Record<string, string>): Record<string, string> {
    return { CI: 'true', ...this.project.env, ...extra };
  }
}

/** The arguments without those that choose files, which the listing has obeyed already. */
function withoutSelection(args: readonly string[], { nonFlagArgs = [] }: GlobalConfig): string[] {
  const patterns = new Set(nonFlagArgs.map((pattern) => args.lastIndexOf(pattern)));
  const chooses = (arg: string, at: number): boolean =>
    patterns.has(at) || /^--(?:shard|findRelatedTests)\b/.test(arg) || args[at - 1] === '--shard';
  return args.filter((arg, at) => !chooses(arg, at));
}
