import type { Task } from '../../lib/policy/task/types.js';
import { TOOL_ERROR, type Finding } from '../../lib/report/types.js';
import type { VerifyResult } from '../../lib/report/verify-result.js';
import { VerifyError } from '../../lib/verify-error.js';
import { ChecklistStep } from '../../steps/constraints/checklist-step.js';
import type { Criterion } from '../../steps/constraints/task-criteria.js';
import { containSteps } from '../contain-steps.js';
import { VerifyBuild } from '../verify-build.js';

interface ChecklistItem {
  text: string;
  /** `excused` is broken, but waived or not blocking by "severity". */
  state: 'met' | 'broken' | 'excused' | 'due';
}

interface Checklist {
  items: ChecklistItem[];
  findings: Finding[];
  result: VerifyResult;
}

const MARKS = { met: '[x]', broken: '[!]', excused: '[~]', due: '[ ]' };
const FINDINGS_SHOWN = 20;

/** Judges the working tree by the open task's criteria. */
export async function runChecklist(options: { runChecks: boolean }): Promise<Checklist> {
  const step = new ChecklistStep(options);
  const result = await containSteps((signal) => new VerifyBuild({ steps: [step], signal }).run());
  const { findings = [], skipReason } = result.steps[0] ?? {};
  const crash = result.error ?? findings.find(({ rule }) => rule === TOOL_ERROR);
  if (crash) throw new VerifyError(crash.message, crash.hint ?? 'Run it again.');
  if (skipReason) {
    const hint = 'Switch constraints on, or ask a person to run `npx verify task drop`.';
    throw new VerifyError(`The task cannot be checked, because constraints is ${skipReason}.`, hint);
  }
  const blocking = new Set(findings.filter(({ severity }) => severity === 'error').map(headline));
  const stateOf = ({ due, findings: own }: Criterion): ChecklistItem['state'] => {
    if (own.length === 0) return due ? 'due' : 'met';
    return own.some((finding) => blocking.has(headline(finding))) ? 'broken' : 'excused';
  };
  return { items: step.criteria.map((item) => ({ text: item.text, state: stateOf(item) })), findings, result };
}

function headline({ message }: { message: string }): string {
  return message.split('\n', 1)[0]?.trim() ?? '';
}

export function checklistLines(task: Task, { items, findings }: Checklist): string[] {
  const errors = findings.filter(({ severity }) => severity === 'error');
  const details = errors.slice(0, FINDINGS_SHOWN).map(({ id, rule, message, hint }) => {
    return `\n${id}  ${rule}  ${[message, hint].join('\n').replaceAll('\n', '\n    ')}`;
  });
  return [
    `Task${task.title ? ` "${task.title}"` : ''}, started ${task.startedAt}`,
    ...items.map(({ text, state }) => `  ${MARKS[state]} ${text}${state === 'due' ? ' (due at task done)' : ''}`),
    ...(items.length === 0 ? ['  It has no criteria.'] : []),
    ...details,
    ...(errors.length > FINDINGS_SHOWN ? [`\nAnd ${errors.length - FINDINGS_SHOWN} more.`] : []),
  ];
}
