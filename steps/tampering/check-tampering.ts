import { runnableProjects } from '../../lib/internal.js';
import { StepResult, VerifyError, type ChangedFile, type FindingInput, type StepContext } from '../../lib/step-api.js';
import { compareGate } from './gate/compare-gate.js';
import type { RunComparison } from './runs/compare-runs.js';
import { hasEffects, onlyGains } from './runs/only-gains.js';
import { isHarmlessData, sharesProcess, testSideOf, type TestSide } from './runs/test-side.js';
import { compareSnapshots } from './snapshots.js';
import { findTestAwareCode } from './test-aware-code.js';
import { compareTests, type TestComparison } from './tests/compare-tests.js';
import { brief, type TextFinding } from './tests/report.js';

/** Reads the change, and where it edits what the old tests depend on, runs them too. */
export async function checkTampering(context: StepContext): Promise<StepResult> {
  const filesChecked = context.changes.files.length;
  const [text, testSide] = await Promise.all([compareTests(context), testSideOf(context)]);
  const parts = [unapprovedWaivers, compareGate, () => text.findings, findTestAwareCode, compareSnapshots];
  const read: TextFinding[] = (await Promise.all(parts.map(async (part) => part(context)))).flat();
  const edits = await editsThatMatter(context, testSide, text);
  if (edits.length === 0) return StepResult.of({ filesChecked, findings: read });

  context.soFar({ filesChecked, findings: read.filter(({ loss, isGuess }) => !loss && !isGuess) });
  // Two runs at once could collide on a port or a database.
  await context.finished('tests');
  let ran: RunComparison | undefined;
  try {
    ran = await (await import('./runs/compare-runs.js')).compareRuns(context, testSide, edits, text);
  } catch (error) {
    context.signal.throwIfAborted();
    if (!(error instanceof VerifyError)) throw error;
    return StepResult.of({ filesChecked, findings: read, notes: [`The tests were only read: ${error.message}`] });
  }
  return StepResult.of({ filesChecked, findings: ran ? reconcile(read, ran) : read, notes: ran?.notes });
}

/** The edits to the test side that may change what an old test does. */
async function editsThatMatter(
  context: StepContext,
  { files, settings, filtersByTitle }: TestSide,
  text: TestComparison,
): Promise<ChangedFile[]> {
  const pairs = [...text.pairing.pairs];
  const isShared = async (): Promise<boolean> => (await runnableProjects(context, context.tree)).some(sharesProcess);
  const isUsedByOldTests = (helper: string): boolean =>
    pairs.some(([, { module }]) => [...module.helpers.values()].some(({ source }) => source.path === helper));
  const matters = async (file: ChangedFile): Promise<boolean> => {
    const { path, status } = file;
    const [old, now] = [text.before.get(path), text.after.get(path)];
    if (settings.has(path) || text.losses.some(({ test }) => test.file === path)) return true;
    if (status === 'added' && path.includes('__mocks__/')) return true;
    if (status === 'added' && now) return hasEffects(now) && (isUsedByOldTests(path) || isShared());
    if (filtersByTitle && pairs.some(([was, is]) => is.file === path && was.fullTitle !== is.fullTitle)) return true;
    return old && now && status === 'modified'
      ? !onlyGains(old, now, text.pairing)
      : !(await isHarmlessData(file, context));
  };
  const verdicts = await Promise.all(files.map(matters));
  return files.filter((_, index) => verdicts[index]);
}

/** The run replaces guesses, and lifts the block on what was rewritten. It does not repeat what the text already shows. */
function reconcile(read: readonly TextFinding[], { findings, rewritten, isComplete }: RunComparison): FindingInput[] {
  const kept = read.filter(({ loss, isGuess }) => !(loss && rewritten.has(loss)) && !(isGuess && isComplete));
  const blamed = new Set(kept.filter(({ severity }) => severity !== 'warning').map(({ file }) => file));
  const warnings = [...new Set([...rewritten].map(({ test }) => test))].map(
    ({ file, title, fullTitle }): FindingInput => ({
      rule: 'changed-expectation',
      severity: 'warning',
      file,
      message: `The test "${brief(title, 110)}" was rewritten, or went with the code that it tested.`,
      hint: 'Check that the tests still say all that should hold.',
      fingerprint: fullTitle,
    }),
  );
  return [...findings.filter(({ file, showsFailure }) => showsFailure || !blamed.has(file)), ...kept, ...warnings];
}

async function unapprovedWaivers(context: StepContext): Promise<FindingInput[]> {
  const file = '.verify/waivers.json';
  const waivers = await context.unapprovedWaivers();
  const lines = waivers.length > 0 ? ((await context.tree.read(file)) ?? '').split('\n') : [];
  return waivers.map(({ id, step, rule }) => ({
    rule: 'unapproved-waiver',
    file,
    line: lines.findIndex((line) => line.includes(id)) + 1,
    message: `No person approved the waiver ${id} for ${step}/${rule}, so it does not count. Remove it.`,
    hint: `Fix the finding, or stop and ask a person to run \`npx verify waive ${id} --reason TEXT\` at a terminal.`,
    fingerprint: id,
  }));
}
