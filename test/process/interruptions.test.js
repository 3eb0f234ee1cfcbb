import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { scriptedRepo } from '../support/probe.js';
import { BIN, Outcome, PACKAGE_ROOT } from '../support/repo.js';

/** Starts a grandchild in a group of its own, records its id in the home folder, and waits there for "go". */
const WAITING = `const home = process.env.HOME + '/';
const { pid } = child_process.spawn('sleep', ['100'], { detached: !fs.existsSync(home + 'go'), stdio: 'ignore' });
fs.appendFileSync(home + 'pids', pid + '\\n');
setInterval(() => {
  if (!fs.existsSync(home + 'go')) return;
  process.kill(pid);
  console.log(fs.readFileSync('a', 'utf8'));
  process.exit(1);
}, 50);`;

async function until(condition) {
  while (!condition()) await setTimeout(50);
}

async function started(repo, count) {
  const file = path.join(repo.scratch, 'pids');
  const pids = () => (fs.existsSync(file) ? fs.readFileSync(file, 'utf8').split('\n').slice(0, -1) : []);
  await until(() => pids().length >= count);
  return pids();
}

function isRunning(pid) {
  try {
    // Without an init process, an ended one can stay listed as a zombie.
    return process.platform === 'linux'
      ? !/\) Z/.test(fs.readFileSync(`/proc/${pid}/stat`, 'utf8'))
      : process.kill(pid, 0);
  } catch {
    return false;
  }
}

test.each(['SIGINT', 'SIGKILL'])('%s ends the whole process tree', async (signal) => {
  const repo = scriptedRepo(WAITING).write({ a: '' });
  const run = repo.start(['--only', 'script', '--json']);
  const [pid] = await started(repo, 1);
  process.kill(-run.pid, signal);
  expect((await run.ended).status).toBe(signal === 'SIGINT' ? 2 : null);
  await until(() => !isRunning(pid));
});

test('two runs at once each judge the tree that they started with', async () => {
  const repo = scriptedRepo(WAITING);
  const runs = [];
  for (const text of ['first', 'second']) {
    runs.push(repo.write({ a: text }).start(['--only', 'script', '--json']));
    await started(repo, runs.length);
  }
  repo.write({ a: 'third', '../go': '' });
  const ends = await Promise.all(runs.map(({ ended }) => ended));
  expect(ends.map(({ stdout }) => new Outcome(stdout).step('script').findings[0].message)).toEqual(['first', 'second']);
});

test('a hung tool is deferred by loop and is an error otherwise', () => {
  const repo = scriptedRepo('setInterval(() => {}, 1000)', {}, { timeoutSeconds: 2 }).write({ a: '' });
  expect(repo.verify('loop', '--budget', '1', '--only', 'script').step('script').deferred).toBe(true);
  expect(repo.verify('--only', 'script').errors).toEqual(['tool-error script timed out after 2 s.']);
});

test('endless output is cut off', () => {
  const repo = scriptedRepo("const more = () => process.stdout.write('x'.repeat(1e6), more); more()");
  expect(repo.check('script', { a: '' }).errors).toEqual([expect.stringMatching(/printed more than 64 MiB/)]);
});

test('runs killed at random moments lose nothing', () => {
  const { status, stdout } = scriptedRepo('').run(process.execPath, [
    path.join(PACKAGE_ROOT, 'bench/kill.mjs'),
    '2',
    '--quick',
  ]);
  expect([status, JSON.parse(stdout)]).toEqual([0, expect.objectContaining({ kills: 2, damaged: [], wrong: [] })]);
});

// A disk that can fill up takes a mount of its own, which only Linux offers, and not in every container.
const OWN_MOUNTS = ['--map-root-user', '--mount'];
const mountingTest = spawnSync('unshare', [...OWN_MOUNTS, 'true']).status === 0 ? test : test.skip;

mountingTest('a temp disk that is full or read-only is exit 2, and never blamed on the change', () => {
  const repo = scriptedRepo("fs.writeFileSync('large', Buffer.alloc(+fs.readFileSync('size', 'utf8')))");
  const onSmallDisk = (commands) => {
    const script = `mount -t tmpfs -o size=8m tmpfs "$TMPDIR" && ${commands}`;
    const verify = [process.execPath, BIN, '--only', 'script', '--json', '--no-cache'];
    const { stdout, status } = repo.run('unshare', [...OWN_MOUNTS, 'sh', '-c', script, 'sh', ...verify]);
    return new Outcome(stdout, status);
  };

  repo.write({ size: '1000' });
  expect(onSmallDisk('"$@"').exitCode).toBe(0);

  const readOnly = onSmallDisk('"$@" && mount -o remount,bind,ro "$TMPDIR" && "$@"');
  expect(readOnly.exitCode).toBe(2);
  expect(readOnly.report.error.hint).toContain('Set TMPDIR');

  repo.write({ size: '9000000' });
  const full = onSmallDisk('"$@"');
  expect(full.exitCode).toBe(2);
  expect(full.errors).toEqual([expect.stringMatching(/^tool-error The disk of .* is full/)]);
});
