import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { Limiter } from '../../basics/limiter.js';
import { tailOf } from '../../basics/shorten.js';
import { workerFile } from '../../basics/worker-file.js';
import type { ExecResult } from '../../running/processes/types.js';
import type { StepContext } from '../../step-context.js';
import { takeFile } from '../../testing/coverage-log.js';
import { ProcessRunner, type ProcessRun } from '../../testing/process-runner.js';
import { runProcess, scratchFile, type Outcome } from '../../testing/runner-support.js';
import { hasFailure } from '../../testing/suite-result.js';
import type { Listing, Suite, SuiteResult } from '../../testing/types.js';
import type { NodeTestReport } from './node-reporter.worker.js';
import { nodeTestFiles, readNodeTestArgs } from './node-test-args.js';

const DECLARES_TESTS = /node:test['"][^]*\b(?:test|it|describe|suite)\s*[.(]/;

/** node:test, with a process for each file, as `node --test` itself starts. */
export class NodeRunner extends ProcessRunner {
  private readonly args = readNodeTestArgs([...this.project.nodeArgs, ...this.project.args]);
  private readonly limiter = new Limiter(this.args.serial ? 1 : Infinity);

  async list(): Promise<Listing> {
    const inProject = (file: string): string => path.posix.join(this.project.dir, file);
    return {
      suites: nodeTestFiles(await this.ownFiles(), this.args).map((file) => ({ file: inProject(file), variant: '' })),
      setupFiles: this.args.preloads.map(inProject),
    };
  }

  async runAll(context: StepContext, suites: readonly Suite[]): Promise<SuiteResult[]> {
    const results = await Promise.all(suites.map((suite) => this.run(context, suite, {})));
    for (const [index, result] of results.entries()) {
      const mayHaveCollided = suites.length > 1 && result.hasSideEffects && hasFailure(result);
      if (mayHaveCollided) results[index] = await this.run(context, suites[index] as Suite, {});
    }
    return results;
  }

  protected async run(
    context: StepContext,
    suite: Suite,
    { env: extra, deadlineMs }: ProcessRun,
  ): Promise<SuiteResult> {
    const { file = '' } = suite;
    const [copy, resultFile, text] = await Promise.all([
      this.copy(context),
      scratchFile(context),
      this.snapshot.read(file),
    ]);
    const reporter = pathToFileURL(workerFile('node-reporter')).href;
    const ours = [`--import=${reporter}`, `--test-reporter=${reporter}`];
    const argv = [process.execPath, ...this.args.flags, ...ours, copy.absolute(file)];
    // Code tells by this that it is under test. Node's own values for it would replace our reporter.
    const env = { NODE_TEST_CONTEXT: 'verify', ...this.project.env, ...extra, VERIFY_RESULT_FILE: resultFile };
    const read = (ended: ExecResult): Outcome =>
      toResult(ended, takeFile(resultFile), DECLARES_TESTS.test(text ?? ''), file);
    return this.limiter.use(() => runProcess(context, argv, { cwd: copy.cwd, env, deadlineMs }, read));
  }
}

function toResult(
  { exitCode, stdout, stderr }: ExecResult,
  written: string | undefined,
  declaresTests: boolean,
  file: string,
): Outcome {
  const { tests = [], timedOut, hasSideEffects, stage } = JSON.parse(written ?? '{}') as Partial<NodeTestReport>;
  const result = { tests, cutShort: timedOut, hasSideEffects };
  if (tests.some(({ status }) => status === 'failed')) return result;
  if (exitCode !== 0) {
    const stack = `${stdout}\n${stderr}`.trim().slice(-8000);
    const message = /^\w*Error\b.*/m.exec(stack)?.[0] ?? `The process exited with ${exitCode}. ${tailOf(stack, 200)}`;
    return { ...result, error: { message, stack } };
  }
  if (stage === 'complete') return result;
  if (declaresTests || stage === 'running')
    return { ...result, error: { message: 'The process exited before its tests had run.', stack: '' } };
  // To Node, a plain script that exits with 0 is one passing test.
  return { ...result, tests: [{ index: 0, name: file, status: 'passed', durationMs: 0 }] };
}
