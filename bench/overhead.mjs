#!/usr/bin/env node
// Measures verify's own cost. The projects use no linter, compiler or test runner, so no tool's time is counted;
// a command that does nothing stands in for them, which keeps the upkeep of the private copy in the measurement.
// Usage: node bench/overhead.mjs [--files 2000] [--rounds 9]
import { parseArgs } from 'node:util';
import { Checkout } from './support/checkout.mjs';
import { CONTEXTS, GeneratedProject, modulePath, VERIFY } from './support/generated-project.mjs';
import { inMs, judge, medians, peakMemory, timeNode } from './support/measure.mjs';

const { values } = parseArgs({
  options: { files: { type: 'string', default: '2000' }, rounds: { type: 'string', default: '9' } },
});
const [size, rounds] = [Number(values.files), Number(values.rounds)];
const STAGED = [VERIFY, '--staged', '--json'];
const commands = [{ name: 'idle', files: '**/*.ts', run: ['git', '--version'] }];
const config = { 'verify.config.json': JSON.stringify({ boundaries: { contexts: CONTEXTS }, commands }) };

/** Stages content that no run has seen. */
function touch(project, file) {
  project.write({ [file]: `${project.read(file)}// edited\n` });
  project.git('add', file);
}

function runAfterEdit(project, file, args = STAGED) {
  touch(project, file);
  return timeNode(project, args);
}

function judgeAgainstNode(label, most, project, prepare) {
  const times = medians(rounds, {
    node: () => timeNode(project, ['-e', '0']),
    verify: () => (prepare(), timeNode(project, STAGED)),
  });
  const ratio = times.verify / times.node;
  judge(
    `${label}: ${inMs(times.verify)}, ${ratio.toFixed(1)} times node -e 0 (${inMs(times.node)})`,
    `at most ${most}`,
    ratio <= most,
  );
  prepare();
  const megabytes = peakMemory(project, STAGED);
  judge(
    `${label}: ${Math.round(megabytes)} MB in the client, ${new Checkout(project.dir, project.env).daemonMegabytes()} MB in the daemon`,
    'under 150',
    megabytes < 150,
  );
}

const source = modulePath(3, 4);
const [small, large] = [size, size * 10].map((files) => new GeneratedProject(files, config));
const cold = [small, large].map((project) => inMs(runAfterEdit(project, source).ms));
console.log(`${size} and ${size * 10} files, medians of ${rounds}`);
console.log(`       the first run, with nothing cached: ${cold.join(' and ')}`);

for (const [mode, args] of Object.entries({ staged: STAGED, 'working tree': [VERIFY, '--json'] })) {
  const times = medians(rounds, {
    small: () => runAfterEdit(small, source, args),
    large: () => runAfterEdit(large, source, args),
  });
  const ratio = times.large / times.small;
  judge(
    `a one-file change, ${mode}: ${inMs(times.small)} and ${inMs(times.large)}, ${ratio.toFixed(1)} times`,
    'at most 3',
    ratio <= 3,
  );
}

timeNode(small, STAGED);
judgeAgainstNode('a cached run', 2, small, () => {});
small.commit();
judgeAgainstNode('a docs-only run', 4, small, () => touch(small, 'README.md'));
