import { stripVTControlCharacters } from 'node:util';
import { failedTests, hasFailure, openRunner, shorten, type SuiteResult } from '../../../lib/internal.js';
import { VerifyError, type StepContext } from '../../../lib/step-api.js';
import type { Mutant, Verdict } from '../types.js';
import type { Baseline } from './baseline.js';
import type { Candidate } from './candidates.js';

const NAMES_HELPER = /stry\w+_9fa48/;

/**
 * A living mutant is not the tests' fault when one that might have killed it could not run, or could not bear
 * instrumented code. Such mutants become `unchecked`.
 */
export async function excuseUnproven(
  context: StepContext,
  candidates: readonly Candidate[],
  baselines: readonly [Candidate, Baseline][],
  verdicts: Map<Mutant, Verdict>,
): Promise<void> {
  const living = (): Mutant[] =>
    [...verdicts].flatMap(([mutant, { status }]) => (status === 'survived' || status === 'uncovered' ? mutant : []));
  const isUncovered = (mutant: Mutant): boolean => verdicts.get(mutant)?.status === 'uncovered';
  const graph = await context.tree.imports();
  const excuse = ({ suite }: Candidate, cause: string, isAffected?: (mutant: Mutant) => boolean): void => {
    const why = `mutants could not be tried in ${suite.file ?? 'the test command'}: ${cause}`;
    for (const mutant of living().filter((each) => isAffected?.(each) ?? true)) {
      const mayLoad = suite.file === undefined || graph.withImporters([mutant.file]).has(suite.file);
      if (mayLoad) verdicts.set(mutant, { status: 'unchecked', why });
    }
  };

  for (const candidate of candidates) if (candidate.suite.cannotMutate) excuse(candidate, candidate.suite.cannotMutate);
  const noneRuns = baselines.every(([, { result, hasPassingTests }]) => result.error && !hasPassingTests);
  for (const [candidate, baseline] of baselines) {
    const { result, hasPassingTests } = baseline;
    if (hasPassingTests && !result.coverage) excuse(candidate, 'it runs where they cannot be switched on');
    const isAffected = (mutant: Mutant): boolean =>
      isUncovered(mutant) || baseline.reaches(mutant.id) || !hasPassingTests;
    // Most red tests are red anyway, and it takes a run to tell.
    const isSuspect =
      !hasPassingTests ||
      NAMES_HELPER.test(JSON.stringify([result.error, result.tests.map(({ failure }) => failure)])) ||
      living().some((mutant) => isUncovered(mutant) && baseline.reaches(mutant.id));
    if (!hasFailure(result) || !isSuspect || !living().some(isAffected)) continue;

    const plain = candidate.plain ?? (await runPlain(context, candidate));
    const redAnyway = failedTests(plain);
    const isWorse = result.error ? !plain.error : [...failedTests(result).keys()].some((key) => !redAnyway.has(key));
    const { file } = candidate.suite;
    if (isWorse) excuse(candidate, 'it fails on instrumented code, as where a function is used as text', isAffected);
    else if (noneRuns && file !== undefined && context.changes.get(file))
      throw new VerifyError(
        `${file} cannot run: ${causeOf(result)}`,
        'Make the tests pass first: `npx verify --only tests`.',
      );
    else if (noneRuns) excuse(candidate, `it cannot run (${shorten(causeOf(result), 100)})`);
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

function causeOf({ error }: SuiteResult): string {
  return shorten(stripVTControlCharacters(error?.message ?? ''), 600);
}
