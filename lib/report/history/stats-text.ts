import { terminalLine } from '../terminal-text.js';
import { fit, pad, paragraphs, widthOf } from '../terminal/layout.js';
import type { Screen } from '../terminal/screen.js';
import { duration, plural } from '../wording.js';
import type { Spread, Stats } from './compute-stats.js';
import type { RecentCommits } from './recent-commits.js';

const MAX_RULES = 15;

export function statsText(stats: Stats, commits: RecentCommits, damagedLines: number, screen: Screen): string {
  return paragraphs([
    ...(stats.since === null ? [['No runs are recorded yet. Run `npx verify`.']] : runSections(stats, screen)),
    commitLines(commits, screen),
    damagedLines > 0 ? [`Passed over ${plural(damagedLines, 'damaged line')} of the history.`] : [],
  ]);
}

function runSections({ since, runs, commands, steps, rules, redToGreen, tasks }: Stats, screen: Screen): string[][] {
  const time = (spread: Spread | null, key: keyof Spread): string => (spread ? duration(spread[key]) : '-');
  const { rounds, fixed, stillRed } = redToGreen;
  const outcomes = `${runs.passed} passed, ${runs.blocked} blocked, ${runs.couldNotVerify} could not verify`;
  const fixes = rounds ? `median ${rounds.median}, at most ${rounds.max}, over ${plural(fixed, 'block')}` : 'none yet';
  const share = `${tasks.withCriteria} of ${plural(tasks.changes, 'change')} (${Math.round(100 * tasks.share)}%)`;
  const table = (header: string[], rows: (string | number)[][]): string[] =>
    columns([header, ...rows]).map((line, index) => (index === 0 ? screen.colors.bold(line) : line));
  return [
    [`${plural(runs.total, 'run')} since ${since?.slice(0, 10)}: ${outcomes}.`],
    table(
      ['Command', 'Runs', 'Median', '90%', 'Longest'],
      commands.map(({ command, runs, durationMs: ms }) => [
        command,
        runs,
        ...(['median', 'p90', 'max'] as const).map((key) => time(ms, key)),
      ]),
    ),
    table(
      ['Step', 'Runs', 'Failed', 'Errors', 'Warnings', 'Median'],
      steps.map((step) => [
        step.name,
        step.runs,
        step.failed,
        step.errors,
        step.warnings,
        time(step.durationMs, 'median'),
      ]),
    ),
    table(
      ['Rule', 'Errors', 'Warnings', 'Waived'],
      rules.slice(0, MAX_RULES).map((rule) => [`${rule.step}/${rule.rule}`, rule.errors, rule.warnings, rule.waived]),
    ).concat(rules.length > MAX_RULES ? `… and ${rules.length - MAX_RULES} more, which --json lists.` : []),
    [
      `Rounds from red to green: ${fixes}${stillRed > 0 ? `; ${plural(stillRed, 'worktree')} still red` : ''}.`,
      `Work with task criteria: ${share}.`,
    ],
  ];
}

function commitLines(commits: RecentCommits, { colors, columns: width }: Screen): string[] {
  const { total, verified, partlyVerified, neverVerified: never } = commits;
  if (total === 0) return [];
  const counts = `${verified} verified, ${partlyVerified} partly, ${never.length} never`;
  return [
    `Of the last ${plural(total, 'commit')}, on this machine: ${counts}.`,
    ...(never.length > 0 ? [colors.bold('Never verified')] : []),
    ...never.map(({ sha, date, subject, author }) =>
      fit(terminalLine(`  ${sha.slice(0, 7)}  ${date.slice(0, 10)}  ${subject} (${author})`), width),
    ),
  ];
}

/** The first column is aligned left and the rest right. A header alone is no table. */
function columns(rows: readonly (string | number)[][]): string[] {
  const cells = rows.map((row) => row.map((cell) => terminalLine(String(cell))));
  const width = (column: number): number => Math.max(...cells.map((row) => widthOf(row[column] ?? '')));
  const line = (row: string[]): string =>
    row.map((cell, at) => (at === 0 ? pad(cell, width(at)) : cell.padStart(width(at)))).join('  ');
  return rows.length > 1 ? cells.map(line) : [];
}
