import type { Observation } from '../hooks/setup/doctor/observation.js';
import { terminalLine } from '../lib/report/terminal-text.js';

export const MARKS = { ok: '✓', skipped: '-', warning: '!', problem: '✗' };

/** A titled list of what `doctor` or `init` found; nothing if the list is empty. */
export function describeSection(title: string, found: readonly Observation[]): string[] {
  const width = found.reduce((widest, { name }) => Math.max(widest, name.length), 0);
  const lines = found.flatMap(({ name, status, message, fix }) => [
    `  ${MARKS[status]} ${name.padEnd(width)}  ${message}`,
    ...(fix ? [`    ${' '.repeat(width)}  Fix: ${fix}`] : []),
  ]);
  return lines.length > 0 ? [title, ...lines.map(terminalLine), ''] : [];
}
