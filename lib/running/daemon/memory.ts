import fs from 'node:fs';
import os from 'node:os';
import { execaSync } from 'execa';
import { descendantsOf } from '../processes/kill-tree.js';
import type { Resident } from './protocol.js';
import { registrations, unregister } from './registry.js';

const MIB = 1024 * 1024;

/** For the daemons of all worktrees together, between runs. */
export function memoryCap({ VERIFY_DAEMON_MEMORY_MB }: NodeJS.ProcessEnv): number {
  const available = Math.min(os.totalmem(), process.constrainedMemory?.() || Infinity);
  return Number(VERIFY_DAEMON_MEMORY_MB) > 0 ? Number(VERIFY_DAEMON_MEMORY_MB) * MIB : available / 4;
}

/** This process and all below it. */
export function residents(): Resident[] {
  if (process.platform === 'win32') return windowsResidents();
  return [process.pid, ...descendantsOf(process.pid)]
    .map((pid) => ({ pid, bytes: bytesOf(pid) }))
    .filter(({ bytes }) => bytes > 0);
}

/** Takes the registrations of the least recently used daemons, until the rest fit. */
export function evictOthers(cap: number): void {
  let total = 0;
  for (const [file, daemon] of [...registrations()].sort(([, a], [, b]) => b.usedAt - a.usedAt)) {
    const isOwn = daemon.pid === process.pid;
    // A live daemon touches its file every few seconds.
    const isDead = Date.now() - (fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0) > 120_000;
    if (!isOwn && (isDead || total + daemon.bytes > cap)) unregister(file, daemon);
    else total += daemon.bytes;
  }
}

function bytesOf(pid: number): number {
  try {
    if (process.platform !== 'linux') return 1024 * Number(execaSync('ps', ['-o', 'rss=', '-p', String(pid)]).stdout);
    return 1024 * Number(/^VmRSS:\s*(\d+)/m.exec(fs.readFileSync(`/proc/${pid}/status`, 'latin1'))?.[1] ?? 0);
  } catch {
    return 0;
  }
}

function windowsResidents(): Resident[] {
  const query = `Get-CimInstance Win32_Process -Filter 'ParentProcessId=${process.pid}' | % { "$($_.ProcessId) $($_.WorkingSetSize)" }`;
  const { stdout } = execaSync('powershell', ['-NoProfile', '-Command', query], { reject: false });
  const children = Array.from(String(stdout).matchAll(/(\d+) (\d+)/g), ([, pid, bytes]) => ({
    pid: Number(pid),
    bytes: Number(bytes),
  }));
  return [{ pid: process.pid, bytes: process.memoryUsage.rss() }, ...children];
}
