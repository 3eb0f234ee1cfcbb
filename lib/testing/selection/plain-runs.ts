import type { StepContext } from '../../step-context.js';
import type { SuiteResult } from '../types.js';

/** This run's results of suites on the real code, by `suiteKey`. Mutation learns from them what to try first. */
export function plainRuns(context: StepContext): Map<string, SuiteResult> {
  return context.shared('plain test runs', () => new Map<string, SuiteResult>());
}
