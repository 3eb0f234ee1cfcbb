import { changedCode, digest, StoredMap, type SuiteResult } from '../../../lib/internal.js';
import { fileKind, type StepContext } from '../../../lib/step-api.js';
import type { Plan } from '../plan/plan-mutants.js';
import type { Mutant } from '../types.js';
import type { Candidate } from './candidates.js';
import type { Kill } from './suite-trials.js';

/**
 * What earlier runs found. A suite's results hold for as long as nothing changes but other test files, so adding a
 * test for a survivor runs only the file that holds it. Who killed what is a guess at the order, and always holds.
 */
export class TrialMemory {
  private constructor(
    private readonly results: StoredMap<{ baseline?: SuiteResult; kill?: Kill }>,
    private readonly killers: StoredMap<string>,
    private readonly blobs: ReadonlyMap<string, string>,
  ) {}

  static async open(context: StepContext, { sources }: Plan): Promise<TrialMemory> {
    const [graph, blobs] = await Promise.all([context.tree.imports(), context.tree.files()]);
    const standsAlone = (file: string): boolean =>
      /[.-](?:test|spec)\./.test(file) && fileKind(file) === 'test' && graph.importersOf(file).length === 0;
    const shared = changedCode(context).filter(({ path }) => !standsAlone(path));
    const inputs = [context.base.id, shared, [...sources], context.config, await context.toolsFingerprint()];
    const results = await StoredMap.open<{ baseline?: SuiteResult; kill?: Kill }>(context, 'trials', inputs);
    const version = new Map(blobs).set('', context.tree.id);
    return new TrialMemory(results, await StoredMap.open<string>(context, 'killers', []), version);
  }

  baseline(candidate: Candidate): SuiteResult | undefined {
    return this.results.get(this.keyOf(candidate))?.baseline;
  }

  setBaseline(candidate: Candidate, baseline: SuiteResult): void {
    // A failure may be the machine's, and must get another chance.
    const keep =
      !baseline.error &&
      !baseline.cutShort &&
      !(baseline.hasSideEffects && baseline.tests.some(({ failure }) => failure));
    this.results.set(this.keyOf(candidate), { baseline }, { keep });
  }

  /** Undefined if the suite has not met this mutant. */
  kill(candidate: Candidate, mutant: Mutant): Kill | undefined {
    return this.results.get(this.keyOf(candidate) + mutant.id)?.kill;
  }

  setKill(candidate: Candidate, mutant: Mutant, kill: Kill): void {
    this.results.set(this.keyOf(candidate) + mutant.id, { kill });
    if (kill !== null) this.killers.set(likeness(mutant), candidate.key);
  }

  /** The key of the suite that last killed a mutant like this one. */
  killerOf(mutant: Mutant): string | undefined {
    return this.killers.get(likeness(mutant));
  }

  save(): void {
    this.results.save();
    this.killers.save(5000);
  }

  /** A command's suite has no file, so the whole tree stands for it. */
  private keyOf({ key, suite }: Candidate): string {
    return `${key}${this.blobs.get(suite.file ?? '')} `;
  }
}

function likeness({ file, original, replacement }: Mutant): string {
  return digest([file, original, replacement]);
}
