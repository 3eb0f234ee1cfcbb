// Outlives a run that is killed outright, and ends its tools. It reads "+pid" and "-pid" until the run's pipe closes.
import { createInterface } from 'node:readline';
import { killTree } from './kill-tree.js';

const running = new Set<number>();
for await (const line of createInterface({ input: process.stdin })) {
  if (line.startsWith('+')) running.add(Number(line.slice(1)));
  else running.delete(Number(line.slice(1)));
}
for (const pid of running) if (pid > 1) killTree(pid);
