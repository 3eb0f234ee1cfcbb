import type { Snapshot } from '../../change/types.js';
import { terminalLine, terminalText } from '../terminal-text.js';
import type { Finding, Report, StepReport } from '../types.js';
import { place } from '../wording.js';
import { codeFrame } from './code-frame.js';
import { hanging, widthOf } from './layout.js';
import type { Screen } from './screen.js';

// For each step. Past these, more text only pushes the first findings off the screen.
const MAX_ERRORS = 10;
const MAX_FRAMES = 5;
const MAX_WARNINGS = 5;
const MAX_MESSAGE_LINES = 20;
const MAX_RULES_COUNTED = 3;

/** The judged text of the files that get a code frame. One that is binary or cannot be read goes without. */
export async function framedSources({ steps }: Report, tree: Snapshot): Promise<Map<string, string>> {
  const sources = new Map<string, string>();
  for (const { file, line } of steps.flatMap((step) => withSeverity(step, 'error').slice(0, MAX_FRAMES))) {
    if (file === undefined || line === undefined) continue;
    const text = await tree.read(file).catch(() => undefined);
    if (text !== undefined && !text.includes('\0')) sources.set(file, text);
  }
  return sources;
}

/** Blocks of lines: warnings first and errors last, since the end of the output is what stays on the screen. */
export function findingBlocks({ steps }: Report, sources: ReadonlyMap<string, string>, screen: Screen): string[][] {
  const blocksOf = (step: StepReport, severity: Finding['severity']): string[][] => {
    const findings = withSeverity(step, severity);
    const shown = findings.slice(0, severity === 'error' ? MAX_ERRORS : MAX_WARNINGS);
    const blocks = shown.map((finding, index) => {
      const source = severity === 'error' && index < MAX_FRAMES ? sources.get(finding.file ?? '') : undefined;
      // Advice that has just been given is not given again.
      const hint = finding.hint === shown[index - 1]?.hint ? undefined : finding.hint;
      return findingBlock(step.name, { ...finding, hint }, source, screen);
    });
    const rest = findings.slice(shown.length);
    if (rest.length === 0) return blocks;
    const more = `${rest.length} more from ${step.name}: ${commonestRules(rest)}`;
    return [...blocks, hanging('… ', terminalLine(more), screen.columns).map(screen.colors.dim)];
  };
  return (['warning', 'error'] as const).flatMap((severity) => steps.flatMap((step) => blocksOf(step, severity)));
}

/** Whether `findingBlocks` leaves any finding out. */
export function isAbridged({ steps }: Report): boolean {
  return steps.some(
    (step) => withSeverity(step, 'error').length > MAX_ERRORS || withSeverity(step, 'warning').length > MAX_WARNINGS,
  );
}

function findingBlock(step: string, finding: Finding, source: string | undefined, screen: Screen): string[] {
  const { columns, colors } = screen;
  const { line, column, hint, waived } = finding;
  const message = hanging('  ', terminalText(finding.message), columns);
  return [
    ...heading(step, finding, screen),
    ...message.slice(0, MAX_MESSAGE_LINES),
    ...(message.length > MAX_MESSAGE_LINES ? [colors.dim('  …')] : []),
    ...(source === undefined || line === undefined ? [] : codeFrame(source, line, column, screen)),
    ...(waived === undefined ? [] : hanging('  ', `Waived: ${terminalText(waived)}`, columns).map(colors.dim)),
    ...(hint && waived === undefined ? hanging('  → ', terminalText(hint), columns).map(colors.cyan) : []),
  ];
}

/** The place is never broken, so that a terminal can still open it on a click. */
function heading(step: string, finding: Finding, { columns, colors }: Screen): string[] {
  const [paint, mark] = finding.severity === 'error' ? [colors.red, '✖'] : [colors.yellow, '▲'];
  const where = terminalLine(place(finding));
  const rule = terminalLine(`${step}/${finding.rule}`);
  const id = terminalLine(finding.id);
  const label = `${paint(rule)}  ${colors.dim(id)}`;
  if (!where) return [`${paint(mark)} ${label}`];
  const start = `${paint(mark)} ${colors.bold(where)}`;
  return widthOf(`${mark} ${where}  ${rule}  ${id}`) <= columns ? [`${start}  ${label}`] : [start, `  ${label}`];
}

function commonestRules(findings: readonly Finding[]): string {
  const counts = new Map<string, number>();
  for (const { rule } of findings) counts.set(rule, (counts.get(rule) ?? 0) + 1);
  const commonest = [...counts].sort(([, a], [, b]) => b - a).slice(0, MAX_RULES_COUNTED);
  const named = commonest.map(([rule, count]) => `${rule} (${count})`).join(', ');
  return counts.size > MAX_RULES_COUNTED ? `${named} and others` : named;
}

function withSeverity({ findings = [] }: StepReport, wanted: Finding['severity']): Finding[] {
  return findings.filter(({ severity }) => severity === wanted);
}
