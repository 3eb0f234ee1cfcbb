import { shorten } from '../../basics/shorten.js';
import { bareName } from '../../project/checks/read-command.js';
import type { ExecResult } from '../../running/processes/types.js';
import type { StepContext } from '../../step-context.js';
import { VerifyError } from '../../verify-error.js';
import { ProcessRunner, type ProcessRun } from '../process-runner.js';
import { outputOf, processFailure, runProcess, type Outcome } from '../runner-support.js';
import type { Listing, Suite, SuiteResult, TestProject } from '../types.js';
import { withoutWrapper } from './as-command.js';
import { karmaListing } from './karma.js';
import { errorsInOutput, testsInOutput } from './tests-in-output.js';

const MAX_OUTPUT = 8000;
const NOTHING_RAN =
  /^\s*(?:0 passing\b|No tests found|No test files found|[#ℹ] tests 0$|No specs found|Total: +0$|1\.\.0$)/m;
const SUMMARY = /\d+ (?:tests? )?(?:pass|spec)|^1\.\.\d|(?:pass|test)\w*\W+\d/im;
const MISSED_THRESHOLD =
  /^.*(?:coverage threshold for .* not met|not meet .*threshold|ERROR: incomplete \w+ coverage).*/im;
/** As sh, bash and cmd.exe put it. */
const NO_SUCH_PROGRAM = /^\S*sh: (?:line )?(?:\d+: )?(\S+): (?:command )?not found$|^'(\S+)' is not recognized as an/m;

/** Any program that exits with 0 when its tests pass. All of its tests are one suite. */
export class CommandRunner extends ProcessRunner {
  async list(): Promise<Listing> {
    const { check } = this.project;
    if (check?.program === 'karma') return karmaListing(this.snapshot, this.project);
    return { suites: [{ file: undefined, variant: '' }], setupFiles: [] };
  }

  runAll(context: StepContext, suites: readonly Suite[]): Promise<SuiteResult[]> {
    return Promise.all(suites.map((suite) => this.run(context, suite, {})));
  }

  protected async run(context: StepContext, _suite: Suite, options: ProcessRun): Promise<SuiteResult> {
    const { cwd } = await this.copy(context);
    const { args, check } = this.project;
    // Only a whole run of the real code says anything about coverage.
    const countsCoverage = context.wholeProject && !options.env;
    const argv = (!countsCoverage && check && withoutWrapper(check)) || args;
    // CI keeps runners out of watch mode, and keeps them from writing snapshots.
    const env = { CI: 'true', ...this.project.env, ...options.env };
    const read = (ended: ExecResult): Outcome => toResult(this.project, ended, countsCoverage);
    return runProcess(context, argv, { ...options, cwd, env }, read);
  }
}

function toResult(project: TestProject, ended: ExecResult, countsCoverage: boolean): Outcome {
  const { exitCode } = ended;
  const output = outputOf(ended);
  const name = nameOf(project.args);
  const result = { tests: testsInOutput(output), hasSideEffects: true };
  const failed = (what: string): Outcome => ({
    ...result,
    error: { message: `\`${name}\` ${what}`, stack: output.slice(-MAX_OUTPUT) },
  });
  const passed: Outcome = { ...result, tests: [{ index: 0, name, status: 'passed', durationMs: 0 }] };

  if (exitCode === 0) {
    if (NOTHING_RAN.test(output) && !result.tests.length) return result;
    const endedEarly = endsWithSummary(project) && !SUMMARY.test(output);
    return endedEarly ? failed('exited before its tests had finished.') : passed;
  }
  const missing = (exitCode === 127 || process.platform === 'win32') && NO_SUCH_PROGRAM.exec(output);
  if (missing && result.tests.length === 0) {
    const message = `\`${name}\` needs ${missing[1] ?? missing[2]}, which is not installed.`;
    throw new VerifyError(message, "Install the project's dependencies (for example, `npm install`), or that program.");
  }
  if (result.tests.some(({ status }) => status === 'failed')) {
    const errors = errorsInOutput(output);
    return errors.length > 0 ? failed(`also failed outside its tests: ${errors.join('\n')}`) : result;
  }
  const threshold = /[1-9]\d* (?:tests? )?fail|^\s*FAIL\b/m.test(output) ? null : MISSED_THRESHOLD.exec(output);
  if (!threshold) return { ...result, error: processFailure(name, ended) };
  return countsCoverage ? failed(`missed its coverage threshold: ${threshold[0].trim()}`) : passed;
}

/** These run tests in their own process, where `process.exit(0)` would look like success. */
function endsWithSummary({ check, args }: TestProject): boolean {
  const words = check ? [check.program, ...check.args] : args;
  const isQuiet = /[|>]/.test(check?.text ?? '') || words.some((arg) => /^(?:-R|--reporter)/.test(arg));
  return !isQuiet && words.slice(0, 2).some((arg) => /^(?:_?mocha|jasmine|uvu)$/.test(bareName(arg)));
}

/** A script is known by its own text. */
function nameOf(argv: readonly string[]): string {
  return shorten(argv.slice(argv.findIndex((arg) => arg === '--call' || arg === '-c') + 1).join(' '), 60);
}
