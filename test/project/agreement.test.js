import fc from 'fast-check';
import { ESLINT, manifest, tsconfig } from '../support/project.js';
import { createRepo } from '../support/repo.js';
import { samples } from '../support/seeded.js';

const PROJECT = {
  ...ESLINT,
  'tsconfig.json': tsconfig({ allowJs: true, checkJs: true, lib: ['es5'] }),
  'src/fine.js': '/** @type {(days: number) => number} */\nexport const fine = (days) => days * 2;\n',
  'src/deep/rate.js': 'export const rate = 2;\n',
  'test/fine.test.js':
    "import assert from 'node:assert';\nimport { fine } from '../src/fine.js';\n\nconst { test } = await import(process.env.RUNNER);\ntest('fine', () => assert.equal(fine(2), 4));\n",
  'tools/size.js': "import fs from 'node:fs';\nprocess.exit(fs.statSync('src/fine.js').size > 200 ? 1 : 0);\n",
};

const FAULTS = {
  nothing: { 'src/deep/rate.js': 'export const rate = 3;\n' },
  'a lint error': { 'src/deep/rate.js': 'export const rate = 2;\ndebugger;\n' },
  'a lint warning': { 'src/deep/rate.js': 'export var rate = 2;\n' },
  'a lint error outside src': { 'tools/more.js': 'debugger;\n' },
  'a type error': { 'src/deep/rate.js': '/** @type {string} */\nexport const rate = 2;\n' },
  'wrong logic': { 'src/fine.js': PROJECT['src/fine.js'].replace('* 2', '* 3') },
  'a large file': { 'src/fine.js': `${PROJECT['src/fine.js']}// ${'x'.repeat(200)}\n` },
};

const joined = (...choices) =>
  fc.tuple(...choices.map((each) => fc.constantFrom(...each))).map((parts) => parts.join(''));
const lint = joined(
  ['eslint', 'npx eslint', 'node node_modules/eslint/bin/eslint.js'],
  [' .', ' src', ' src/*', ' src/*.js', " 'src/**/*.js'", ''],
  [
    '',
    ' --quiet',
    ' --max-warnings 0',
    ' --max-warnings 5',
    " --rule 'no-debugger: off'",
    ' --ignore-pattern src/deep',
    ' --stats',
  ],
  ['', '', '', ' || true', ' | cat'],
);
const typecheck = joined(['tsc', 'tsc -p .', 'tsc --noEmit'], ['', '', ' --checkJs false']);
const tests = joined(
  ['', 'npm run typecheck && '],
  [
    'RUNNER=node:test node --test test/',
    'RUNNER=vitest vitest run',
    'RUNNER=vitest vitest run -t other',
    'RUNNER=vitest vitest --run --bail 1',
  ],
  ['', ' && node tools/size.js', '; exit 0'],
);
const faults = fc.shuffledSubarray(Object.keys(FAULTS), { minLength: 3, maxLength: 3 });

test.each(samples(fc.record({ scripts: fc.record({ lint, typecheck, test: tests }), faults }), 4))(
  'verify blocks exactly when a script fails: %j',
  ({ scripts, faults }) => {
    const repo = createRepo({ ...PROJECT, 'package.json': manifest({ type: 'module', scripts }) });
    for (const fault of faults) {
      repo.git('reset', '-q', '--hard');
      repo.stage(FAULTS[fault]);

      const scriptsPass = ['lint', 'typecheck', 'test'].every((script) => repo.passes(script));
      const { exitCode, errors } = repo.verify('--staged', '--only', 'eslint,types,tests,scripts');

      expect({ fault, exitCode, errors }).toMatchObject({ fault, exitCode: scriptsPass ? 0 : 1 });
    }
  },
);
