import fs from 'node:fs';
import path from 'node:path';
import { OWNER_FILE } from '../running/state/private-home.js';
import { Slot } from './slot.js';

const DAY_MS = 24 * 3600 * 1000;
const KEEP_UNUSED_MS = 14 * DAY_MS;
const MAX_TOOL_CACHE_BYTES = 1024 ** 3;

/** Empties every slot of a worktree that no run is using. Returns how many are in use. */
export function emptySlots(home: string): number {
  return forEachFreeSlot(home, (slot) => slot.empty());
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
      if (gone || age(path.join(slot.dir, 'copies')) > KEEP_UNUSED_MS) slot.empty();
      else if (bytesIn(caches) > MAX_TOOL_CACHE_BYTES) fs.rmSync(caches, { recursive: true, force: true });
    });
  }
}

function forEachFreeSlot(home: string, use: (slot: Slot) => void): number {
  let busy = 0;
  for (const name of fs.readdirSync(home).filter((entry) => entry.startsWith('slot-'))) {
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
