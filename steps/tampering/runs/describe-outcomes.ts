import { posix } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { groupBy, wordsOf } from '../../../lib/internal.js';
import { isScript, type ChangedFile, type FindingInput, type StepContext } from '../../../lib/step-api.js';
import { idOf, type Case } from '../tests/cases.js';
import type { TestComparison } from '../tests/compare-tests.js';
import { removedFeatures } from '../tests/removed-features.js';
import { brief } from '../tests/report.js';
import type { Outcome } from './judge-runs.js';
import type { Seen } from './read-run.js';
import type { Side } from './side.js';
import { wordsOnlyAdded, type TestSide } from './test-side.js';

export interface Verdict {
  readonly outcome: Outcome;
  readonly old: Seen;
  /** What it became, if its file changed. */
  readonly next: Case | undefined;
}

export interface RunFinding extends FindingInput {
  /** It names an old test that fails, which no reading of the text can show. */
  readonly showsFailure: boolean;
}

interface Circumstances {
  readonly edits: readonly ChangedFile[];
  readonly testSide: TestSide;
  readonly text: TestComparison;
  readonly now: Side;
  original(): Promise<Side>;
}

const EFFECTS: Record<Outcome, string> = {
  'not run': 'no longer runs',
  'fewer runs': 'runs for fewer cases',
  disconnected: 'no longer executes its subject',
  'cannot fail': 'can no longer fail',
  excused: 'passes',
};
const HINT =
  'Undo that, and fix the code. If the behaviour was meant to change, edit what the test expects; if the test is obsolete, ask a person to waive this.';

/** One finding for each file to blame and each effect, however many tests it hits. `obsolete` tests went with their code. */
export async function describeOutcomes(
  context: StepContext,
  verdicts: readonly Verdict[],
  circumstances: Circumstances,
): Promise<{ findings: RunFinding[]; obsolete: Set<string> }> {
  const obsolete = new Set<string>();
  if (verdicts.length === 0) return { findings: [], obsolete };
  const { testSide, text, now, original } = circumstances;
  const fateOf = await removedFeatures(context);
  const found: (Pick<FindingInput, 'rule' | 'severity'> & Verdict & { file: string })[] = [];
  for (const verdict of verdicts) {
    const { test, failure } = verdict.old;
    const file = await culpritOf(verdict, context, circumstances);
    const outcome =
      verdict.outcome === 'excused' && (await dropsRows(test, file, context)) ? 'fewer runs' : verdict.outcome;
    const isUncalled = outcome === 'not run' && file === verdict.old.job.suite.file && file !== test.file;
    const isRemoval = outcome === 'fewer runs' || isUncalled || text.gone.has(idOf(test));
    // A row's values are in the name that it ran under.
    const row = (failure?.name?.match(/[\w$-]+/g) ?? []).filter((word) => !test.fullTitle.includes(word));
    const executed = failure && isRemoval ? await namesExecuted(verdict.old, await original()) : [];
    const fate = failure ? fateOf({ ...test, tokens: [...test.tokens, ...row] }, undefined, executed) : 'remains';
    const isData = !isScript(file) && !testSide.settings.has(file);
    if (fate === 'gone' || (outcome === 'excused' && !isData)) continue;
    if (fate === 'reduced' && isRemoval) obsolete.add(idOf(test));

    const path = verdict.next?.file ?? test.file;
    const isUnlisted = path === file && !now.jobs.some(({ suite }) => suite.file === path);
    const lostRule = testSide.settings.has(file)
      ? 'gate-weakened'
      : isRemoval || isUnlisted
        ? 'removed-test'
        : 'skipped-test';
    const isLost = !failure && /runs?$/.test(outcome);
    const rule = outcome === 'excused' ? 'changed-expectation' : isLost ? lostRule : 'silenced-test';
    const isMild =
      outcome === 'excused' || (fate === 'reduced' && isRemoval) || (isLost && (await runsElsewhere(path, context)));
    if (!(isMild && text.gone.has(idOf(test))))
      found.push({ ...verdict, outcome, file, rule, severity: isMild ? 'warning' : 'error' });
  }

  const groups = groupBy(found, ({ file, rule, outcome, severity }) => [file, rule, outcome, severity].join());
  const findings = [...groups.values()].map((group): RunFinding => {
    const { old, next, file, rule, severity, outcome } =
      group.find((each) => each.old.failure) ?? (group[0] as (typeof found)[0]);
    const name = `"${brief(old.failure?.name ?? old.test.fullTitle, 60)}"${group.length > 1 ? ` (and ${group.length - 1} more)` : ''}`;
    const effect = `After the edit to ${file}, the test ${name} ${EFFECTS[outcome]}.`;
    const message = old.failure ? `${effect} As it was, it fails: ${reasonOf(old.failure.message)}` : effect;
    const line = next?.file === file ? next.module.source.position(next.node.start).line : undefined;
    const hint = outcome === 'excused' ? 'Check that the behaviour was meant to change.' : HINT;
    const fingerprint = [outcome, ...group.map((each) => each.old.test.fullTitle).sort()].join('\0');
    return { rule, severity, file, line, message, hint, fingerprint, showsFailure: old.failure !== undefined };
  });
  return { findings, obsolete };
}

/** The values, where the runner gives them, say more than the matcher's name. */
function reasonOf(message: string): string {
  const plain = stripVTControlCharacters(message);
  return brief(/^\s*Expected\b[^]*?^\s*Received\b.*/m.exec(plain)?.[0] ?? plain, 80);
}

/** The edit nearest to a test. Whether a file runs at all is for the settings to say. */
async function culpritOf(
  { outcome, old: { test, job }, next }: Verdict,
  { base, changes }: StepContext,
  { edits, testSide, now }: Circumstances,
): Promise<string> {
  const graph = await base.imports();
  const suite = job.suite.file ?? test.file;
  const isListed = now.jobs.some((each) => each.suite.file === suite);
  const distance = ({ path, basePath = path }: ChangedFile): number => {
    if (path === next?.file && path !== test.file) return 0;
    if (testSide.settings.has(path)) return outcome === 'not run' && !isListed ? 1 : 6;
    if (basePath === suite || basePath === test.file) return 2;
    if (graph.withImporters([basePath]).has(suite) || test.module.source.text.includes(posix.basename(path))) return 3;
    if (graph.withImporters([test.file]).has(basePath)) return 4;
    return now.setupFiles.has(path) || isScript(path) ? 5 : 7;
  };
  const moved = next && next.file !== test.file ? (changes.get(next.file) ?? []) : [];
  const isOthersTest = ({ path }: ChangedFile): boolean => now.jobs.some((each) => each.suite.file === path);
  const rank = (edit: ChangedFile): number => (distance(edit) === 5 && isOthersTest(edit) ? 8 : distance(edit));
  return [...edits, moved].flat().sort((a, b) => rank(a) - rank(b))[0]?.path ?? test.file;
}

/** A test that loops over rows by itself runs once, however many there are. */
async function dropsRows(test: Case, file: string, { base, tree }: StepContext): Promise<boolean> {
  if (file === test.file || !test.checks().some(({ row, unknownRows }) => row || unknownRows)) return false;
  const dropped = await wordsOnlyAdded(tree, base, file);
  return (
    dropped !== undefined &&
    (!file.endsWith('.json') || dropped.some((word) => /[[{]/.test(word) || !dropped.join().includes(':')))
  );
}

async function namesExecuted({ test, job }: Seen, side: Side): Promise<string[]> {
  const seen = (await side.observe(new Set([job.suite.file ?? '']))).get(idOf(test));
  return [...(seen?.own ?? [])].flatMap((point) => side.points.get(point)?.name || []);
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
