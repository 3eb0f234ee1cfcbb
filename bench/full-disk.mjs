// Runs verify on a disk of its own that fills up at another moment each time, and on a read-only temp folder. A run
// must be right, or exit 2 and name the cause; and the next one, with room again, must be right. Linux only.
// Usage: unshare --map-root-user --mount node bench/full-disk.mjs [--step KILOBYTES] [--seed N] [--quick]
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { FaultProject } from './support/fault-project.mjs';

const { values } = parseArgs({
  options: {
    step: { type: 'string', default: '200' },
    seed: { type: 'string', default: '1' },
    quick: { type: 'boolean' },
  },
});
/** After so many right runs in a row, more room will show nothing new. */
const ENOUGH = 3;

function mountDisk() {
  const dir = fs.mkdtempSync(path.join(os.tmpdir(), 'verify-disk-'));
  execFileSync('mount', ['-t', 'tmpfs', '-o', 'size=500m', 'tmpfs', dir]);
  process.on('exit', () => (execFileSync('umount', ['--lazy', dir]), fs.rmdirSync(dir)));
  return dir;
}

const disk = mountDisk();
const remount = (options) => execFileSync('mount', ['-o', `remount,${options}`, disk]);
const project = FaultProject.create({ ...values, parent: disk });
const result = { runs: 0, right: 0, refused: 0, unclear: [], damaged: [], wrongAfterwards: [] };

/** Returns whether the run was right in spite of the fault. */
async function tryWith(label, cause, begin, end) {
  const run = project.prepare(values.seed, result.runs++);
  const before = project.fingerprint();
  begin();
  const { status, report, isRight } = await project.judge(run);
  end();
  const errors = [report.error, ...report.steps.flatMap(({ findings = [] }) => findings)];
  if (isRight) result.right++;
  else if (status === 2 && errors.some((error) => cause.test(`${error?.message} ${error?.hint}`))) result.refused++;
  else {
    result.unclear.push(label);
    console.error(`${label}, exit ${status}, expected ${run.due}: ${JSON.stringify(report)}`);
  }
  if (!(await project.isRight(run))) result.wrongAfterwards.push(label);
  if (project.fingerprint() !== before) result.damaged.push(label);
  return isRight;
}

function leaveFree(kilobytes) {
  const { blocks, bfree, bsize } = fs.statfsSync(disk);
  remount(`size=${((blocks - bfree) * bsize) / 1024 + kilobytes}k`);
}

for (const [start, step] of Object.entries({ cold: Number(values.step), warm: Number(values.step) / 10 })) {
  for (let free = 0, streak = 0; streak < ENOUGH; free += step) {
    if (start === 'cold') project.cli('clean');
    const fill = () => leaveFree(Math.round(free));
    const isRight = await tryWith(`${start}, ${free} KB free`, /disk/i, fill, () => remount('size=500m'));
    streak = isRight ? streak + 1 : 0;
  }
}

project.cli('clean');
const temp = (project.env.TMPDIR = mountDisk());
for (const state of ['empty', 'used']) {
  const setTo = (mode) => () => execFileSync('mount', ['-o', `remount,bind,${mode}`, temp]);
  await tryWith(`read-only temp folder, ${state}`, /TMPDIR/, setTo('ro'), setTo('rw'));
}
project.cli('daemon', 'stop');
console.log(JSON.stringify(result));
process.exitCode = result.unclear.length + result.damaged.length + result.wrongAfterwards.length > 0 ? 1 : 0;
