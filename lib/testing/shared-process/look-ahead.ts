import { hasFailure } from '../suite-result.js';
import type { SuiteResult } from '../types.js';

/**
 * The test files that one mutant, or the measuring of coverage, has been put to. Trials are asked for file by file,
 * and most mutants die in the first. For one that goes on, a single process can answer for all the rest.
 */
export class LookAhead {
  /** Only passes are taken from a shared run. A failure is always shown again by the file's own trial. */
  readonly passed = new Map<string, SuiteResult>();
  readonly tried = new Set<string>();

  /** `run` leaves out the files that it stopped short of. */
  async runRest(
    file: string,
    likely: readonly string[],
    run: (files: string[]) => Promise<ReadonlyMap<string, SuiteResult>>,
  ): Promise<void> {
    const rest = likely.filter((other) => !this.tried.has(other));
    if (rest.length < 2 || !rest.includes(file)) return;
    const results = await run(rest);
    for (const done of results.size > 0 ? results.keys() : rest) this.tried.add(done);
    for (const [done, result] of results)
      if (!hasFailure(result) && !result.loopedEndlessly) this.passed.set(done, result);
  }
}
