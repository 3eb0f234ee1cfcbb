import { openTrialRunner, runnableProjects, withBuiltOutput, type TestProject } from '../../lib/internal.js';
import type { StepContext } from '../../lib/step-api.js';
import { planMutants, type Plan } from './plan/plan-mutants.js';
import { TrialMemory } from './trials/trial-memory.js';

export interface Prepared {
  projects: TestProject[];
  plan: Plan;
  /** Undefined if there are no mutants. */
  memory?: TrialMemory;
  /** What the runners were given in place of the real files, unless the verdicts are known already. */
  handedOver?: HandedOver;
}

interface HandedOver {
  files: ReadonlyMap<string, string>;
  /** Why a source's mutants are missing from the build that tests load. */
  unbuilt: Map<string, string>;
}

/** Starts instrumenting, so that it is done by the time the tests are. Undefined if there is no runner. */
export function prepareMutation(context: StepContext): Promise<Prepared | undefined> {
  return context.shared('mutation plan', () => {
    const preparing = (async (): Promise<Prepared | undefined> => {
      const projects = await runnableProjects(context, context.tree);
      if (projects.length === 0) return undefined;
      const plan = await planMutants(context, projects);
      if (plan.mutants.length === 0) return { projects, plan };
      const memory = await TrialMemory.open(context, plan);
      return {
        projects,
        plan,
        memory,
        handedOver: memory.judged ? undefined : await handOver(context, projects, plan),
      };
    })();
    preparing.catch(() => {});
    return preparing;
  });
}

async function handOver(
  context: StepContext,
  projects: readonly TestProject[],
  { sources }: Plan,
): Promise<HandedOver> {
  const graph = await context.tree.imports();
  const unbuilt = new Map<string, string>();
  const files = await withBuiltOutput(context, sources, (failed, why) =>
    failed.forEach((file) => unbuilt.set(file, why)),
  );
  // The tests that look closest at the code always see the real files.
  const near = new Set([
    ...context.changes.matching(),
    ...[...sources.keys()].flatMap((file) => graph.importersOf(file)),
  ]);
  for (const project of projects) {
    const runner = openTrialRunner(context, project);
    await runner.instrument(context, files);
    runner.measureAlong?.(near);
    // A runner with a copy of its own shares no process with the tests step, so it starts meanwhile.
    if (projects.length === 1 && !runner.measureAlong) runner.list(context).catch(() => {});
  }
  return { files, unbuilt };
}
