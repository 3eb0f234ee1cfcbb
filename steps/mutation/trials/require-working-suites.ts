import { stripVTControlCharacters } from 'node:util';
import { failedTests, hasFailure, openRunner, shorten, type SuiteResult } from '../../../lib/internal.js';
import { VerifyError, type StepContext } from '../../../lib/step-api.js';
import type { Mutant, Verdict } from '../types.js';
import type { Baseline } from './baseline.js';
import type { Candidate } from './candidates.js';

/** A living mutant is not the tests' fault when they could not run, or could not bear instrumented code. */
export async function requireWorkingSuites(
  context: StepContext,
  baselines: readonly [Candidate, Baseline][],
  verdicts: ReadonlyMap<Mutant, Verdict>,
): Promise<void> {
  const living = [...verdicts].filter(([, { status }]) => status !== 'killed');
  if (living.length === 0) return;
  const uncovered = living.filter(([, { status }]) => status === 'uncovered');
  const isSuspect = (baseline: Baseline): boolean =>
    hasFailure(baseline.result) && (!baseline.hasPassingTests || uncovered.some(([{ id }]) => baseline.reaches(id)));

  for (const [candidate, { result }] of baselines.filter(([, baseline]) => isSuspect(baseline))) {
    const plain = candidate.plain ?? (await runPlain(context, candidate));
    const redAnyway = failedTests(plain);
    const isWorse = result.error ? !plain.error : [...failedTests(result).keys()].some((key) => !redAnyway.has(key));
    if (!isWorse) continue;
    const hint = 'List the source file under "mutation.exclude".';
    throw new VerifyError(`${subjectOf(candidate)} fails on instrumented code: ${causeOf(result)}`, hint);
  }
  const [first] = baselines;
  if (first && baselines.every(([, { result, hasPassingTests }]) => result.error && !hasPassingTests)) {
    const hint = 'Make the tests pass first: `npx verify --only tests`.';
    throw new VerifyError(`${subjectOf(first[0])} cannot run: ${causeOf(first[1].result)}`, hint);
  }
}

async function runPlain(context: StepContext, { runner: { project }, suite }: Candidate): Promise<SuiteResult> {
  const runner = openRunner(context, context.tree, project);
  try {
    return (await runner.runAll(context, [suite]))[0] as SuiteResult;
  } finally {
    await runner.finish(true);
  }
}

function subjectOf({ suite }: Candidate): string {
  return suite.file ?? 'The test command';
}

function causeOf({ error, tests }: SuiteResult): string {
  const failure = error ?? tests.find((test) => test.failure)?.failure;
  return shorten(stripVTControlCharacters(failure?.message ?? ''), 600);
}
