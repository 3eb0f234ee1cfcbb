import { openTrialRunner, runnableProjects, selectSuites, type TestProject } from '../../lib/internal.js';
import { StepResult, type StepContext } from '../../lib/step-api.js';
import { describeMutants } from './describe-mutants.js';
import { writeHtmlReport } from './html-report.js';
import { namesakeFirst } from './namesake.js';
import { planMutants, type Plan } from './plan/plan-mutants.js';
import { Campaign } from './trials/campaign.js';
import { findCandidates, NEAR, type Candidate } from './trials/candidates.js';
import { childProcessCandidates } from './trials/child-process-candidates.js';
import { requireWorkingSuites } from './trials/require-working-suites.js';
import { TrialMemory } from './trials/trial-memory.js';
import type { Mutant, Verdict } from './types.js';

interface Prepared {
  projects: TestProject[];
  plan: Plan | undefined;
}

/** Starts instrumenting, so that it is done by the time the tests are. */
export function prepareMutation(context: StepContext): Promise<Prepared> {
  return context.shared('mutation plan', () => {
    const preparing = (async (): Promise<Prepared> => {
      const projects = await runnableProjects(context, context.tree);
      const plan = projects.length > 0 ? await planMutants(context, projects) : undefined;
      if (plan?.mutants.length) await handOver(context, projects, plan);
      return { projects, plan };
    })();
    preparing.catch(() => {});
    return preparing;
  });
}

async function handOver(context: StepContext, projects: readonly TestProject[], { sources }: Plan): Promise<void> {
  const graph = await context.tree.imports();
  // The tests that look closest at the code always see the real files.
  const near = new Set([
    ...context.changes.matching(),
    ...[...sources.keys()].flatMap((file) => graph.importersOf(file)),
  ]);
  for (const project of projects) {
    const runner = openTrialRunner(context, project);
    await runner.instrument(context, sources);
    runner.measureAlong?.(near);
    // A runner with a copy of its own shares no process with the tests step, so it starts meanwhile.
    if (projects.length === 1 && !runner.measureAlong) runner.list(context).catch(() => {});
  }
}

export async function runMutation(context: StepContext, htmlFile: string | undefined): Promise<StepResult> {
  const [lone, ...others] = await runnableProjects(context, context.tree);
  if (lone && others.length === 0)
    openTrialRunner(context, lone)
      .warmUp?.(context)
      .catch(() => {});
  const { projects, plan } = await prepareMutation(context);
  const { verdicts, candidates } = plan?.mutants.length ? await judge(context, projects, plan) : NOTHING_JUDGED;
  if (htmlFile !== undefined) await writeHtmlReport(context, verdicts, htmlFile);
  if (!plan) return StepResult.skipped('no test runner found in package.json or verify.config.json');
  if (verdicts.size + plan.warnings.length === 0)
    return StepResult.skipped('the change has no new behaviour to mutate');

  const findings = [...describeMutants(verdicts, (file) => nearestTestFile(candidates, file)), ...plan.warnings];
  const killed = [...verdicts.values()].filter(({ status }) => status === 'killed').length;
  const notes = [`${killed} of ${verdicts.size} mutants killed.`];
  if (plan.leftOut > 0)
    notes.push(`${plan.leftOut} more mutants were left out by maxMutants; \`verify gate\` runs all.`);
  return StepResult.of({ filesChecked: plan.sources.size, findings, notes });
}

const NOTHING_JUDGED = { verdicts: new Map<Mutant, Verdict>(), candidates: [] };

async function judge(
  context: StepContext,
  projects: readonly TestProject[],
  plan: Plan,
): Promise<{ verdicts: Map<Mutant, Verdict>; candidates: Candidate[] }> {
  const files = [...plan.sources.keys()];
  const changed = files.flatMap((file) => context.changes.get(file) ?? []);
  const runners = projects.map((project) => openTrialRunner(context, project));
  try {
    const [selection, memory] = await Promise.all([
      selectSuites(context, projects, changed, (project) => openTrialRunner(context, project)),
      TrialMemory.open(context, plan),
    ]);
    const candidates = [
      ...(await findCandidates(context, selection, files)),
      ...(await childProcessCandidates(context, selection, plan)),
    ];
    const campaign = new Campaign(context, plan.mutants, candidates, memory);
    const verdicts = await campaign.run();
    await requireWorkingSuites(context, campaign.baselines(), verdicts);
    memory.save();
    return { verdicts, candidates };
  } finally {
    await Promise.all(runners.map((runner) => runner.finish(true)));
  }
}

function nearestTestFile(candidates: readonly Candidate[], file: string): string | undefined {
  const distance = (candidate: Candidate): number => candidate.distance.get(file) ?? Infinity;
  const near = candidates.filter((candidate) => distance(candidate) < NEAR).sort((a, b) => distance(a) - distance(b));
  return namesakeFirst(
    near.flatMap(({ suite }) => suite.file ?? []),
    file,
  )[0];
}
