import type { Check } from '../../project/checks/types.js';
import { StoredMap } from '../../running/state/stored-map.js';
import type { StepContext } from '../../step-context.js';
import type { Linter, LintProblem } from './types.js';

const FORMAT_VERSION = 1;
const MAX_FILES = 50_000;

/** What one check says of one file. */
interface Answer {
  linted: boolean;
  problems: LintProblem[];
}

interface Entry extends Answer {
  /** The circumstances in which it holds. A tree's id is one of them. */
  stamps: string[];
}

/** For each file, the latest answer and the one about the base. */
export class LintMemory {
  private constructor(
    private readonly stored: StoredMap<Entry[]>,
    private readonly baseId: string,
  ) {}

  static async open(context: StepContext, { name }: Linter): Promise<LintMemory> {
    const inputs = [FORMAT_VERSION, await context.toolsFingerprint()];
    return new LintMemory(await StoredMap.open(context, `lint-${name}`, inputs), context.base.id);
  }

  get(check: Check, file: string, stamps: readonly string[]): Answer | undefined {
    return this.stored.get(`${check.id} ${file}`)?.find((entry) => entry.stamps.some((each) => stamps.includes(each)));
  }

  set(check: Check, file: string, stamps: readonly string[], { linted, problems }: Answer): void {
    const key = `${check.id} ${file}`;
    const isOfBase = (entry: Entry): boolean => entry.stamps.includes(this.baseId);
    const entry = { stamps: [...new Set(stamps)], linted, problems };
    const other = this.stored.get(key)?.find((old) => isOfBase(old) !== isOfBase(entry));
    this.stored.set(key, other ? [entry, other] : [entry]);
  }

  save(): void {
    this.stored.save(MAX_FILES);
  }
}
