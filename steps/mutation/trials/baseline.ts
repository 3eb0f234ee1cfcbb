import { failedTests, hasFailure, type Hits, type SuiteResult } from '../../../lib/internal.js';
import type { Compared, Mutant } from '../types.js';

/** Skipping tests needs a control run to be trusted, so it must save more than this. */
const WORTH_SKIPPING_MS = 100;

/** What a suite does with instrumented code and no mutant. */
export class Baseline {
  /** The tests that fail already, and so can kill nothing. */
  readonly red: ReadonlyMap<string, string>;
  private readonly byTest: [index: number, hits: Hits][];

  constructor(readonly result: SuiteResult) {
    this.red = failedTests(result);
    this.byTest = Object.entries(result.coverage?.byTest ?? {}).map(([index, hits]) => [Number(index), hits]);
  }

  get hasPassingTests(): boolean {
    return this.result.tests.some(({ status }) => status === 'passed');
  }

  /** Nothing in it suggests that instrumenting has kept a test from doing its work. */
  get isSound(): boolean {
    return this.result.coverage !== undefined && !hasFailure(this.result);
  }

  /** Whether a mutant's code runs at all. */
  reaches(mutant: string): boolean {
    return this.hits(mutant) > 0;
  }

  /** Whether a passing test could notice the mutant. */
  canKill(mutant: string): boolean {
    return this.reachesOutsideTests(mutant) ? this.hasPassingTests : this.passingTestsOf(mutant).length > 0;
  }

  /** False if the mutant always had the value of the real code, so that its run would repeat this one. */
  mayDiffer({ id, isWatched }: Pick<Mutant, 'id' | 'isWatched'>): boolean {
    return !isWatched || this.reaches(`${id}!`);
  }

  /** The operands that tests brought to a comparison. */
  comparedAt(id: string): Compared[] {
    const all = [this.result.coverage?.outside ?? {}, ...this.byTest.map(([, hits]) => hits)];
    const facts = all.flatMap((hits) => Object.keys(hits)).filter((fact) => fact.startsWith(`${id}=`));
    return facts.map((fact) => ({ values: fact.slice(id.length + 1).split(',', 2), areEqual: fact.endsWith('1') }));
  }

  /** At import or in a hook, where any test of the file may depend on it. */
  reachesOutsideTests(mutant: string): boolean {
    return this.result.coverage?.outside[mutant] !== undefined;
  }

  hits(mutant: string): number {
    return this.byTest.reduce((sum, [, hits]) => sum + (hits[mutant] ?? 0), this.result.coverage?.outside[mutant] ?? 0);
  }

  /** The tests to run for a mutant; undefined for all of them. */
  testsFor(mutant: string): number[] | undefined {
    if (this.reachesOutsideTests(mutant)) return undefined;
    const only = this.passingTestsOf(mutant);
    const others = this.result.tests.filter(({ index, status }) => status !== 'skipped' && !only.includes(index));
    const savedMs = others.reduce((sum, { durationMs }) => sum + durationMs, 0);
    return others.length > 0 && (savedMs > WORTH_SKIPPING_MS || this.result.hasSideEffects) ? only : undefined;
  }

  /** Whether running these tests three times in a warm process would still beat starting a new one. */
  isMostlyStartUp(only: readonly number[] | undefined): boolean {
    const { tests, durationMs, hasSideEffects } = this.result;
    const totalMs = (some: typeof tests): number => some.reduce((sum, test) => sum + test.durationMs, 0);
    const chosen = tests.filter(({ index }) => only?.includes(index) ?? true);
    return !hasSideEffects && 2 * totalMs(chosen) < durationMs - totalMs(tests);
  }

  private passingTestsOf(mutant: string): number[] {
    const reaching = new Set(this.byTest.filter(([, hits]) => hits[mutant]).map(([index]) => index));
    return this.result.tests
      .filter(({ index, status }) => status === 'passed' && reaching.has(index))
      .map(({ index }) => index);
  }
}
