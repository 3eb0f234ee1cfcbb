// Loaded twice into a node:test process: ahead of the tests, to watch for side effects, and as their reporter.
import fs from 'node:fs';
import type { TestEvent } from 'node:test/reporters';
import { SideEffects } from '../../testing/side-effects.js';
import { toFailure } from '../../testing/suite-result.js';
import type { TestResult } from '../../testing/types.js';

export interface NodeTestReport {
  tests: TestResult[];
  timedOut: boolean;
  hasSideEffects: boolean;
  /** Still `running` if the process ended before its tests did. */
  stage: 'loading' | 'running' | 'complete';
}

const { VERIFY_RESULT_FILE: resultFile, VERIFY_COVERAGE_FILE: coverageFile = '\0' } = process.env;
// A child that a test forks inherits this module, and must not overwrite the result.
delete process.env.VERIFY_RESULT_FILE;
const report: NodeTestReport = { tests: [], timedOut: false, hasSideEffects: false, stage: 'loading' };
const { writeFileSync } = fs;

if (resultFile) {
  const sideEffects = new SideEffects([coverageFile]);
  process.on('exit', () => writeFileSync(resultFile, JSON.stringify({ ...report, hasSideEffects: sideEffects.seen })));
}

export default async function* collect(events: AsyncIterable<TestEvent>): AsyncGenerator<string> {
  const names: string[] = [];
  report.stage = 'running';
  for await (const { type, data } of events) {
    if (type === 'test:start') names.splice(data.nesting, Infinity, data.name);
    if (type === 'test:plan' && data.nesting === 0) report.stage = 'complete';
    // Errors that arrive after their test has ended show only as diagnostics.
    if (type === 'test:diagnostic' && /^(?:Error|Warning):/.test(data.message)) yield `${data.message}\n`;
    if (type !== 'test:pass' && type !== 'test:fail') continue;

    const error = type === 'test:fail' && !data.todo ? data.details.error : undefined;
    const failureType: unknown = error && Reflect.get(error, 'failureType');
    if (failureType === 'subtestsFailed' || (!error && data.details.type === 'suite')) continue;
    report.timedOut ||= failureType === 'testTimeoutFailure';
    const failure = error && toFailure(error.cause ?? error);
    // A hook at the top of a file is reported under the file's full path, which differs from copy to copy.
    const name = data.name === process.argv[1] ? 'a hook' : data.name;
    report.tests.push({
      index: report.tests.length,
      name: [...names.slice(0, data.nesting), name].join(' > '),
      status: error ? 'failed' : data.skip || data.todo ? 'skipped' : 'passed',
      durationMs: data.details.duration_ms,
      // A test that is cancelled or times out has no stack of its own.
      failure: failure && { ...failure, stack: `${failure.stack}\n    at ${data.file}:${data.line}:${data.column}` },
    });
  }
}
