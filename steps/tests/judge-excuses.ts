import { hasFailure, shorten, withoutCopyPath, type SelectedProject, type SuiteResult } from '../../lib/internal.js';
import { VerifyError, type StepContext, type Unchecked } from '../../lib/step-api.js';
import { gistOf } from './describe-failure.js';
import { failuresIn, hasPass, type SuiteRun } from './failures.js';

const SAMPLE = 4;
/** From here on, old failures that outnumber the passes say more about the set-up than about the tests. */
const MASS = 20;
const REMEDY =
  'They fail without this change too. Repair their set-up, or add what they need to "carry" or "tests.env".';

/**
 * An old failure does not block, but it proves nothing either. `excused` are the runs whose failures are all old.
 * Returns what they leave unchecked.
 */
export async function judgeExcuses(
  context: StepContext,
  selected: SelectedProject,
  runs: readonly SuiteRun[],
  excused: readonly SuiteRun[],
): Promise<Unchecked[]> {
  if (excused.length === 0) return [];
  const results = runs.map(({ result }) => result);
  const blocksAnyway = results.filter(hasFailure).length > excused.length;
  if (!blocksAnyway) await requireWorkingTests(context, selected, runs);
  const copy = await context.tree.checkout();
  return excused
    .filter(({ result }) => !hasPass(result) || isMassFailure([result]))
    .map((run) => {
      const what = run.suite.file ?? `the tests of ${selected.project.dir || 'the project'}`;
      const reason = shorten(gistOf(withoutCopyPath(copy, failuresIn(run)[0]?.message ?? '')), 100);
      const how =
        run.result.tests.length === 0 ? 'it does not load' : `${hasPass(run.result) ? 'most' : 'all'} of it fails`;
      return { what, why: `${how}, with or without the change: ${reason}` };
    });
}

/** When the related tests mostly fail, a few others tell one broken file from a broken set-up. */
async function requireWorkingTests(
  context: StepContext,
  { runner, suites }: SelectedProject,
  runs: readonly SuiteRun[],
): Promise<void> {
  const results = runs.map(({ result }) => result);
  const isMass = isMassFailure(results) && results.filter(hasFailure).length > Math.max(results.length / 2, 1);
  if (results.some(hasPass) && !isMass) return;
  const others = suites.filter((suite) => !runs.some((run) => run.suite === suite));
  const sample = others.filter((_, index) => index % Math.ceil(others.length / SAMPLE) === 0);
  const sampled = sample.length > 0 ? await runner.runAll(context, sample) : [];
  if (sampled.some((result) => hasPass(result) && !(isMass && hasFailure(result)))) return;

  const failures = runs.flatMap(failuresIn);
  const gist = gistOf(failures[0]?.message ?? '');
  if (isMass) throw new VerifyError(`${failures.length} tests fail, more than pass. The first: ${gist}`, REMEDY);
  // Tests that fail each in its own way did run. One message for all of them comes from a hook.
  const messages = new Set(failures.filter(({ test }) => test !== undefined).map(({ message }) => message));
  if (messages.size > 1 || [...messages].some((message) => /expect|assert/i.test(message))) return;
  throw new VerifyError(`No test can run: ${gist}`, REMEDY);
}

function isMassFailure(results: readonly SuiteResult[]): boolean {
  const tests = results.flatMap((result) => result.tests);
  const count = (wanted: string): number => tests.filter(({ status }) => status === wanted).length;
  const failed = count('failed') + results.filter(({ error }) => error).length;
  return failed >= MASS && failed > count('passed');
}
