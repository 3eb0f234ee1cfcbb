import type { SelectedProject, SuiteResult } from '../../lib/internal.js';
import { VerifyError, type StepContext } from '../../lib/step-api.js';
import { gistOf } from './describe-failure.js';
import { failuresIn, type SuiteRun } from './failures.js';

const SAMPLE = 4;

/**
 * Old failures are excused only where tests can run at all. When none of the related ones passed, a few others tell
 * one broken file from a broken set-up.
 */
export async function requireWorkingTests(
  context: StepContext,
  { runner, suites }: SelectedProject,
  runs: readonly SuiteRun[],
): Promise<void> {
  const hasPass = ({ tests }: SuiteResult): boolean => tests.some(({ status }) => status === 'passed');
  if (runs.some(({ result }) => hasPass(result))) return;
  const others = suites.filter((suite) => !runs.some((run) => run.suite === suite));
  const sample = others.filter((_, index) => index % Math.ceil(others.length / SAMPLE) === 0);
  if (sample.length > 0 && (await runner.runAll(context, sample)).some(hasPass)) return;

  const failures = runs.flatMap(failuresIn);
  const ofTests = failures.filter(({ test }) => test !== undefined);
  // Tests that fail each in its own way did run. One message for all of them comes from a hook.
  const messages = new Set(ofTests.map(({ message }) => message));
  if (messages.size > 1 || [...messages].some((message) => /expect|assert/i.test(message))) return;
  const hint =
    'They fail without this change too. Repair their set-up, or add what they need to "carry" or "tests.env".';
  throw new VerifyError(`No test can run: ${gistOf(failures[0]?.message ?? '')}`, hint);
}
