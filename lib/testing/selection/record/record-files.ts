// Several worktrees write here at once, and any file may be pruned. What is missing or damaged only costs a run.
import fs from 'node:fs';
import path from 'node:path';
import { isTempFull } from '../../../basics/temp-folder.js';
import { writeAtomic } from '../../../basics/write-atomic.js';
import { shortHash } from './outline.js';

/** What a file takes on disk at the least. */
const BLOCK_BYTES = 4096;
const PRUNE_EVERY_MS = 3_600_000;

export function readEntry<T>(dir: string, name: string): T | undefined {
  try {
    const stored = fs.readFileSync(path.join(dir, name), 'utf8');
    const json = stored.slice(stored.indexOf(' ') + 1);
    return stored.startsWith(`${shortHash(json)} `) ? (JSON.parse(json) as T) : undefined;
  } catch {
    return undefined;
  }
}

export function writeEntry(dir: string, name: string, value: unknown): void {
  if (isTempFull()) return;
  const json = JSON.stringify(value);
  try {
    writeAtomic(path.join(dir, name), `${shortHash(json)} ${json}`);
  } catch {
    // The tests will run again.
  }
}

/** Now and then, deletes the oldest entries of a folder that has grown too large. */
export function pruneEntries(dir: string, maxBytes: number): void {
  if (Date.now() - (readEntry<number>(dir, 'pruned') ?? 0) < PRUNE_EVERY_MS) return;
  writeEntry(dir, 'pruned', Date.now());
  const entries = fs.readdirSync(dir).map((name) => {
    const { size = 0, mtimeMs = 0 } = fs.statSync(path.join(dir, name), { throwIfNoEntry: false }) ?? {};
    return { name, size, mtimeMs };
  });
  let bytes = 0;
  for (const { name, size } of entries.sort((a, b) => b.mtimeMs - a.mtimeMs))
    if ((bytes += size + BLOCK_BYTES) > maxBytes) fs.rmSync(path.join(dir, name), { force: true });
}
