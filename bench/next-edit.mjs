// Times the run after renaming one local variable, beside the project's own tools with their caches warm.
// Usage: node bench/next-edit.mjs CHECKOUT FILE VARIABLE [--rounds N] [--tsconfig FILE] [--runner-flag=FLAG] [--loop-only] [--first-run OTHER_VERIFY]
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { Checkout } from './support/checkout.mjs';
import { VERIFY } from './support/generated-project.mjs';
import { inMs, judge, medians } from './support/measure.mjs';
import { peakTreeMemory } from './support/tree-memory.mjs';

const options = {
  rounds: { type: 'string', default: '5' },
  tsconfig: { type: 'string', default: 'tsconfig.json' },
  'runner-flag': { type: 'string', multiple: true, default: [] },
  'loop-only': { type: 'boolean' },
  'first-run': { type: 'string' },
};
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const [dir, file, variable] = positionals;
const rounds = Number(values.rounds);
const checkout = new Checkout(dir);
const rename = checkout.renamer(file, variable);
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'verify-bench-'));
process.on('exit', () => fs.rmSync(scratch, { recursive: true }));

const tool = (bin, ...args) => checkout.has(`node_modules/${bin}`) && [`node_modules/${bin}`, ...args];
const hasLint = fs.readdirSync(checkout.dir).some((name) => /^\.eslintrc|^eslint\.config\./.test(name));
const incremental = ['--noEmit', '--incremental', '--tsBuildInfoFile', path.join(scratch, 'tsbuildinfo')];
const tools = Object.entries({
  eslint: hasLint && tool('eslint/bin/eslint.js', file),
  tsc: checkout.has(values.tsconfig) && tool('typescript/bin/tsc', '-p', values.tsconfig, ...incremental),
  tests:
    tool('vitest/vitest.mjs', 'related', '--run', ...values['runner-flag'], file) ||
    tool('jest/bin/jest.js', ...values['runner-flag'], '--findRelatedTests', file),
}).filter(([, args]) => args);

function verifyAfterEdit(...args) {
  rename();
  const result = checkout.verify(...args);
  if (result.status === 2 || result.report.steps.some(({ deferred }) => deferred))
    throw new Error(JSON.stringify(result.report));
  return result;
}

if (values['first-run']) {
  const first = (program) => () => {
    checkout.run(process.execPath, [program, 'clean']);
    rename();
    return checkout.run(process.execPath, [program, 'loop', '--json']);
  };
  const { ours, other } = medians(rounds, { ours: first(VERIFY), other: first(values['first-run']) });
  judge(
    `the first run: ${inMs(ours)} against ${inMs(other)}, ${(ours / other).toFixed(2)} times`,
    'at most 1.1',
    ours / other <= 1.1,
  );
} else {
  let theirMegabytes = 0;
  for (const [, args] of tools) theirMegabytes = Math.max(theirMegabytes, await peakTreeMemory(checkout, args));
  const loop = ['loop', '--budget', '3600'];
  const ours = { loop, ...(!values['loop-only'] && { all: [] }) };
  for (const args of [...Object.values(ours), loop]) verifyAfterEdit(...args);
  const times = medians(rounds, {
    ...Object.fromEntries(tools.map(([name, args]) => [name, () => (rename(), checkout.run(process.execPath, args))])),
    ...Object.fromEntries(Object.entries(ours).map(([name, args]) => [name, () => verifyAfterEdit(...args)])),
  });
  const theirs = tools.reduce((sum, [name]) => sum + times[name], 0);
  console.log(
    `the tools: ${inMs(theirs)} (${tools.map(([name]) => `${name} ${inMs(times[name])}`).join(', ')}), ${theirMegabytes} MB at the peak`,
  );
  console.log(`the daemon holds ${checkout.daemonMegabytes()} MB`);
  judge(
    `verify loop: ${inMs(times.loop)}, ${(theirs / times.loop).toFixed(1)} times faster`,
    'at least 5',
    theirs / times.loop >= 5,
  );
  if (times.all)
    judge(
      `verify: ${inMs(times.all)}, ${(theirs / times.all).toFixed(1)} times faster`,
      'at least 1',
      theirs >= times.all,
    );
}
checkout.verify('daemon', 'stop');
