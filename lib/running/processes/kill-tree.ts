import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { remember } from '../../basics/memo.js';
import { orUndefined } from '../../basics/or-undefined.js';

/** Ends a process that leads its own group, that group, and descendants that have left it. */
export function killTree(pid: number): void {
  if (process.platform === 'win32') {
    spawnSync('taskkill', ['/pid', String(pid), '/T', '/F'], { stdio: 'ignore', windowsHide: true });
    return;
  }
  killDescendants(pid);
  killGroup(pid);
}

export function killGroup(pid: number): void {
  if (process.platform !== 'win32') kill(-pid);
}

export function killDescendants(pid: number): void {
  for (const descendant of process.platform === 'win32' ? [] : descendantsOf(pid)) {
    kill(-descendant);
    kill(descendant);
  }
}

export function descendantsOf(pid: number): number[] {
  const children = new Map<number, number[]>();
  for (const [child, parent] of parentsByPid()) remember(children, parent, () => []).push(child);
  const tree = new Set([pid]);
  for (const member of tree) for (const child of children.get(member) ?? []) tree.add(child);
  return [...tree].slice(1);
}

function kill(target: number): void {
  try {
    process.kill(target, 'SIGKILL');
  } catch {
    // It has already ended.
  }
}

function parentsByPid(): [number, number][] {
  // Slim Linux images have /proc but no ps.
  if (process.platform === 'linux') {
    const pids = fs.readdirSync('/proc').filter((name) => /^\d+$/.test(name));
    return pids.map((pid) => [Number(pid), linuxParent(pid)]);
  }
  const table = spawnSync('ps', ['-A', '-o', 'pid=,ppid='], { encoding: 'utf8' }).stdout ?? '';
  return Array.from(table.matchAll(/(\d+)\s+(\d+)/g), ([, pid, parent]) => [Number(pid), Number(parent)]);
}

function linuxParent(pid: string): number {
  // "pid (name) state parent ...", where the name may hold anything.
  const stat = orUndefined(() => fs.readFileSync(`/proc/${pid}/stat`, 'latin1'));
  return stat ? Number(stat.slice(stat.lastIndexOf(')') + 2).split(' ')[1]) : 0;
}
