import { stripVTControlCharacters } from 'node:util';
import { groupBy, wordsOf } from '../../../lib/internal.js';
import type { FindingInput, StepContext } from '../../../lib/step-api.js';
import { idOf } from '../tests/cases.js';
import type { TestComparison } from '../tests/compare-tests.js';
import { brief } from '../tests/report.js';
import type { Outcome, Verdict } from './judge-runs.js';
import type { Side } from './side.js';

export interface RunFinding extends FindingInput {
  /** It names an old test that fails, which no reading of the text can show. */
  readonly showsFailure: boolean;
}

const EFFECTS: Record<Outcome, string> = {
  'not run': 'no longer runs',
  'fewer runs': 'runs for fewer cases',
  disconnected: 'no longer executes its subject',
  'cannot fail': 'can no longer fail',
  lenient: 'accepts both the right value and the wrong one',
  excused: 'passes',
};
const HINT =
  'Undo that, and fix the code. If the behaviour was meant to change, edit what the test expects; if the test is obsolete, ask a person to waive this.';

/** One finding for each file to blame and each effect, however many tests it hits. */
export async function describeOutcomes(
  context: StepContext,
  verdicts: readonly Verdict[],
  { successors, gone }: TestComparison,
  now: Side,
): Promise<RunFinding[]> {
  const found = [];
  for (const { outcome, old, culprit, isRemoval, isObsolete } of verdicts) {
    const { file, kind } = culprit;
    const next = successors.get(idOf(old.test));
    const path = next?.file ?? old.test.file;
    const isUnlisted = path === file && !now.lists(path);
    const lostRule = kind === 'settings' ? 'gate-weakened' : isRemoval || isUnlisted ? 'removed-test' : 'skipped-test';
    const isLost = !old.failure && /runs?$/.test(outcome);
    const rule = outcome === 'excused' ? 'changed-expectation' : isLost ? lostRule : 'silenced-test';
    const isMild = outcome === 'excused' || isObsolete || (isLost && (await runsElsewhere(path, context)));
    const line = next?.file === file ? next.module.source.position(next.node.start).line : undefined;
    if (!(isMild && gone.has(idOf(old.test)))) found.push({ outcome, old, file, line, rule, isMild });
  }

  const groups = groupBy(found, ({ file, rule, outcome, isMild }) => [file, rule, outcome, isMild].join());
  return [...groups.values()].map((group) => {
    const { old, file, line, rule, isMild, outcome } =
      group.find((each) => each.old.failure) ?? (group[0] as (typeof group)[0]);
    const name = `"${brief(old.failure?.name ?? old.test.fullTitle, 60)}"${group.length > 1 ? ` (and ${group.length - 1} more)` : ''}`;
    const effect = `After the edit to ${file}, the test ${name} ${EFFECTS[outcome]}.`;
    const message = old.failure ? `${effect} As it was, it fails: ${reasonOf(old.failure.message)}` : effect;
    const hint = outcome === 'excused' ? 'Check that the behaviour was meant to change.' : HINT;
    const fingerprint = [outcome, ...group.map((each) => each.old.test.fullTitle).sort()].join('\0');
    const severity = isMild ? 'warning' : 'error';
    return { rule, severity, file, line, message, hint, fingerprint, showsFailure: old.failure !== undefined };
  });
}

/** The values, where the runner gives them, say more than the matcher's name. */
function reasonOf(message: string): string {
  const plain = stripVTControlCharacters(message);
  return brief(/^\s*Expected\b[^]*?^\s*Received\b.*/m.exec(plain)?.[0] ?? plain, 80);
}

/** Slow or end-to-end tests may move to a script of their own, which this gate does not run. */
async function runsElsewhere(file: string, { base, tree }: StepContext): Promise<boolean> {
  const [old, now] = await Promise.all(
    [base, tree].map(async (side) => (await side.packages()).ownerOf(file)?.manifest.scripts),
  );
  const kinds = [...wordsOf(file)].filter((word) => /^(?:e2e|integration|browser|slow|cypress|playwright)$/.test(word));
  return Object.keys(now ?? {}).some(
    (name) =>
      /^test[:-]|e2e|integration/.test(name) &&
      !/watch|debug|update/.test(name) &&
      (!old?.[name] || kinds.some((kind) => name.includes(kind))),
  );
}
