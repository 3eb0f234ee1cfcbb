// Replays a checkout's last commits and plants seeded faults, with the project's own scripts as the judge.
// It resets the checkout as it goes, so give it a clone of its own.
// Usage: node bench/agreement.mjs CHECKOUT --judge COMMAND... [--commits N] [--seed N] [--faults a,b]
import path from 'node:path';
import { parseArgs } from 'node:util';
import { Checkout } from './support/checkout.mjs';
import { chooseTarget, FAULTS } from './support/faults.mjs';

const options = {
  judge: { type: 'string', multiple: true, default: [] },
  commits: { type: 'string', default: '10' },
  seed: { type: 'string', default: '1' },
  faults: { type: 'string', default: Object.keys(FAULTS).join() },
};
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const checkout = new Checkout(positionals[0]);
if (values.judge.length === 0 || checkout.git('status', '--porcelain'))
  throw new Error('Give a clean checkout and a --judge.');
const start = checkout.git('rev-parse', 'HEAD');
const TOOL_STEPS = 'syntax,oxlint,biome,eslint,types,tests,scripts';
const tally = { agreed: 0, 'false pass': 0, 'wrong block': 0, 'exit 2': 0, 'already failing': 0, 'to be read': 0 };

const reset = (commit) => {
  checkout.git('reset', '-q', '--hard', commit);
  checkout.git('clean', '-qfd');
};
const passes = (command) =>
  checkout.run(command, [], { shell: true, env: { ...checkout.env, CI: 'true' } }).status === 0;
const verdicts = new Map();
function passesAt(commit, command) {
  const key = `${commit} ${command}`;
  if (!verdicts.has(key)) verdicts.set(key, (reset(commit), passes(command)));
  return verdicts.get(key);
}

/** Judges what is staged on top of `base`. Only a script that passes on the base can speak against the change. */
function compare(label, base) {
  const { status, report, ms } = checkout.verify('--staged', '--only', TOOL_STEPS);
  const tree = checkout.git('commit-tree', checkout.git('write-tree'), '-m', 'judged');
  const commit = /^[0-9a-f]{40}$/.test(label) ? label : tree;
  let outcome = status === 2 ? 'exit 2' : status === 0 ? 'agreed' : 'wrong block';
  for (const command of status === 2 ? [] : values.judge) {
    if (passesAt(commit, command)) continue;
    const isNew = passesAt(base, command);
    outcome = !isNew ? 'already failing' : status === 0 ? 'false pass' : 'agreed';
    if (isNew) break;
  }
  // A block on a script that fails either way may be right or wrong: somebody has to read it.
  if (outcome === 'already failing' && status === 1) outcome = 'to be read';
  tally[outcome]++;
  const first = report.error ?? report.steps.find((step) => step.status === 'failure')?.findings[0];
  const cause = first ? ` ${first.rule ?? ''} ${first.file ?? ''} ${first.message}` : '';
  console.log(
    `${outcome.padEnd(15)} exit ${status} ${Math.round(ms / 1000)} s  ${label.replace(/^([0-9a-f]{8})[0-9a-f]{32}$/, '$1')}${cause.slice(0, 220)}`,
  );
}

try {
  // Older dependencies are not installed, so commits that change the lockfile are left out.
  const commits = checkout
    .git('rev-list', '--no-merges', '-200', 'HEAD', '--', '*.ts', '*.tsx', '*.js', '*.vue', '*.svelte')
    .split('\n');
  const replayable = commits.filter(
    (commit) => !/lock|package\.json/.test(checkout.git('show', '--format=', '--name-only', commit)),
  );
  for (const commit of replayable.slice(0, Number(values.commits))) {
    const parent = checkout.git('rev-parse', `${commit}^`);
    reset(commit);
    checkout.git('reset', '-q', '--soft', parent);
    compare(commit, parent);
  }
  for (const fault of values.faults.split(',').filter(Boolean)) {
    reset(start);
    const { file, edited } = chooseTarget(checkout, fault, values.seed) ?? {};
    if (!file) continue;
    checkout.write(file, edited);
    checkout.git('add', file);
    if (fault === 'forgotten add')
      checkout.write(path.join(path.dirname(file), `planted${path.extname(file)}`), 'export {};\n');
    compare(`${fault} in ${file}`, start);
  }
} finally {
  reset(start);
  checkout.verify('daemon', 'stop');
}
console.log(JSON.stringify(tally));
process.exitCode = tally['false pass'] + tally['wrong block'] + tally['exit 2'] > 0 ? 1 : 0;
