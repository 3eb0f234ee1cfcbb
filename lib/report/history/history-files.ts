import fs from 'node:fs';
import path from 'node:path';
import type { Repository } from '../../change/git/repository.js';
import type { LocalState } from '../../running/state/local-state.js';

const CURRENT = 'runs.jsonl';
const FILE_BYTES = 512 * 1024;
const KEPT_FILES = 5;

/** Worktrees share one history, which outlives them. The second folder serves where a sandbox forbids the first. */
export function historyDirs(repository: Repository, state: LocalState): string[] {
  return [...new Set([path.join(repository.commonDir, 'verify', 'history'), path.join(state.dir, 'history')])];
}

/** Oldest first: a full file is named by its time, and digits sort before the current one's name. */
export function historyFiles(dir: string): string[] {
  const names = fs.existsSync(dir) ? fs.readdirSync(dir).filter((name) => name.endsWith('.jsonl')) : [];
  return names.sort().map((name) => path.join(dir, name));
}

/** One appending write, which runs side by side cannot interleave. No file is ever rewritten. */
export function appendLine(dir: string, line: string): void {
  const file = path.join(dir, CURRENT);
  fs.mkdirSync(dir, { recursive: true, mode: 0o700 });
  // The leading break ends any line that a killed run left torn.
  fs.appendFileSync(file, `\n${line}`, { mode: 0o600 });
  try {
    if (fs.statSync(file).size < FILE_BYTES) return;
    fs.renameSync(file, path.join(dir, `${Date.now()}-${process.pid}.jsonl`));
    for (const old of historyFiles(dir).slice(0, -KEPT_FILES)) fs.rmSync(old, { force: true });
  } catch {
    // Another run has just set the file aside.
  }
}
