import type { Unchecked } from '../step-result.js';
import { jsonLine } from './terminal-text.js';
import type { Finding, Report, StepReport } from './types.js';
import { clipText } from './wording.js';

const MAX_STEPS = 20;
const MAX_FINDINGS = 8;
const MAX_CHARACTERS = 240;
const MAX_NOTES = 3;
const MAX_ACTIONS = 4;
const MAX_UNCHECKED = 8;
// A path is never cut, since it would then name another file. A longer one would crowd out every other finding.
const MAX_PATH_BYTES = 2000;
// One byte is left for the line break.
const MAX_BYTES = 7999;

/** The report cut to fit an agent's context. What blocks is cut last, and `omitted` counts what is gone. */
export function boundReport(report: Report): Report {
  for (let characters = MAX_CHARACTERS; ; characters = Math.floor(characters / 2)) {
    const bounded = clipReport(report, characters);
    // Each failing step keeps one finding for as long as shorter texts can make room.
    if (shed(bounded, 1) || (characters <= 60 && shed(bounded, 0))) return bounded;
    // A path cannot be shortened, and by now nothing else is left to cut.
    if (characters < 8) return { ...bounded, reportPath: undefined };
  }
}

function clipReport(report: Report, characters: number): Report {
  const clip = (text: string): string => clipText(text, characters);
  const steps = mostImportant(report.steps, MAX_STEPS).map((step) => clipStep(step, clip));
  const omitted = (report.omitted ?? 0) + report.steps.length - steps.length;
  return {
    ...report,
    command: clip(report.command),
    steps,
    ...(omitted > 0 && { omitted }),
    ...(report.unchecked && { unchecked: clipUnchecked(report.unchecked, characters) }),
    nextActions: report.nextActions.slice(0, MAX_ACTIONS).map(({ command, description }) => ({
      command: clipText(command, characters < 30 ? characters : MAX_CHARACTERS),
      description: clip(description),
    })),
    ...(report.error && { error: { message: clip(report.error.message), hint: clip(report.error.hint) } }),
  };
}

/** The last entry stands for those that are cut. When room is short, it stands for all. */
function clipUnchecked(all: readonly Unchecked[], characters: number): Unchecked[] {
  const room = characters < MAX_CHARACTERS / 2 ? 1 : MAX_UNCHECKED;
  const kept = all.slice(0, all.length > room ? room - 1 : room);
  const rest = all.length > kept.length ? [{ what: `${all.length - kept.length} more`, why: 'see reportPath' }] : [];
  return [
    ...kept.map(({ what, why }) => ({ what: clipText(what, characters), why: clipText(why, characters) })),
    ...rest,
  ];
}

function mostImportant(steps: readonly StepReport[], count: number): StepReport[] {
  if (steps.length <= count) return [...steps];
  const rank = ({ status, deferred }: StepReport): number =>
    status === 'failure' ? 0 : deferred ? 1 : status === 'success' ? 2 : 3;
  return steps.toSorted((a, b) => rank(a) - rank(b)).slice(0, count);
}

function clipStep(step: StepReport, clip: (text: string) => string): StepReport {
  const { findings: all, notes, skipReason, ...rest } = step;
  const clipped: StepReport = { ...rest, name: clip(step.name) };
  if (skipReason !== undefined) clipped.skipReason = clip(skipReason);
  if (all) {
    const isError = (finding: Finding): boolean => finding.severity === 'error';
    const listable = all.filter(({ file = '' }) => Buffer.byteLength(jsonLine(file)) <= MAX_PATH_BYTES);
    const kept = [...listable.filter(isError), ...listable.filter((one) => !isError(one))].slice(0, MAX_FINDINGS);
    clipped.omitted = (step.omitted ?? 0) + all.length - kept.length;
    clipped.findings = kept.map((finding) => ({
      ...finding,
      rule: clip(finding.rule),
      message: clip(finding.message),
      ...(finding.hint !== undefined && { hint: clip(finding.hint) }),
      ...(finding.waived !== undefined && { waived: clip(finding.waived) }),
    }));
  }
  if (notes) clipped.notes = notes.slice(0, MAX_NOTES).map(clip);
  return clipped;
}

/** Drops warnings, then notes, then errors down to `floor` a step, from the fullest step first. */
function shed(report: Report, floor: number): boolean {
  const fullest = (eligible: (step: StepReport) => boolean): StepReport | undefined =>
    report.steps.filter(eligible).sort((a, b) => (b.findings?.length ?? 0) - (a.findings?.length ?? 0))[0];
  while (Buffer.byteLength(jsonLine(report)) > MAX_BYTES) {
    const withWarning = fullest(({ findings }) => findings?.at(-1)?.severity === 'warning');
    const withNotes = fullest(({ notes }) => notes !== undefined);
    if (!withWarning && withNotes) {
      delete withNotes.notes;
      continue;
    }
    const step = withWarning ?? fullest(({ findings = [] }) => findings.length > floor);
    if (!step) return false;
    step.findings?.pop();
    step.omitted = (step.omitted ?? 0) + 1;
  }
  return true;
}
