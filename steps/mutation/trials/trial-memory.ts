import { changedCode, hash, ifWithinLimits, StoredMap, type SuiteResult } from '../../../lib/internal.js';
import { fileKind, parseSource, type ChangedFile, type StepContext } from '../../../lib/step-api.js';
import type { Plan } from '../plan/plan-mutants.js';
import type { Mutant, Verdict } from '../types.js';
import type { Candidate } from './candidates.js';
import type { Kill } from './suite-trials.js';
import { withoutLocalNames } from './without-local-names.js';

/** The verdicts in the order of the plan, and the test file to suggest for each mutated file. */
export interface Judged {
  verdicts: Verdict[];
  testFiles: Record<string, string | undefined>;
}

interface Entry {
  baseline?: SuiteResult;
  kill?: Kill;
  judged?: Judged;
}

/**
 * What earlier runs found. A suite's results hold for as long as nothing changes but other test files and the names of
 * local variables, so adding a test for a survivor runs only the file that holds it. Who killed what is a guess at the
 * order, and always holds.
 */
export class TrialMemory {
  private isRepeatable = true;

  private constructor(
    private readonly results: StoredMap<Entry>,
    private readonly killers: StoredMap<string>,
    private readonly blobs: ReadonlyMap<string, string>,
    /** Names the changed test files. */
    private readonly testsKey: string,
  ) {}

  static async open(context: StepContext, { sources }: Plan): Promise<TrialMemory> {
    const { tree } = context;
    const [graph, blobs] = await Promise.all([tree.imports(), tree.files()]);
    const standsAlone = ({ path }: ChangedFile): boolean =>
      /[.-](?:test|spec)\./.test(path) && fileKind(path) === 'test' && graph.importersOf(path).length === 0;
    const essenceOf = async (file: ChangedFile): Promise<unknown> => {
      const { path, status, basePath } = file;
      const isScript = context.cache && status !== 'deleted' && file.type === 'file' && fileKind(path) === 'source';
      const instrumented = sources.get(path);
      const source =
        isScript && (await ifWithinLimits(instrumented ? parseSource(path, instrumented) : tree.parse(path)));
      return source ? [path, basePath, withoutLocalNames(source)] : [file, instrumented];
    };
    const changed = changedCode(context);
    const shared = await Promise.all(changed.filter((file) => !standsAlone(file)).map(essenceOf));
    const inputs = [context.base.id, shared, context.config, await context.toolsFingerprint()];
    const testsKey = hash(changed.filter(standsAlone));
    const results = await StoredMap.open<Entry>(context, 'trials', inputs);
    return new TrialMemory(
      results,
      await StoredMap.open<string>(context, 'killers', []),
      new Map(blobs).set('', testsKey),
      testsKey,
    );
  }

  /** If there is one, no runner need start. */
  get judged(): Judged | undefined {
    return this.results.get(this.testsKey)?.judged;
  }

  setJudged(judged: Judged): void {
    const keep = this.isRepeatable && judged.verdicts.every(({ status }) => status !== 'unchecked');
    this.results.set(this.testsKey, { judged }, { keep });
  }

  baseline(candidate: Candidate): SuiteResult | undefined {
    return this.results.get(this.keyOf(candidate))?.baseline;
  }

  setBaseline(candidate: Candidate, baseline: SuiteResult, mayKeep: boolean): void {
    // A failure may be the machine's, and must get another chance.
    const keep =
      !baseline.error &&
      !baseline.cutShort &&
      !(baseline.hasSideEffects && baseline.tests.some(({ failure }) => failure));
    this.results.set(this.keyOf(candidate), { baseline }, { keep: keep && mayKeep });
    this.isRepeatable &&= keep;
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

  /** A command's suite has no file, so all changed tests stand for it. */
  private keyOf({ key, suite }: Candidate): string {
    return `${key}${this.blobs.get(suite.file ?? '')} `;
  }
}

function likeness({ file, original, replacement }: Mutant): string {
  return hash([file, original, replacement]);
}
