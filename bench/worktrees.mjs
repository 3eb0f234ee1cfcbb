// Runs verify in several worktrees of one repository at once, each on edits of its own. Checks every verdict, and
// that what stays in memory between runs keeps to the cap. Linux only.
// Usage: node bench/worktrees.mjs [--worktrees 8] [--rounds 3] [--cap MEGABYTES] [--seed N] [--quick]
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { FaultProject } from './support/fault-project.mjs';

const number = (value) => ({ type: 'string', default: String(value) });
const { values } = parseArgs({
  options: { worktrees: number(8), rounds: number(3), cap: number(2000), seed: number(1), quick: { type: 'boolean' } },
});
/** A daemon measures itself within a second of its run, and one that must go sees that within another. */
const SETTLE_MS = 5000;

const project = FaultProject.create(values);
project.env.VERIFY_DAEMON_MEMORY_MB = values.cap;
const worktrees = Array.from({ length: Number(values.worktrees) }, (_, at) => project.addWorktree(`worktree${at}`));
const megabytes = () => Math.round(project.processes().reduce((sum, each) => sum + each.megabytes, 0));

const result = { runs: 0, wrong: 0, cap: Number(values.cap), atRest: [], atPeak: 0 };
const sampler = setInterval(() => (result.atPeak = Math.max(result.atPeak, megabytes())), 500);
for (let round = 0; round < Number(values.rounds); round++) {
  const runs = worktrees.map((worktree) => worktree.prepare(values.seed, result.runs++));
  const verdicts = await Promise.all(worktrees.map((worktree, at) => worktree.isRight(runs[at])));
  result.wrong += verdicts.filter((isRight) => !isRight).length;
  await sleep(SETTLE_MS);
  result.atRest.push(megabytes());
}
clearInterval(sampler);
for (const worktree of worktrees) worktree.cli('daemon', 'stop');
console.log(JSON.stringify(result));
process.exitCode = result.wrong > 0 || Math.max(...result.atRest) > result.cap ? 1 : 0;
