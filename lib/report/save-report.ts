import fs from 'node:fs';
import path from 'node:path';
import type { LocalState } from '../running/state/local-state.js';
import type { Report } from './types.js';

const KEPT_REPORTS = 20;

/** Stores the unabridged report under a name of its own, so that a run beside this one cannot replace it. */
export function saveReport(report: Report, state: LocalState): Report {
  const name = path.join('reports', `${Date.now()}-${process.pid}.json`);
  const saved = { ...report, reportPath: path.join(state.dir, name) };
  try {
    state.writeJson(name, saved);
    for (const old of recentReports(state).slice(KEPT_REPORTS)) fs.rmSync(old, { force: true });
    return saved;
  } catch {
    // A full disk does not change the verdict.
    return report;
  }
}

/** The paths of the stored reports, newest first. */
export function recentReports(state: LocalState): string[] {
  const dir = path.join(state.dir, 'reports');
  const names = fs.existsSync(dir) ? fs.readdirSync(dir).filter((name) => name.endsWith('.json')) : [];
  return names
    .sort()
    .reverse()
    .map((name) => path.join(dir, name));
}
