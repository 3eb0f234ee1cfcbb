import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type { ExecResult } from '../../running/processes/types.js';
import type { StepContext } from '../../step-context.js';
import { takeFile } from '../../testing/coverage-log.js';
import { ProcessRunner, type ProcessRun } from '../../testing/process-runner.js';
import { couldNotStart, runProcess, scratchFile } from '../../testing/runner-support.js';
import type { Listing, Suite, SuiteResult, TestProject } from '../../testing/types.js';
import type { JestFileResult, ProjectConfig } from './jest-api.js';
import { readJestFile } from './run-jest-file.js';

/** Few enough paths for the shortest limit on a command line, which is that of Windows. */
const FILES_AT_ONCE = 50;
const DROPPED = /^(?:--(?:coverage|watch|watchAll|bail|updateSnapshot|onlyChanged)(?:=.*)?|-[uob])$/;
const ALWAYS = ['--ci', '--coverage=false', '--watch=false', '--watchAll=false', '--forceExit'];

interface JsonFileResult {
  name: string;
  status: string;
  message: string;
  assertionResults: JestFileResult['testResults'];
}

/** The same tests, run through the command line of the jest that is installed in `jestDir`. */
export function throughJestCli(project: TestProject, jestDir: string): TestProject {
  const args = [process.execPath, ...project.nodeArgs, path.join(jestDir, 'bin', 'jest.js'), ...project.args];
  return { ...project, viaCli: true, args, nodeArgs: [] };
}

/** A program that takes jest's flags: a jest too old to keep warm, or a wrapper such as `react-scripts test`. */
export class JestCliRunner extends ProcessRunner {
  private listing: Promise<Listing> | undefined;

  list(context: StepContext): Promise<Listing> {
    return (this.listing ??= (async () => {
      const [copy, files, { configs }] = await Promise.all([
        this.copy(context),
        this.testFiles(context, []),
        this.ask<{ configs: ProjectConfig[] }>(context, ['--showConfig'], /^\{$[^]*^\}$/m),
      ]);
      const setupFiles = configs.flatMap((config) => [...config.setupFiles, ...(config.setupFilesAfterEnv ?? [])]);
      return {
        suites: files.map((file) => ({ file, variant: '' })),
        setupFiles: setupFiles.map((file) => copy.relative(file)),
      };
    })());
  }

  override async related(context: StepContext, files: readonly string[]): Promise<string[]> {
    if (files.length > FILES_AT_ONCE) return (await this.list(context)).suites.flatMap(({ file }) => file ?? []);
    const copy = await this.copy(context);
    return this.testFiles(context, ['--findRelatedTests', ...files.map((file) => copy.absolute(file))]);
  }

  async runAll(context: StepContext, suites: readonly Suite[]): Promise<SuiteResult[]> {
    const results: SuiteResult[] = [];
    for (let at = 0; at < suites.length; at += FILES_AT_ONCE)
      results.push(...(await this.runTogether(context, suites.slice(at, at + FILES_AT_ONCE), {})));
    return results;
  }

  protected async run(context: StepContext, suite: Suite, options: ProcessRun): Promise<SuiteResult> {
    return (await this.runTogether(context, [suite], options))[0] as SuiteResult;
  }

  private async runTogether(
    context: StepContext,
    suites: readonly Suite[],
    options: ProcessRun,
  ): Promise<SuiteResult[]> {
    const [copy, outputFile] = await Promise.all([this.copy(context), scratchFile(context)]);
    const files = suites.map(({ file = '' }) => copy.absolute(file));
    const argv = this.argv(['--json', `--outputFile=${outputFile}`, '--runTestsByPath', ...files]);
    const env = this.env(options.env);
    const whole = await runProcess(context, argv, { ...options, cwd: copy.cwd, env }, (ended) => ({
      tests: [],
      error: { message: `jest gave no result for this file. ${lastWords(ended)}`, stack: '' },
      hasSideEffects: true,
    }));
    const written = takeFile(outputFile);
    if (written === undefined && suites.length > 1) {
      // One file has ended the process, which is no fault of the others.
      const alone: SuiteResult[] = [];
      for (const suite of suites) alone.push(await this.run(context, suite, options));
      return alone;
    }
    const { testResults = [] } = JSON.parse(written ?? '{}') as { testResults?: JsonFileResult[] };
    return files.map((file) => {
      const found = testResults.filter(({ name }) => name === file);
      return found.length > 0 ? { ...whole, ...readJestFile(joined(found)) } : whole;
    });
  }

  private async testFiles(context: StepContext, flags: readonly string[]): Promise<string[]> {
    const copy = await this.copy(context);
    const files = await this.ask<string[]>(context, ['--listTests', '--json', ...flags], /^\[(?:".*")?\]$/m);
    return [...new Set(files)].map((file) => copy.relative(file));
  }

  /** `answer` finds the JSON among whatever else a wrapper prints. */
  private async ask<T>(context: StepContext, flags: readonly string[], answer: RegExp): Promise<T> {
    const { cwd } = await this.copy(context);
    const ended = await context.exec(this.argv(flags), { cwd, env: this.env() });
    const json = answer.exec(ended.stdout)?.[0];
    return json === undefined ? couldNotStart('jest')(new Error(lastWords(ended))) : (JSON.parse(json) as T);
  }

  private argv(flags: readonly string[]): string[] {
    const { args } = this.project;
    const isDropped = (arg: string, at: number): boolean =>
      DROPPED.test(arg) || (/^(?:\d+|true|false)$/.test(arg) && DROPPED.test(args[at - 1] ?? ''));
    return [...args.filter((arg, at) => !isDropped(arg, at)), ...ALWAYS, ...flags];
  }

  private env(extra?: Record<string, string>): Record<string, string> {
    return { CI: 'true', ...this.project.env, ...extra };
  }
}

/** One file's results from each of jest's projects that ran it. */
function joined(results: readonly JsonFileResult[]): JestFileResult {
  const broken = results.find(
    ({ status, assertionResults }) => status === 'failed' && assertionResults.every((test) => test.status !== 'failed'),
  );
  const stack = broken && stripVTControlCharacters(broken.message).replace(/^\s*● Test suite failed to run\s*/, '');
  return {
    testResults: results.flatMap(({ assertionResults }) => assertionResults),
    testExecError: broken && { message: stack?.split('\n\n')[0], stack },
  };
}

function lastWords({ stdout, stderr }: ExecResult): string {
  const output = stripVTControlCharacters(stderr.trim() || stdout.trim()).replace(/^\s+at .*\n?/gm, '');
  return /^\w*Error\b.*/m.exec(output)?.[0] ?? output.slice(0, 400);
}
