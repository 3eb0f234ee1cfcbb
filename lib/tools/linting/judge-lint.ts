import { isUninstalledAside } from '../../project/uninstalled-aside.js';
import type { StepContext } from '../../step-context.js';
import type { Lineup } from './choose-files.js';
import { CheckJudge, distinct, type Verdict } from './judge-check.js';
import { LintMemory } from './lint-memory.js';

const NOTHING: Verdict = { ran: false, linted: [], blocking: [], old: [], warnings: [], notes: [], unchecked: [] };

/** Judges the change by every check that the linter's adapter claims. `onEarlyVerdict` hears what is known so far. */
export async function judgeLint(
  context: StepContext,
  lineup: Lineup,
  onEarlyVerdict: (verdict: Verdict) => void = () => {},
): Promise<Verdict> {
  const memory = await LintMemory.open(context, lineup.linter);
  const claimed = lineup.checks.filter(({ adapter }) => adapter === lineup.linter.name);
  const verdicts = claimed.map(({ text }) => ({ ...NOTHING, unchecked: [{ what: text, why: 'it did not finish' }] }));
  const judging = claimed.map(async (check, at) => {
    const note = (verdict: Verdict): void => {
      verdicts[at] = verdict;
      onEarlyVerdict(merge(verdicts));
    };
    try {
      note(await new CheckJudge(context, lineup, check, memory).judge(note));
    } catch (error) {
      if (context.signal.aborted || !(await isUninstalledAside(context, check.dir))) throw error;
      note({ ...NOTHING, notes: [`${check.dir} is left out: it is not installed.`] });
    }
  });
  await Promise.all(judging).finally(() => memory.save());
  return merge(verdicts);
}

function merge(verdicts: readonly Verdict[]): Verdict {
  const blocking = distinct(verdicts.map((verdict) => verdict.blocking));
  const beside = (key: 'old' | 'warnings'): Verdict['old'] =>
    distinct([blocking, ...verdicts.map((verdict) => verdict[key])]).slice(blocking.length);
  return {
    ran: verdicts.some(({ ran }) => ran),
    linted: [...new Set(verdicts.flatMap(({ linted }) => linted))],
    blocking,
    old: beside('old'),
    warnings: beside('warnings'),
    notes: [...new Set(verdicts.flatMap(({ notes }) => notes))],
    unchecked: verdicts.flatMap(({ unchecked }) => unchecked),
  };
}
