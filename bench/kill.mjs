// Kills the client, the daemon or a worker at seeded random moments, also during builds. Checks that the repository
// and its node_modules are unchanged, that the next run is right, and that no process is left. Linux only.
// Usage: node bench/kill.mjs [RUNS=100] [--seed N] [--quick]. With --quick, ESLint and TypeScript are left out.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';

const PACKAGE_ROOT = fileURLToPath(new URL('..', import.meta.url));
const { values, positionals } = parseArgs({
  options: { seed: { type: 'string', default: '1' }, quick: { type: 'boolean' } },
  allowPositionals: true,
});
const runs = Number(positionals[0] ?? 100);
const steps = values.quick ? ['marker'] : ['eslint', 'types', 'marker'];
const verify = [path.join(PACKAGE_ROOT, 'dist', 'verify.js'), '--json', '--only', steps.join()];

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'verify-kill-')));
const root = path.join(scratch, 'repository');
const options = { cwd: root, env: { PATH: process.env.PATH, HOME: scratch, TMPDIR: scratch }, encoding: 'utf8' };
const git = (...args) =>
  execFileSync('git', ['-c', 'user.name=Bench', '-c', 'user.email=b@example.com', ...args], options);

const GOOD = (round) => `export const value = ${round};\n`;
const BAD = (round) => `debugger;\nexport const value = missing${round};\n`;

function write(files) {
  for (const [file, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(root, file)), { recursive: true });
    fs.writeFileSync(path.join(root, file), typeof content === 'string' ? content : JSON.stringify(content));
  }
}

function createRepository() {
  const marker =
    "process.exit(Number(fs.readFileSync('node_modules/values/built/value.js', 'utf8').includes('debugger')))";
  const compilerOptions = { checkJs: true, allowJs: true, noEmit: true, lib: ['es5'], types: [] };
  write({
    '.gitignore': 'node_modules\n.env\nbuilt\n',
    '.env': 'SECRET=1\n',
    'package.json': { type: 'module', workspaces: ['src'], dependencies: { values: '*' } },
    'src/package.json': {
      name: 'values',
      type: 'module',
      main: 'built/value.js',
      scripts: { build: 'mkdir -p built && cp value.js built' },
    },
    'node_modules/plain/index.js': 'module.exports = 1;\n',
    'tsconfig.json': { compilerOptions, include: ['src/*.js'] },
    'eslint.config.js': "export default [{ rules: { 'no-debugger': 'error' } }];\n",
    'verify.config.json': { commands: [{ name: 'marker', run: ['node', '-e', marker] }] },
    ...Object.fromEntries(Array.from({ length: 200 }, (_, n) => [`src/module${n}.js`, GOOD(n)])),
  });
  for (const name of ['eslint', 'typescript'])
    fs.symlinkSync(path.join(PACKAGE_ROOT, 'node_modules', name), path.join(root, 'node_modules', name));
  fs.symlinkSync('../src', path.join(root, 'node_modules', 'values'));
  git('init', '-q');
  git('add', '-A');
  git('commit', '-qm', 'Start');
}

/** A number from 0 to 1 that depends only on the seed and its labels. */
function random(...labels) {
  return (
    createHash('sha256')
      .update([values.seed, ...labels].join())
      .digest()
      .readUInt32BE() /
    2 ** 32
  );
}

/** Every name, mode and byte of the working tree and .git, less our own state. */
function fingerprint(entry = root, hash = createHash('sha256')) {
  if (entry === path.join(root, '.git', 'verify')) return hash;
  const stats = fs.lstatSync(entry);
  hash.update(`${entry}\0${stats.mode}\0`);
  if (stats.isDirectory()) for (const name of fs.readdirSync(entry).sort()) fingerprint(path.join(entry, name), hash);
  else hash.update(stats.isSymbolicLink() ? fs.readlinkSync(entry) : fs.readFileSync(entry));
  return hash;
}

/** Stages one version and leaves the opposite unstaged. Returns the run's arguments and the status due from each step. */
function prepare(round) {
  const isStaged = random(round, 'mode') < 0.5;
  const stagesBad = random(round, 'verdict') < 0.5;
  write({ 'src/value.js': (stagesBad ? BAD : GOOD)(round) });
  git('add', 'src/value.js');
  write({ 'src/value.js': (stagesBad ? GOOD : BAD)(round), 'untracked.txt': `${round}\n` });
  return { args: isStaged ? [...verify, '--staged'] : verify, due: isStaged === stagesBad ? 'failure' : 'success' };
}

/** Every process that was started for this repository, which its HOME shows. */
function processes() {
  return fs.readdirSync('/proc').flatMap((pid) => {
    try {
      const isOurs =
        /^\d+$/.test(pid) && fs.readFileSync(`/proc/${pid}/environ`, 'latin1').includes(`HOME=${scratch}\0`);
      return isOurs
        ? { pid: Number(pid), isDaemon: fs.readFileSync(`/proc/${pid}/cmdline`, 'latin1').includes('daemon.js') }
        : [];
    } catch {
      return [];
    }
  });
}

/** Returns what was killed, or nothing if the run had ended. */
async function killAfter(args, milliseconds, round) {
  const child = spawn(process.execPath, args, { ...options, detached: true, stdio: 'ignore' });
  let victim;
  const timer = setTimeout(() => {
    const kind = ['client', 'daemon', 'worker'][Math.floor(3 * random(round, 'victim'))];
    const others = processes().filter(({ pid, isDaemon }) => pid !== child.pid && isDaemon === (kind === 'daemon'));
    const other = kind === 'client' ? undefined : others[Math.floor(others.length * random(round, 'which'))];
    try {
      process.kill(other?.pid ?? (random(round, 'group') < 0.5 ? -child.pid : child.pid), 'SIGKILL');
      victim = other ? kind : 'client';
    } catch {
      // It has just ended.
    }
  }, milliseconds);
  await once(child, 'exit');
  clearTimeout(timer);
  return victim;
}

function isRight({ args, due }) {
  const { status, stdout } = spawnSync(process.execPath, args, options);
  const ran = JSON.parse(stdout).steps.filter(({ name }) => steps.includes(name));
  const isDue =
    status === Number(due === 'failure') && ran.length === steps.length && ran.every((step) => step.status === due);
  if (!isDue) console.error(`Expected ${due}: ${stdout}`);
  return isDue;
}

const result = {
  runs,
  seed: values.seed,
  killed: { client: 0, daemon: 0, worker: 0 },
  damaged: [],
  wrong: [],
  left: 0,
};
try {
  createRepository();
  const first = prepare(0);
  const started = performance.now();
  if (!isRight(first)) result.wrong.push(0);
  let duration = performance.now() - started;
  for (let round = 1; round <= runs; round++) {
    const run = prepare(round);
    // Some runs start cold, so that kills also land while the private copy is first written.
    if (random(round, 'cold') < 0.25) spawnSync(process.execPath, [verify[0], 'clean'], options);
    const before = fingerprint().digest('hex');
    const victim = await killAfter(run.args, random(round, 'moment') * duration, round);
    if (victim) result.killed[victim]++;
    else duration *= 0.9;
    const afterKill = fingerprint().digest('hex');
    if (!isRight(run)) result.wrong.push(round);
    if (afterKill !== before || fingerprint().digest('hex') !== before) result.damaged.push(round);
  }
  spawnSync(process.execPath, [verify[0], 'daemon', 'stop'], options);
  await sleep(3000);
  result.left = processes().length;
} finally {
  fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
}
console.log(JSON.stringify(result));
process.exitCode = result.damaged.length + result.wrong.length + result.left > 0 ? 1 : 0;
