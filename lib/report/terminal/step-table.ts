import { groupBy } from '../../basics/group-by.js';
import { terminalLine, terminalText } from '../terminal-text.js';
import type { StepReport } from '../types.js';
import { crashed, tally } from '../verdict.js';
import { duration, plural } from '../wording.js';
import { fit, hanging, pad, widthOf, wrap } from './layout.js';
import type { Colors, Screen } from './screen.js';

const MAX_NAME_WIDTH = 20;
const MAX_NOTES = 5;

export function stepMark({ status, deferred }: StepReport, colors: Colors): string {
  if (status === 'skipped') return deferred ? colors.yellow('○') : colors.dim('-');
  return status === 'success' ? colors.green('✔') : colors.red('✖');
}

/** What came of a step, in a few plain words. */
export function stepOutcome(step: StepReport): string {
  if (step.status === 'skipped') return terminalLine(step.skipReason ?? 'skipped');
  const files = step.filesChecked ? plural(step.filesChecked, 'file') : '';
  const found = crashed(step) ? 'could not finish' : tally([step]) || files;
  return [found, step.cached ? 'cached' : duration(step.durationMs ?? 0)].filter(Boolean).join(' · ');
}

export function nameWidth(names: readonly string[]): number {
  return names.reduce((widest, name) => Math.max(widest, Math.min(widthOf(terminalLine(name)), MAX_NAME_WIDTH)), 0);
}

/** A row for each step with its notes below it. Steps skipped for the same reason share a row. */
export function stepTable(steps: readonly StepReport[], { columns, colors }: Screen): string[] {
  const width = nameWidth(steps.map(({ name }) => name));
  const row = (step: StepReport, names: string): string[] => {
    const paint = step.status === 'skipped' && !step.deferred ? colors.dim : String;
    const mark = stepMark(step, colors);
    const outcome = stepOutcome(step);
    // Where columns would leave too little room, the row runs on as a sentence.
    if (widthOf(names) > width || columns - width < 36) {
      return wrap(`${names}: ${outcome}`, columns - 2).map((line, at) => `${at === 0 ? mark : ' '} ${paint(line)}`);
    }
    return wrap(outcome, columns - width - 4).map(
      (line, at) => `${at === 0 ? mark : ' '} ${paint(pad(at === 0 ? names : '', width))}  ${colors.dim(line)}`,
    );
  };
  const notes = ({ notes: all = [] }: StepReport): string[] =>
    [...all.slice(0, MAX_NOTES), ...(all.length > MAX_NOTES ? [plural(all.length - MAX_NOTES, 'more note')] : [])]
      .flatMap((note) => hanging('  · ', fit(terminalText(note), 4 * columns), columns))
      .map(colors.dim);

  const skipped = steps.filter(({ status }) => status === 'skipped');
  const skippedByReason = groupBy(skipped, ({ skipReason }) => skipReason);
  const namesOf = (group: readonly StepReport[]): string => terminalLine(group.map(({ name }) => name).join(', '));
  return [
    ...[...skippedByReason.values()].flatMap((group) => (group[0] ? row(group[0], namesOf(group)) : [])),
    ...steps
      .filter(({ status }) => status !== 'skipped')
      .flatMap((step) => [...row(step, namesOf([step])), ...notes(step)]),
  ];
}
