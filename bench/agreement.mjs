// Replays a checkout's last commits and plants seeded faults, with the project's own scripts as the judge.
// It resets the checkout as it goes, so give it a clone of its own, installed from the lockfile of its HEAD.
// Usage: node bench/agreement.mjs CHECKOUT --judge COMMAND... [--install COMMAND]
//          [--commits N | --commit SHA...] [--seed N] [--faults a,b]
import { parseArgs } from 'node:util';
import { Checkout } from './support/checkout.mjs';
import { FAULT_NAMES, plant } from './support/faults.mjs';

const options = {
  judge: { type: 'string', multiple: true, default: [] },
  install: { type: 'string' },
  commits: { type: 'string', default: '10' },
  commit: { type: 'string', multiple: true },
  seed: { type: 'string', default: '1' },
  faults: { type: 'string', default: FAULT_NAMES.join() },
};
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const checkout = new Checkout(positionals[0]);
if (values.judge.length === 0 || checkout.git('status', '--porcelain'))
  throw new Error('Give a clean checkout and a --judge.');
const start = checkout.git('rev-parse', 'HEAD');
const TOOL_STEPS = 'syntax,oxlint,biome,eslint,types,tests,scripts';
const SOURCES = ['ts', 'tsx', 'mts', 'js', 'jsx', 'mjs', 'cjs', 'vue', 'svelte'].map((extension) => `*.${extension}`);
const LOCKFILES = ['package-lock.json', 'pnpm-lock.yaml', 'yarn.lock', 'bun.lock', 'bun.lockb'];
const tally = { commits: {}, planted: {} };

const lockfileAt = (commit) => checkout.git('ls-tree', commit, '--', ...LOCKFILES);
const shell = (command) => checkout.run(command, [], { shell: true, env: { ...checkout.env, CI: 'true' } });

let installed = lockfileAt(start);
const uninstallable = new Set();

/** False if the commit's packages cannot be installed, as when one is no longer published. */
function goTo(commit) {
  const lockfile = lockfileAt(commit);
  checkout.git('reset', '-q', '--hard', commit);
  checkout.git('clean', '-qfd');
  if (lockfile === installed || uninstallable.has(lockfile)) return lockfile === installed;
  if (!values.install) throw new Error(`${commit} has another lockfile. Give an --install command.`);
  const { status, stdout, stderr } = shell(values.install);
  installed = status === 0 ? lockfile : undefined;
  if (status !== 0) {
    uninstallable.add(lockfile);
    console.error(`--- install at ${commit}\n${stdout.slice(-500)}${stderr.slice(-500)}`);
  }
  return status === 0;
}

const runs = new Map();
function runAt(commit, command) {
  const key = `${commit} ${command}`;
  if (!runs.has(key)) runs.set(key, goTo(commit) ? shell(command) : { status: 1, stderr: 'It cannot be installed.' });
  return runs.get(key);
}

/** Only a script that passes on the base can speak against the change. */
function askScripts(commit, base) {
  const failsAt = (at) => (command) => runAt(at, command).status !== 0;
  const broken = values.judge.find((command) => failsAt(commit)(command) && !failsAt(base)(command));
  return { broken, failing: broken ?? values.judge.find(failsAt(commit)) };
}

function outcomeOf(status, { broken, failing }) {
  if (broken) return status === 0 ? 'false pass' : 'both block';
  // A block on a script that fails either way may be right or wrong: somebody has to read it.
  if (failing) return status === 0 ? 'already failing' : 'to be read';
  return status === 0 ? 'both pass' : 'wrong block';
}

/** Judges what is staged on top of `base`. What the two sides said in a disagreement goes to stderr. */
function compare(counts, label, base, commit = checkout.git('commit-tree', checkout.git('write-tree'), '-m', label)) {
  const { status, report, ms } = checkout.verify('--staged', '--only', TOOL_STEPS);
  const scripts = askScripts(commit, base);
  const outcome = status === 2 ? 'exit 2' : outcomeOf(status, scripts);
  counts[outcome] = (counts[outcome] ?? 0) + 1;
  const first = report.error ?? report.steps.find((step) => step.status === 'failure')?.findings[0];
  const cause = [scripts.failing && `[${scripts.failing}]`, first?.rule, first?.file, first?.message].filter(Boolean);
  const summary = cause.join(' ').replace(/\s+/g, ' ').slice(0, 220);
  console.log(`${outcome.padEnd(15)} exit ${status} ${Math.round(ms / 1000)} s  ${label} ${summary}`);
  if (outcome.startsWith('both')) return;
  const { stdout = '', stderr = '' } = scripts.failing ? runAt(commit, scripts.failing) : {};
  console.error(`--- ${label}\n${JSON.stringify(report)}\n${stdout.slice(-1500)}${stderr.slice(-1500)}`);
}

function newestCommits() {
  return checkout.git('rev-list', '--no-merges', '--min-parents=1', '-200', start, '--', ...SOURCES).split('\n');
}

try {
  for (const fault of values.faults.split(',').filter(Boolean)) {
    goTo(start);
    const place = plant(checkout, fault, values.seed);
    if (place) compare(tally.planted, `${fault} in ${place}`, start);
  }
  let left = values.commit?.length ?? Number(values.commits);
  for (const name of values.commit ?? newestCommits()) {
    if (left === 0) break;
    const [commit, parent] = checkout.git('rev-parse', name, `${name}^`).split('\n');
    if (!goTo(commit)) {
      console.log(`not installable ${commit.slice(0, 8)}`);
      continue;
    }
    left--;
    checkout.git('reset', '-q', '--soft', parent);
    compare(tally.commits, commit.slice(0, 8), parent, commit);
  }
} finally {
  checkout.verify('daemon', 'stop');
  goTo(start);
}
console.log(JSON.stringify(tally));
const outcomes = Object.keys({ ...tally.commits, ...tally.planted });
process.exitCode = ['false pass', 'wrong block', 'exit 2'].some((outcome) => outcomes.includes(outcome)) ? 1 : 0;
