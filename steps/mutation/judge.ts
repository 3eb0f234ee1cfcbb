import { openTrialRunner, selectSuites } from '../../lib/internal.js';
import type { StepContext } from '../../lib/step-api.js';
import { describeMutants } from './describe-mutants.js';
import { namesakeFirst } from './namesake.js';
import type { Prepared } from './prepare-mutation.js';
import { Campaign } from './trials/campaign.js';
import { findCandidates, NEAR, type Candidate } from './trials/candidates.js';
import { childProcessCandidates } from './trials/child-process-candidates.js';
import type { Judged } from './trials/trial-memory.js';
import { excuseUnproven } from './trials/unproven.js';
import type { Mutant, Verdict } from './types.js';

/** Finds the verdict on each mutant of the plan. Undefined if it has none. */
export async function judge(
  context: StepContext,
  { projects, plan, memory, handedOver }: Prepared,
): Promise<Judged | undefined> {
  if (!memory || !handedOver) return memory?.judged;
  const files = [...plan.sources.keys()];
  const changed = files.flatMap((file) => context.changes.get(file) ?? []);
  const runners = projects.map((project) => openTrialRunner(context, project));
  try {
    const selection = await selectSuites(context, projects, changed, (project) => openTrialRunner(context, project));
    const candidates = [
      ...(await findCandidates(context, selection, files, handedOver.files.size > files.length)),
      ...(await childProcessCandidates(context, selection, plan, handedOver.files)),
    ];
    const testFiles = Object.fromEntries(files.map((file) => [file, nearestTestFile(candidates, file)]));
    // It may be running tests too, and two runs can collide on a port.
    await context.finished('tampering');
    const campaign = new Campaign(context, plan.mutants, candidates, memory);
    const report = (known: ReadonlyMap<Mutant, Verdict>): void => {
      const isSure =
        !candidates.some(({ suite }) => suite.cannotMutate) && campaign.baselines().every(([, { isSound }]) => isSound);
      const sure = new Map([...known].filter(([{ file }]) => isSure && !handedOver.unbuilt.has(file)));
      const survivors = new Map([...sure].filter(([, { status }]) => status === 'survived'));
      const { findings } = describeMutants(survivors, {
        testFileFor: () => undefined,
        written: '',
        adopted: new Set(),
      });
      const left = plan.mutants.filter((mutant) => known.get(mutant)?.status !== 'killed' && !survivors.has(mutant));
      const why = `${left.length} of ${plan.mutants.length} mutants were not judged in time`;
      context.soFar({ findings, unchecked: [...new Set(left.map(({ file }) => file))].map((what) => ({ what, why })) });
    };
    const verdicts = await campaign.run(report);
    for (const [mutant, { status }] of verdicts) {
      const why = handedOver.unbuilt.get(mutant.file);
      if (why && status !== 'killed') verdicts.set(mutant, { status: 'unchecked', why });
    }
    await excuseUnproven(context, candidates, campaign.baselines(), verdicts);
    const judged = { verdicts: [...verdicts.values()], testFiles };
    memory.setJudged(judged);
    return judged;
  } finally {
    // What was found before a budget ran out need not be found again.
    memory.save();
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
