import { setMaxListeners } from 'node:events';
import { hash } from '../basics/hash.js';
import { isTempFull, tempFolder } from '../basics/temp-folder.js';
import { LIMITS } from '../limits.js';
import { BuildFailed } from '../project/builds/build-failed.js';
import { TOOL_ERROR, type Finding, type StepRun } from '../report/types.js';
import type { StepContext } from '../step-context.js';
import { StepResult } from '../step-result.js';
import type { Step } from '../step.js';
import { VerifyError } from '../verify-error.js';
import { applyPolicy } from './apply-policy.js';
import { createContext, type Run } from './create-context.js';
import { describeError, FOR_A_FULL_DISK } from './describe-error.js';
import { cleanText, identifyFindings } from './identify-findings.js';
import { stepCacheKey } from './step-cache-key.js';

/** The reason with which `loop` and the commit hook stop the steps that do not fit their budget. */
export class OutOfBudget extends Error {}

/** Runs one step to a report, whatever it does: throw, hang or return nonsense. */
export async function runStep(
  step: Step,
  run: Run,
  dependencies: Promise<StepRun[]>,
  runSignal: AbortSignal,
): Promise<StepRun> {
  const { name } = step;
  const { judgement } = run;
  const own = new AbortController();
  const signal = AbortSignal.any([runSignal, own.signal]);
  setMaxListeners(0, signal);
  const context = createContext(run, judgement.views[0], name, signal);
  let started = performance.now();
  let timer: NodeJS.Timeout | undefined;

  const attempt = async (): Promise<StepRun> => {
    const key = await stepCacheKey(step, context, run);
    const remembered = key === undefined ? undefined : judgement.cache.get<StepRun>(key);
    const prepared = remembered ? undefined : step.prepare?.(context);
    prepared?.catch(() => {});
    const blocked = skipForDependency(name, await dependencies);
    if (blocked) return blocked;
    started = performance.now();
    if (remembered) return applyPolicy({ ...remembered, cached: remembered.status !== 'skipped' || undefined }, run);

    timer = startTimeout(run, name, own);
    context.progress('');
    const raw = await runAgainstEveryParent(step, context, run, prepared).finally(() => refuseFullDisk(run));
    const report = applyPolicy(raw, run);
    if (key !== undefined && report.status !== 'failure' && !signal.aborted) judgement.cache.set(key, raw);
    return report;
  };

  const timed = (report: StepRun): StepRun => {
    const { name, status, ...rest } = report;
    return status === 'skipped'
      ? report
      : { name, status, durationMs: Math.round(performance.now() - started), ...rest };
  };
  try {
    return timed(await untilAborted(attempt(), signal));
  } catch (thrown) {
    const error: unknown = signal.aborted ? signal.reason : thrown;
    own.abort(error);
    if (error instanceof OutOfBudget) return timed(await cutShort(name, context, run, error.message));
    return timed({ name, status: 'failure', filesChecked: 0, findings: [toolError(name, error, run)] });
  } finally {
    clearTimeout(timer);
  }
}

function refuseFullDisk({ judgement }: Run): void {
  if (!judgement.workspace.hasCopies || !isTempFull()) return;
  throw new VerifyError(`The disk of ${tempFolder()} is full, so no tool's answer can be trusted.`, FOR_A_FULL_DISK);
}

/** Errors that a step had found by the end of the budget block all the same. */
async function cutShort(name: string, context: StepContext, run: Run, skipReason: string): Promise<StepRun> {
  // In a merge, they have not been tried against every parent.
  const soFar = (run.judgement.views.length === 1 && run.partial.get(name)) || {};
  const report = applyPolicy(await toReport(name, StepResult.of(soFar), context, run), run);
  if (report.status === 'failure') return { ...report, covered: undefined, deferred: true, skipReason };
  return { name, status: 'skipped', skipReason, deferred: true, unchecked: report.unchecked };
}

function skipForDependency(name: string, dependencies: readonly StepRun[]): StepRun | undefined {
  const failed = dependencies.find(({ status }) => status === 'failure');
  if (failed) return { name, status: 'skipped', skipReason: `${failed.name} failed` };
  const deferred = dependencies.find((dependency) => dependency.deferred);
  return deferred && { name, status: 'skipped', skipReason: `${deferred.name} was deferred`, deferred: true };
}

/** A merge answers only for what is wrong against every one of its parents. */
async function runAgainstEveryParent(
  step: Step,
  context: StepContext,
  run: Run,
  prepared?: Promise<void>,
): Promise<StepRun> {
  const report = await runOnce(step, context, run, prepared);
  const place = ({ rule, file, line }: Finding): string => hash(rule, file, line);
  for (const view of run.judgement.views.slice(1)) {
    if (!report.findings?.some(({ severity }) => severity === 'error')) break;
    const { findings = [] } = await runOnce(step, createContext(run, view, step.name, context.signal), run);
    const blamed = new Set(findings.filter(({ severity }) => severity === 'error').map(place));
    report.findings = report.findings.filter((finding) => finding.severity !== 'error' || blamed.has(place(finding)));
  }
  return report;
}

async function runOnce(step: Step, context: StepContext, run: Run, prepared?: Promise<void>): Promise<StepRun> {
  let result: StepResult;
  try {
    await prepared;
    result = await step.run(context);
  } catch (error) {
    if (!(error instanceof BuildFailed)) throw error;
    result = StepResult.failure({ findings: error.findings });
  }
  return toReport(step.name, result, context, run);
}

async function toReport(name: string, result: StepResult, context: StepContext, { judgement }: Run): Promise<StepRun> {
  const clean = (text: string): string => cleanText(text, judgement.workspace);
  const unchecked = result?.unchecked?.map(({ what, why }) => ({ what: clean(what), why: clean(why) }));
  if (result?.status === 'skipped') {
    return { name, status: 'skipped', skipReason: clean(result.skipReason || 'no reason given'), unchecked };
  }
  if ((result?.status !== 'success' && result?.status !== 'failure') || !Array.isArray(result.findings)) {
    const hint = 'Return StepResult.success(), StepResult.failure() or StepResult.skipped() from run().';
    throw new VerifyError(`The step ${name} returned no StepResult.`, hint);
  }
  const findings = await identifyFindings(name, result, judgement);
  const notes = result.notes?.length ? result.notes.map(clean) : undefined;
  const covered = result.covered?.filter((file) => context.changes.get(file));
  // The status is settled by applyPolicy, from the findings alone.
  return { name, status: 'success', filesChecked: result.filesChecked, findings, notes, unchecked, covered };
}

export function timeoutSeconds({ judgement, options }: Run): number {
  const byDefault = options.command === 'gate' ? LIMITS.gateStepSeconds : LIMITS.stepSeconds;
  return judgement.policy.config.timeoutSeconds ?? byDefault;
}

function startTimeout(run: Run, name: string, own: AbortController): NodeJS.Timeout {
  const seconds = timeoutSeconds(run);
  const hint = 'Find what hangs, or raise "timeoutSeconds" in verify.config.json.';
  const expire = (): void => own.abort(new VerifyError(`${name} timed out after ${seconds} s.`, hint));
  return setTimeout(expire, seconds * 1000).unref();
}

function untilAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    if (signal.aborted) reject(signal.reason);
    signal.addEventListener('abort', () => reject(signal.reason));
    work.then(resolve, reject);
  });
}

function toolError(name: string, error: unknown, { judgement }: Run): Finding {
  const { message, hint } = describeError(error, `Repair what ${name} runs; \`npx verify doctor\` may show how.`);
  const clean = (text: string): string => cleanText(text, judgement.workspace);
  const id = hash(name, TOOL_ERROR).slice(0, 8);
  return { id, rule: TOOL_ERROR, severity: 'error', message: clean(message), hint: clean(hint) };
}
