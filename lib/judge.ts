import { refuseIfIndexChanged } from './change/git/write-tree.js';
import { BUILT_IN_STEPS } from './policy/config/built-in-steps.js';
import { checkStepNames } from './policy/config/check-step-names.js';
import type { Config } from './policy/config/types.js';
import { recordDebt } from './policy/debts.js';
import { buildReport, errorReport } from './report/build-report.js';
import { recordRun } from './report/history/record-run.js';
import { saveReport } from './report/save-report.js';
import type { Report } from './report/types.js';
import { VerifyResult } from './report/verify-result.js';
import { checkOptions } from './running/check-options.js';
import { NeedsOwnProcess } from './running/daemon/residence.js';
import { describeError } from './running/describe-error.js';
import { loadPlugins } from './running/load-plugins.js';
import { openJudgement, type Judgement } from './running/open-judgement.js';
import { runSteps } from './running/run-steps.js';
import { selectSteps } from './running/select-steps.js';
import type { RunOptions } from './running/types.js';
import type { Step } from './step.js';

export interface VerifyBuildOptions extends RunOptions {
  /** Replaces the default list, which is the built-in steps, then `commands`, then `plugins`. */
  steps?: readonly Step[];
}

/** @internal The steps that come with the package, which the orchestrator is handed. */
export interface BuiltInSteps {
  /** Cheapest first, then the configuration's `commands`. */
  list(config: Config): Step[];
  /** Why a command does not run a step. */
  leftOutBy(command: RunOptions['command'], step: string): string | undefined;
}

/** @internal One run. `inspect` lets the command line read the judged tree before it is closed. */
export async function judge(
  options: VerifyBuildOptions,
  builtIn: BuiltInSteps,
  inspect?: (report: Report, judgement: Judgement) => Promise<void>,
): Promise<VerifyResult> {
  const startedAt = performance.now();
  let judgement: Judgement | undefined;
  try {
    checkOptions(options);
    judgement = await openJudgement({ ...options, needsTools: !options.only && !options.steps });
    const { config } = judgement.policy;
    if (options.residence && (config.plugins?.length || judgement.policy.own.plugins?.length))
      throw new NeedsOwnProcess();
    const steps = options.steps ?? (await configuredSteps(judgement, builtIn));
    const plan = await selectSteps(steps, config, options, (name) => builtIn.leftOutBy(options.command, name));
    const reports = await runSteps(plan, judgement, options, startedAt);
    options.signal?.throwIfAborted();
    if (options.staged) await refuseIfIndexChanged(judgement.workspace.store);
    const built = buildReport(options, judgement, reports, performance.now() - startedAt);
    const report = options.commit && options.since === undefined ? built : saveReport(built, judgement.state);
    if (!options.commit) recordRun(report, judgement, isWholeGate(options));
    if (options.hook && report.ok) recordDebt(judgement, report);
    await inspect?.(report, judgement);
    return new VerifyResult(report);
  } catch (error) {
    if (error instanceof NeedsOwnProcess) throw error;
    const problem = describeError(error, 'Run `npx verify clean` and try again. If it recurs, please report it.');
    return new VerifyResult(errorReport(options, problem, judgement?.scope));
  } finally {
    await judgement?.close();
  }
}

/** @internal */
export async function configuredSteps(judgement: Judgement, builtIn: BuiltInSteps): Promise<Step[]> {
  const { policy, tree } = judgement;
  const plugins = await loadPlugins(judgement);
  const ownPlugins = (): Promise<Step[]> =>
    loadPlugins({ ...judgement, policy: { ...policy, config: policy.own, source: tree } });
  await checkStepNames(policy.own, tree, plugins, ownPlugins);
  const all = [...builtIn.list(policy.config), ...plugins];
  // A user's step stands in for one of ours that has its name.
  const isReplaced = ({ name }: Step, at: number): boolean =>
    at < BUILT_IN_STEPS.length && all.slice(BUILT_IN_STEPS.length).some((own) => own?.name === name);
  return all.filter((step, at) => !isReplaced(step, at));
}

function isWholeGate({ command = 'verify', only, skip, shard, steps }: VerifyBuildOptions): boolean {
  return (command === 'verify' || command === 'gate') && !only && !skip?.length && !shard && !steps;
}
