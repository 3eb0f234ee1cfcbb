// Kills the client, the daemon or a worker at seeded random moments, also during builds. Checks that the repository
// and its node_modules are unchanged, that the next run is right, and that no process is left. Linux only.
// Usage: node bench/kill.mjs [KILLS=100] [--seed N] [--quick]. With --quick, ESLint, TypeScript and vitest are left out.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { FaultProject, random } from './support/fault-project.mjs';

const { values, positionals } = parseArgs({
  options: { seed: { type: 'string', default: '1' }, quick: { type: 'boolean' } },
  allowPositionals: true,
});
const { seed } = values;
const kills = Number(positionals[0] ?? 100);
const project = FaultProject.create(values);

/** Returns what was killed, or nothing if the run had ended. */
async function killAfter(args, milliseconds, round) {
  const child = spawn(process.execPath, args, { ...project.options, detached: true, stdio: 'ignore' });
  let victim;
  const timer = setTimeout(() => {
    const kind = ['client', 'daemon', 'worker'][Math.floor(3 * random(seed, round, 'victim'))];
    const isOfKind = ({ pid, isDaemon }) => pid !== child.pid && isDaemon === (kind === 'daemon');
    const others = kind === 'client' ? [] : project.processes().filter(isOfKind);
    const other = others[Math.floor(others.length * random(seed, round, 'which'))];
    try {
      process.kill(other?.pid ?? (random(seed, round, 'group') < 0.5 ? -child.pid : child.pid), 'SIGKILL');
      victim = other ? kind : 'client';
    } catch {
      // It has just ended.
    }
  }, milliseconds);
  await once(child, 'exit');
  clearTimeout(timer);
  return victim;
}

const result = { kills, seed, killed: { client: 0, daemon: 0, worker: 0 }, damaged: [], wrong: [], left: 0 };
const started = performance.now();
if (!(await project.isRight(project.prepare(seed, 0)))) result.wrong.push(0);
let duration = performance.now() - started;
for (let round = 1, done = 0; done < kills; round++) {
  const run = project.prepare(seed, round);
  // Some runs start cold, so that kills also land while the private copy is first written.
  if (random(seed, round, 'cold') < 0.25) project.cli('clean');
  const before = project.fingerprint();
  const victim = await killAfter(run.args, random(seed, round, 'moment') * duration, round);
  // The moments keep spreading over a whole run, however long one takes just now.
  duration *= victim ? 1.01 : 0.9;
  if (!victim) continue;
  result.killed[victim]++;
  if (++done % 50 === 0) console.error(JSON.stringify(result));
  const afterKill = project.fingerprint();
  if (!(await project.isRight(run))) result.wrong.push(round);
  if (afterKill !== before || project.fingerprint() !== before) result.damaged.push(round);
}
project.cli('daemon', 'stop');
await sleep(3000);
result.left = project.processes().length;
console.log(JSON.stringify(result));
process.exitCode = result.damaged.length + result.wrong.length + result.left > 0 ? 1 : 0;
