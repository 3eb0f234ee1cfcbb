import { findingsOf, type StepFinding } from '../findings-of.js';
import { terminalText } from '../terminal-text.js';
import type { Report } from '../types.js';
import { verdictOf } from '../verdict.js';

type Properties = Record<string, string | number | undefined>;

/** GitHub Actions workflow commands, one annotation a line, then the verdict. */
export function github(report: Report): string {
  const { error, steps } = report;
  const { kind, title, detail } = verdictOf(report);
  // GitHub shows only the first few annotations of a job, so the errors lead.
  const errorsFirst = findingsOf(steps).sort((a, b) => Number(b.severity === 'error') - Number(a.severity === 'error'));
  const annotations = errorsFirst.map(annotation);
  if (error) annotations.push(workflowCommand('error', { title }, `${error.message}\n${error.hint}`));
  for (const { what, why } of report.unchecked ?? []) {
    annotations.push(workflowCommand('notice', { title: 'Not checked' }, `${what}: ${why}`));
  }
  if (kind === 'incomplete') annotations.push(workflowCommand('notice', { title }, detail));
  return [...annotations, `${title}: ${detail}.`, ''].join('\n');
}

function annotation({ step, id, rule, severity, file, line, column, message, hint, waived }: StepFinding): string {
  const position = file === undefined ? {} : { file, line, col: column };
  const advice = waived === undefined ? hint : `Waived: ${waived}`;
  const text = advice ? `${message}\n${advice}` : message;
  return workflowCommand(severity, { ...position, title: `${step}/${rule} (${id})` }, text);
}

function workflowCommand(name: string, properties: Properties, text: string): string {
  const pairs = Object.entries(properties).flatMap(([key, value]) =>
    value === undefined ? [] : `${key}=${escapeData(String(value)).replaceAll(':', '%3A').replaceAll(',', '%2C')}`,
  );
  return `::${name} ${pairs.join(',')}::${escapeData(text)}`;
}

function escapeData(text: string): string {
  return terminalText(text.replaceAll('%', '%25').replaceAll('\r', '%0D').replaceAll('\n', '%0A'));
}
