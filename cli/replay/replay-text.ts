import { terminalLine } from '../../lib/report/terminal-text.js';
import { fit, pad, paragraphs, widthOf, wrap } from '../../lib/report/terminal/layout.js';
import type { Screen } from '../../lib/report/terminal/screen.js';
import { duration, place, plural } from '../../lib/report/wording.js';
import type { Replayed } from './replay-commit.js';
import type { Replay } from './summarize.js';

const OUTCOMES = [
  ['passed', 'green'],
  ['blocked', 'red'],
  ['no verdict', 'yellow'],
] as const;
const MAX_REASONS = 3;
const MAX_RULES = 15;
const MAX_PACKAGES = 5;

export function replayText({ commits, summary, steps, rules, suggestion, notes }: Replay, screen: Screen): string {
  const { total, passed, blocked, couldNotVerify, medianMs } = summary;
  const prose = (text: string): string[] => wrap(terminalLine(text), screen.columns);
  const outcomes = `${passed} passed, ${blocked} blocked, ${couldNotVerify} could not be verified`;
  return paragraphs([
    commits.flatMap((commit) => [commitLine(commit, screen), ...reasonLines(commit, screen)]),
    table(screen, [
      ['Step', 'Commits', 'Blocked', 'Median'],
      ...steps.map((step) => [step.name, step.ran, step.blocked, duration(step.medianMs)]),
    ]),
    table(screen, [
      ['Rule', 'Blocked', 'Errors', 'Warnings'],
      ...rules
        .slice(0, MAX_RULES)
        .map((each) => [`${each.step}/${each.rule}`, each.blocked, each.errors, each.warnings]),
    ]).concat(rules.length > MAX_RULES ? `… and ${rules.length - MAX_RULES} more, which --json lists.` : []),
    [`${plural(total, 'commit')}: ${outcomes}. Median ${duration(medianMs)}.`, ...notes, ...drift(commits)].flatMap(
      prose,
    ),
    suggestion
      ? [
          ...suggestion.reasons.flatMap(prose),
          ...prose(`With this in verify.config.json, ${suggestion.passed} of ${total} would have passed:`),
          ...JSON.stringify(suggestion.config, null, 2).split('\n').map(terminalLine),
        ]
      : [],
  ]);
}

export function commitLine(replayed: Replayed, { colors, columns }: Screen): string {
  const { commit, exitCode, durationMs, subject, parents } = replayed;
  const [outcome, color] = OUTCOMES[exitCode];
  const title = fit(terminalLine(parents.length > 1 ? `(merge) ${subject}` : subject), Math.max(columns - 44, 12));
  return `${commit.slice(0, 7)}  ${colors[color](pad(outcome, 10))}  ${duration(durationMs).padStart(8)}  ${title}`;
}

function reasonLines({ findings, error }: Replayed, { colors, columns }: Screen): string[] {
  const errors = findings.filter(({ severity }) => severity === 'error');
  const lines = errors
    .slice(0, MAX_REASONS)
    .map((each) => [`${each.step}/${each.rule}`, place(each), each.message].filter(Boolean).join('  '));
  if (errors.length > MAX_REASONS) lines.push(`… and ${errors.length - MAX_REASONS} more`);
  if (errors.length === 0 && error) lines.push(error.message);
  return lines.map((line) => colors.dim(fit(`  ${terminalLine(line)}`, columns)));
}

function drift(commits: readonly Replayed[]): string[] {
  const affected = commits.filter(({ packagesDiffering }) => packagesDiffering.length > 0);
  if (affected.length === 0) return [];
  const names = [...new Set(affected.flatMap(({ packagesDiffering }) => packagesDiffering))];
  const listed = names.slice(0, MAX_PACKAGES).join(', ') + (names.length > MAX_PACKAGES ? ', …' : '');
  const which = `${plural(affected.length, 'commit')}, the newest ${affected[0]?.commit.slice(0, 7)}`;
  return [`The installed packages (${listed}) differ from the lockfile of ${which}. That may change a verdict.`];
}

/** The first row is the header, and alone it is no table. */
function table({ colors }: Screen, rows: readonly (string | number)[][]): string[] {
  const cells = rows.map((row) => row.map((cell) => terminalLine(String(cell))));
  const widths = cells[0]?.map((_, at) => Math.max(...cells.map((row) => widthOf(row[at] ?? '')))) ?? [];
  const [header = '', ...body] = cells.map(([name = '', ...counts]) =>
    [pad(name, widths[0] ?? 0), ...counts.map((cell, at) => cell.padStart(widths[at + 1] ?? 0))].join('  '),
  );
  return body.length > 0 ? [colors.bold(header), ...body] : [];
}
