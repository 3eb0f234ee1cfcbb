import { openTrialRunner, readLeniently, runnableProjects } from '../../lib/internal.js';
import { StepResult, type StepContext } from '../../lib/step-api.js';
import { describeMutants, type Setting } from './describe-mutants.js';
import { writeHtmlReport } from './html-report.js';
import { judge } from './judge.js';
import { isImportedByTest } from './plan/plan-mutants.js';
import { prepareMutation } from './prepare-mutation.js';
import type { Judged } from './trials/trial-memory.js';
import type { Mutant, Verdict } from './types.js';

export async function runMutation(context: StepContext, htmlFile: string | undefined): Promise<StepResult> {
  const [lone, ...others] = await runnableProjects(context, context.tree);
  // In a new process, a lone runner starts beside the instrumenter. Later plans are quick, and may need no runner.
  const isFirstRun = context.kept('mutation runs', () => ({ count: 0 })).count++ === 0;
  if (lone && others.length === 0 && isFirstRun)
    openTrialRunner(context, lone)
      .warmUp?.(context)
      .catch(() => {});
  const prepared = await prepareMutation(context);
  const { verdicts: inOrder = [], testFiles = {} } = (prepared && (await judge(context, prepared))) ?? {};
  const verdicts = new Map(prepared?.plan.mutants.map((mutant, at) => [mutant, inOrder[at] as Verdict]));
  if (htmlFile !== undefined) await writeHtmlReport(context, verdicts, htmlFile);
  if (!prepared) return StepResult.skipped('no test runner found in package.json or verify.config.json');
  const { plan } = prepared;
  if (verdicts.size === 0) {
    const reason =
      plan.unchecked.length > 0 ? 'the changed code has no mutants' : 'the change has no new behaviour to mutate';
    return StepResult.skipped(reason, { unchecked: plan.unchecked });
  }

  const { findings, unchecked } = describeMutants(verdicts, await settingOf(context, verdicts, testFiles));
  const killed = inOrder.filter(({ status }) => status === 'killed').length;
  const judged = inOrder.filter(({ status }) => status !== 'dropped').length;
  const notes = [`${killed} of ${judged} mutants killed.`];
  if (plan.leftOut > 0)
    notes.push(`${plan.leftOut} more mutants were left out by maxMutants; \`verify gate\` runs all.`);
  return StepResult.of({
    filesChecked: plan.sources.size,
    findings,
    notes,
    unchecked: [...unchecked, ...plan.unchecked],
  });
}

async function settingOf(
  context: StepContext,
  verdicts: ReadonlyMap<Mutant, Verdict>,
  testFiles: Judged['testFiles'],
): Promise<Setting> {
  const quoting = [...verdicts].flatMap(([{ file, comparison }, verdict]) =>
    comparison && verdict.status === 'survived' ? [file, ...verdict.reachedBy.slice(0, 5)] : [],
  );
  const texts = await Promise.all([...new Set(quoting)].map((file) => readLeniently(context.tree, file)));
  const adoptable = [...verdicts.values()].some(({ status }) => status === 'uncovered');
  // A first commit takes in what a scaffold or an earlier life has left.
  const isFirstCommit = adoptable && (await context.base.files()).size === 0;
  const adopted = new Set<string>();
  for (const file of isFirstCommit ? Object.keys(testFiles) : [])
    if (!(await isImportedByTest(context, file))) adopted.add(file);
  return { testFileFor: (file) => testFiles[file], written: texts.join('\n'), adopted };
}
