// Checks that a warm run grows no faster than the project, with ESLint, jest and mutation really running.
// Usage: node bench/scaling.mjs [--factor 10] [--rounds 5]
import fs from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { Checkout } from './support/checkout.mjs';
import { GeneratedProject, TOOLS } from './support/generated-project.mjs';
import { inMs, judge, medians } from './support/measure.mjs';

const options = { factor: { type: 'string', default: '10' }, rounds: { type: 'string', default: '5' } };
const { values } = parseArgs({ options });
const factor = Number(values.factor);
const USUAL = { files: 500, tests: 20, packages: 3 };

const feature = (index) => `exports.over = (value) => {\n  const limit = ${index + 2};\n  return value > limit;\n};\n`;
const featureTest = (index) =>
  `const { over } = require('./over${index}');\n\ntest('over', () => expect([${index + 2}, ${index + 3}].map(over)).toEqual([false, true]));\n`;

function measure({ files, tests, packages }) {
  const extra = {
    'package.json': JSON.stringify({ workspaces: ['packages/*'], scripts: { test: 'jest' } }),
    'eslint.config.js': "module.exports = [{ ignores: ['src'] }, { rules: { 'no-debugger': 'error' } }];\n",
  };
  for (let index = 0; index < Math.max(tests, packages); index++) {
    const dir = `packages/part${index % packages}`;
    extra[`${dir}/package.json`] = JSON.stringify({ name: `part${index % packages}` });
    extra[`${dir}/over${index}.js`] = feature(index);
    if (index < tests) extra[`${dir}/over${index}.test.js`] = featureTest(index);
  }
  const project = new GeneratedProject(files, extra);
  fs.mkdirSync(path.join(project.dir, 'node_modules'));
  for (const name of ['jest', 'eslint'])
    fs.symlinkSync(path.join(TOOLS, name), path.join(project.dir, 'node_modules', name), 'junction');
  const checkout = new Checkout(project.dir, project.env);
  let edits = 0;
  const afterEdit = () => {
    checkout.write('packages/part0/over0.js', feature(0).replaceAll('limit', `limit${edits++}`));
    const result = checkout.verify();
    if (result.status !== 0) throw new Error(JSON.stringify(result.report));
    return result;
  };
  afterEdit();
  const result = { ...medians(Number(values.rounds), { ms: afterEdit }), megabytes: checkout.daemonMegabytes() };
  checkout.verify('daemon', 'stop');
  return result;
}

const small = measure(USUAL);
for (const [what, count] of Object.entries(USUAL)) {
  const large = measure({ ...USUAL, [what]: count * factor });
  const [time, memory] = [large.ms / small.ms, large.megabytes / small.megabytes];
  const result =
    `${count} and ${count * factor} ${what}: ${inMs(small.ms)} and ${inMs(large.ms)}, ${time.toFixed(1)} times; ` +
    `${small.megabytes} and ${large.megabytes} MB, ${memory.toFixed(1)} times`;
  judge(result, `at most ${factor}`, time <= factor && memory <= factor);
}
