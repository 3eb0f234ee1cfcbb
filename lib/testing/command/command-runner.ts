import { stripVTControlCharacters } from 'node:util';
import { shorten } from '../../basics/shorten.js';
import { bareName } from '../../project/checks/read-command.js';
import type { ExecResult } from '../../running/processes/types.js';
import type { StepContext } from '../../step-context.js';
import { ProcessRunner, type ProcessRun } from '../process-runner.js';
import { runProcess } from '../runner-support.js';
import type { Listing, Suite, SuiteResult, TestResult } from '../types.js';
import { testsInOutput } from './tests-in-output.js';

const MAX_OUTPUT = 8000;
const NOTHING_RAN =
  /^\s*(?:0 passing\b|No tests found|No test files found|[#ℹ] tests 0$|No specs found|Total: +0$|1\.\.0$)/m;
const SUMMARY = /\d+ (?:tests? )?(?:pass|spec)|^1\.\.\d|(?:pass|test)\w*\W+\d/im;
const MISSED_THRESHOLD =
  /coverage threshold for .* not met|does not meet .*threshold|ERROR: incomplete \w+ coverage|not meet threshold/i;

/** Any program that exits with 0 when its tests pass. All of its tests are one suite. */
export class CommandRunner extends ProcessRunner {
  async list(): Promise<Listing> {
    return { suites: [{ file: undefined, variant: '' }], setupFiles: [] };
  }

  runAll(context: StepContext, suites: readonly Suite[]): Promise<SuiteResult[]> {
    return Promise.all(suites.map((suite) => this.run(context, suite, {})));
  }

  protected async run(context: StepContext, _suite: Suite, options: ProcessRun): Promise<SuiteResult> {
    const { cwd } = await this.copy(context);
    const argv = this.project.args;
    // CI keeps runners out of watch mode, and keeps them from writing snapshots.
    const env = { CI: 'true', ...this.project.env, ...options.env };
    return runProcess(context, argv, { ...options, cwd, env }, (ended) => toResult(argv, ended));
  }
}

function toResult(argv: readonly string[], ended: ExecResult): Omit<SuiteResult, 'durationMs'> {
  const { exitCode } = ended;
  const output = outputOf(ended);
  const name = nameOf(argv);
  const result = { tests: testsInOutput(output), hasSideEffects: true };
  const failed = (what: string): Omit<SuiteResult, 'durationMs'> => ({
    ...result,
    error: { message: `\`${name}\` ${what}`, stack: output.slice(-MAX_OUTPUT) },
  });
  const passed: TestResult[] = [{ index: 0, name, status: 'passed', durationMs: 0 }];

  if (exitCode === 0) {
    if (NOTHING_RAN.test(output) && !result.tests.length) return result;
    if (endsWithSummary(argv) && !SUMMARY.test(output)) return failed('exited before its tests had finished.');
    return { ...result, tests: passed };
  }
  if (result.tests.some(({ status }) => status === 'failed')) return result;
  const missedOnlyThreshold = MISSED_THRESHOLD.test(output) && !/[1-9]\d* (?:tests? )?fail|^\s*FAIL\b/m.test(output);
  return missedOnlyThreshold ? { ...result, tests: passed } : failed(howItEnded(exitCode, output));
}

/** These run tests in their own process, where `process.exit(0)` would look like success. */
function endsWithSummary(argv: readonly string[]): boolean {
  const choosesReporter = argv.some((arg) => /^(?:-R|--reporter)/.test(arg));
  return !choosesReporter && argv.slice(0, 2).some((arg) => /^(?:_?mocha|jasmine|uvu)$/.test(bareName(arg)));
}

/** A script is known by its own text. */
function nameOf(argv: readonly string[]): string {
  return shorten(argv.slice(argv.findIndex((arg) => arg === '--call' || arg === '-c') + 1).join(' '), 60);
}

function outputOf({ stdout, stderr }: ExecResult): string {
  return stripVTControlCharacters(`${stdout}\n${stderr}`).trim();
}

/** Quotes from the first line that names an error, or else the end. */
function howItEnded(exitCode: number | null, output: string): string {
  const how = exitCode === null ? 'was ended by a signal' : `exited with ${exitCode}`;
  if (output === '') return `${how} and printed nothing.`;
  const start = output.search(/^\W*(?:\w*Error\b|FAIL|fail)|^.*\berror TS\d/m);
  return `${how}: ${start === -1 ? output.slice(-180) : output.slice(start, start + 1000)}`;
}
