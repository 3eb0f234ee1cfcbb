// Values that only save time. Several runs may write at once and any file may be pruned, so each carries a checksum,
// and what is missing or damaged is a miss.
import fs from 'node:fs';
import path from 'node:path';
import { readFolder, statsOf } from '../../basics/file-system.js';
import { shortHash } from '../../basics/hash.js';
import { orUndefined } from '../../basics/or-undefined.js';
import { isTempFull } from '../../basics/temp-folder.js';
import { writeAtomic } from '../../basics/write-atomic.js';

/** What a file takes on disk at the least. */
const BLOCK_BYTES = 4096;
const PRUNE_EVERY_MS = 3_600_000;

/** An entry is found only with the `seal` that it was written with. */
export function readEntry<T>(dir: string, name: string, seal = ''): T | undefined {
  return orUndefined(() => {
    const stored = fs.readFileSync(path.join(dir, name));
    const space = stored.indexOf(' ');
    const json = stored.subarray(space + 1);
    return stored.toString('latin1', 0, space) === shortHash(seal, json) ? (JSON.parse(String(json)) as T) : undefined;
  });
}

/** False if the write failed. What is learnt on a full disk is not to be trusted, so it is not kept. */
export function writeEntry(dir: string, name: string, value: unknown, seal = ''): boolean {
  const json = JSON.stringify(value);
  try {
    if (!isTempFull()) writeAtomic(path.join(dir, name), `${shortHash(seal, json)} ${json}`, 0o600);
    return true;
  } catch {
    return false;
  }
}

/** Deletes the oldest entries of a folder that has grown too large. */
export function dropOldest(dir: string, maxBytes: number, maxEntries = Infinity): void {
  const entries = readFolder(dir).map(({ name }) => {
    const { size = 0, mtimeMs = 0 } = statsOf(path.join(dir, name)) ?? {};
    return { file: path.join(dir, name), size, mtimeMs };
  });
  let bytes = 0;
  for (const [index, { file, size }] of entries.sort((a, b) => b.mtimeMs - a.mtimeMs).entries()) {
    bytes += size + BLOCK_BYTES;
    if (index >= maxEntries || bytes > maxBytes) orUndefined(() => fs.rmSync(file));
  }
}

/** The same now and then, for a folder with too many entries to look at in every run. */
export function pruneEntries(dir: string, maxBytes: number): void {
  if (Date.now() - (readEntry<number>(dir, 'pruned') ?? 0) < PRUNE_EVERY_MS) return;
  writeEntry(dir, 'pruned', Date.now());
  dropOldest(dir, maxBytes);
}
