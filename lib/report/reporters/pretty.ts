import { terminalLine, terminalText } from '../terminal-text.js';
import { findingBlocks, isAbridged } from '../terminal/finding-list.js';
import { hanging, paragraphs, wrap } from '../terminal/layout.js';
import { screenOf, type Screen } from '../terminal/screen.js';
import { stepTable } from '../terminal/step-table.js';
import type { NextAction, Report } from '../types.js';
import { verdictOf } from '../verdict.js';
import { duration, plural } from '../wording.js';

const MAX_UNCHECKED = 10;
const LOOKS = {
  verified: { mark: '✔', color: 'green' },
  incomplete: { mark: '○', color: 'yellow' },
  blocked: { mark: '✖', color: 'red' },
  unverified: { mark: '✖', color: 'red' },
} as const;

/** The report for a person at a terminal. `sources` holds the judged text of the files to show code from. */
export function pretty(
  report: Report,
  sources: ReadonlyMap<string, string> = new Map(),
  screen: Screen = screenOf(process.stdout),
): string {
  const blocks = report.error
    ? [errorLines(report.error, screen)]
    : [
        ...findingBlocks(report, sources, screen),
        stepTable(report.steps, screen),
        uncheckedLines(report, screen),
        verdictLines(report, screen),
        ...report.nextActions.map((action) => actionLines(action, screen)),
      ];
  return paragraphs(blocks);
}

function errorLines({ message, hint }: NonNullable<Report['error']>, { columns, colors }: Screen): string[] {
  return [
    colors.red(colors.bold('✖ Could not verify')),
    ...hanging('  ', terminalText(message), columns),
    ...hanging('  → ', terminalText(hint), columns).map(colors.cyan),
  ];
}

function uncheckedLines({ unchecked = [] }: Report, { columns, colors }: Screen): string[] {
  const shown = unchecked.slice(0, MAX_UNCHECKED).map(({ what, why }) => `Not checked: ${what}: ${why}`);
  const more = unchecked.length > shown.length ? [`… and ${unchecked.length - shown.length} more`] : [];
  return [...shown, ...more].flatMap((text) => hanging('○ ', terminalLine(text), columns)).map(colors.yellow);
}

function verdictLines(report: Report, { columns, colors }: Screen): string[] {
  const { kind, title, detail } = verdictOf(report, terminalLine);
  const { mark, color } = LOOKS[kind];
  const { command, scope, durationMs, reportPath } = report;
  const facts = [
    `${plural(scope.files, 'file')} changed${scope.base ? ` since ${scope.base.slice(0, 7)}` : ''}`,
    ...(durationMs === undefined ? [] : [duration(durationMs)]),
  ];
  const oneLine = [command, ...facts].join(' · ');
  const factLines = oneLine.length + 2 <= columns ? [oneLine] : [command, facts.join(' · ')];
  return [
    ...hanging(`${mark} `, `${title}: ${detail}`, columns).map((line) => colors[color](colors.bold(line))),
    ...factLines.flatMap((line) => hanging('  ', terminalLine(line), columns)).map(colors.dim),
    ...(reportPath && isAbridged(report) ? [colors.dim(`  Every finding: ${terminalLine(reportPath)}`)] : []),
  ];
}

/** A command is never broken, so that it can be copied. */
function actionLines({ command, description }: NextAction, { columns, colors }: Screen): string[] {
  return [...wrap(terminalText(description), columns), `  ${colors.dim('$')} ${colors.bold(terminalLine(command))}`];
}
