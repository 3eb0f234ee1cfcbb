import { code, prose } from '../markdown-text.js';
import type { StepReport } from '../types.js';
import { crashed } from '../verdict.js';
import { plural } from '../wording.js';
import type { Review } from './schema.js';

/** The task's criteria as Markdown. One is ticked only if this run checked it and it held. */
export function taskChecklist({ task, switchedOff }: Review, constraints: StepReport | undefined): string[] {
  if (!task) return ['No task was open, so no criteria were recorded.'];
  const item = (text: string, rule: string): string => {
    const isOff = switchedOff.includes(`constraints/${rule}`) || switchedOff.includes('constraints');
    const isUnknown = !constraints || constraints.status === 'skipped' || constraints.omitted || crashed(constraints);
    // The limits on risky paths share the rule `change-size`, and their findings do not speak of the task.
    const broken = constraints?.findings?.some((finding) => finding.rule === rule && /\btask\b/.test(finding.message));
    if (broken) return `- [ ] ${text}: **not met**`;
    return isOff || isUnknown ? `- [ ] ${text}: not checked in this run` : `- [x] ${text}`;
  };
  const limits = [
    ...(task.maxFiles === undefined ? [] : [plural(task.maxFiles, 'file')]),
    ...(task.maxLines === undefined ? [] : [plural(task.maxLines, 'line')]),
  ];
  return [
    ...(task.title ? [`Task: ${prose(task.title)}`, ''] : []),
    ...(task.allow.length > 0 ? [item(`Changes only ${task.allow.map(code).join(', ')}`, 'out-of-scope')] : []),
    ...(limits.length > 0 ? [item(`Changes at most ${limits.join(' and ')}`, 'change-size')] : []),
    ...(task.noNewDependencies ? [item('Adds no dependency', 'new-dependency')] : []),
    ...task.checks.map((command) => `- [ ] ${code(command)} passes: due at \`verify task done\``),
  ];
}
