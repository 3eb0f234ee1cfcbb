// Times `verify mutate` beside Stryker on the staged change of a checkout, and compares their verdicts.
// Before each of verify's runs, one local variable gets a new name.
// Usage: node bench/mutation.mjs CHECKOUT FILE VARIABLE [--rounds N] [--stryker PATH] [--stryker-config FILE]
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { Checkout } from './support/checkout.mjs';
import { inMs, medians } from './support/measure.mjs';
import { STRYKER_FLAGS, strykerArgs } from './support/stryker.mjs';
import { peakTreeMemory } from './support/tree-memory.mjs';

const options = { ...STRYKER_FLAGS, rounds: { type: 'string', default: '3' } };
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const project = new Checkout(positionals[0]);
const rename = project.renamer(positionals[1], positionals[2]);
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'verify-bench-'));
const [htmlFile, jsonFile] = ['ours.html', 'stryker.json'].map((name) => path.join(scratch, name));
const theirs = strykerArgs(project.dir, values, jsonFile);

// Stryker copies the project to a new folder each time, so it has nothing to warm, and one run gives all its figures.
const started = performance.now();
const memory = { theirs: await peakTreeMemory(project, theirs) };
const times = { theirs: performance.now() - started };
if (!fs.existsSync(jsonFile)) throw new Error(`Stryker wrote no report. To see why, run: node ${theirs.join(' ')}`);
project.verify('mutate', '--html', htmlFile);
const ourVerdicts = verdicts(/type="application\/json">(.*)<\/script>/.exec(fs.readFileSync(htmlFile, 'utf8'))[1]);
const theirVerdicts = verdicts(fs.readFileSync(jsonFile, 'utf8'));
Object.assign(times, medians(Number(values.rounds), { ours: () => (rename(), project.verify('mutate')) }));
memory.ours = project.daemonMegabytes();
project.verify('daemon', 'stop');
fs.rmSync(scratch, { recursive: true });

const common = [...ourVerdicts.keys()].filter((mutant) => theirVerdicts.has(mutant));
const disagreements = common.filter((mutant) => ourVerdicts.get(mutant) !== theirVerdicts.get(mutant));
console.log(`verify   ${inMs(times.ours)}, ${memory.ours} MB, ${ourVerdicts.size} mutants`);
console.log(`Stryker  ${inMs(times.theirs)}, ${memory.theirs} MB, ${theirVerdicts.size} mutants`);
console.log(
  `${(times.theirs / times.ours).toFixed(1)} times faster; ${disagreements.length} disagreements in ${common.length} mutants that both ran`,
);
for (const mutant of disagreements)
  console.log(`  ${mutant}: verify ${ourVerdicts.get(mutant)}, Stryker ${theirVerdicts.get(mutant)}`);
for (const mutant of theirVerdicts.keys()) if (!ourVerdicts.has(mutant)) console.log(`  only Stryker ran ${mutant}`);

/** The status of each mutant in a standard mutation report. A time-out is a kill. */
function verdicts(json) {
  return new Map(
    Object.entries(JSON.parse(json).files).flatMap(([file, { mutants }]) =>
      mutants.map(({ location: { start, end }, replacement, status }) => [
        `${file}:${start.line}:${start.column}-${end.line}:${end.column} ${JSON.stringify(replacement)}`,
        status === 'Timeout' ? 'Killed' : status,
      ]),
    ),
  );
}
