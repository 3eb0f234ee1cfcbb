import fs from 'node:fs';
import path from 'node:path';
import { copiesBeside, OWNER_FILE } from '../running/state/private-home.js';
import { pruneSpares, SPARES } from './place-file.js';
import { Slot } from './slot.js';

/** A file in each slot, as old as its last copy. */
export const LAST_USED = 'used';
const DAY_MS = 24 * 3600 * 1000;
const KEEP_UNUSED_MS = 14 * DAY_MS;
const MAX_TOOL_CACHE_BYTES = 1024 ** 3;

/** Empties every slot of a worktree that no run is using. Returns how many are in use. */
export function emptySlots(home: string): number {
  // Earlier versions kept their slots in the home itself.
  const homes = [home, copiesBeside(home)].filter((dir) => fs.existsSync(dir));
  return homes.reduce((busy, dir) => busy + forEachFreeSlot(dir, (slot) => slot.empty()), 0);
}

/** Once a day, drops the copies of worktrees that are gone or long unused, and tool caches past their cap. */
export function tidyHomes(homesDir: string): void {
  const stamp = path.join(homesDir, 'tidied');
  if (age(stamp) < DAY_MS) return;
  fs.writeFileSync(stamp, '');
  for (const name of fs.readdirSync(homesDir)) {
    const home = path.join(homesDir, name);
    if (!fs.existsSync(path.join(home, OWNER_FILE))) continue;
    const gone = !fs.existsSync(fs.readFileSync(path.join(home, OWNER_FILE), 'utf8'));
    forEachFreeSlot(home, (slot) => {
      const caches = path.join(slot.dir, 'caches');
      if (gone || age(path.join(slot.dir, LAST_USED)) > KEEP_UNUSED_MS) slot.empty();
      else if (bytesIn(caches) > MAX_TOOL_CACHE_BYTES) fs.rmSync(caches, { recursive: true, force: true });
      pruneSpares(path.join(slot.dir, SPARES));
    });
  }
}

function forEachFreeSlot(home: string, use: (slot: Slot) => void): number {
  let busy = 0;
  for (const name of fs.readdirSync(home).filter((entry) => /^(?:slot-)?\d+$/.test(entry))) {
    const slot = Slot.tryTake(path.join(home, name));
    try {
      if (slot) use(slot);
      else busy++;
    } finally {
      slot?.release();
    }
  }
  return busy;
}

function age(file: string): number {
  return Date.now() - (fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0);
}

function bytesIn(entry: string): number {
  const stats = fs.lstatSync(entry, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats?.size ?? 0;
  return fs.readdirSync(entry).reduce((sum, name) => sum + bytesIn(path.join(entry, name)), 0);
}
