import fc from 'fast-check';
import { JEST, tsconfig, VITEST } from '../support/project.js';
import { createRepo } from '../support/repo.js';
import { samples } from '../support/seeded.js';

const typedLint = (rule) => `import ts from 'typescript-eslint';
export default [{
  files: ['src/**/*.ts'],
  plugins: { ts: ts.plugin },
  languageOptions: { parser: ts.parser, parserOptions: { projectService: true } },
  rules: { '${rule}': 'error' },
}];
`;

/** The versions that each file may take. The first is committed, and null is no file. */
const VERSIONS = {
  'src/rate.ts': [
    'export const rate = (): number => 2;\nexport function log(): void {}\n',
    'export const rate = (): number => 3;\nexport function log(): void {}\n',
    'export const rate = (): number => 2;\nexport async function log(): Promise<void> {}\n',
    "export const rate = (): string => '2';\nexport function log(): void {}\n",
    null,
  ],
  'src/rate/index.ts': [null, 'export const rate = (): number => 2;\nexport function log(): void {}\n'],
  'src/fine.ts': [
    "import { log, rate } from './rate';\nexport function fine(days: number): number {\n  log();\n  return days * rate();\n}\n",
    "import { rate } from './rate';\nexport function fine(days: number): number {\n  debugger;\n  return rate() * days;\n}\n",
    "import { rate } from './rate';\nexport function fine(days: number): number {\n  return days + rate() + 1;\n}\n",
  ],
  'test/fine.test.js': [
    "import { fine } from '../src/fine';\ntest('fine', () => expect(fine(5)).toBe(10));\n",
    "import fs from 'node:fs';\nimport { fine } from '../src/fine';\ntest('fine', () => expect(fine(5)).toBe(+fs.readFileSync('test/due.txt', 'utf8')));\n",
  ],
  'test/due.txt': ['10', '15'],
  // It passes only where no earlier run has been.
  'test/traces.test.js': [
    null,
    "import os from 'node:os';\nimport '../src/rate';\ntest('first here', () => {\n  expect([globalThis.seen, process.env.SEEN]).toEqual([undefined, undefined]);\n  globalThis.seen = process.env.SEEN = os.EOL;\n});\n",
  ],
  'eslint.config.mjs': [typedLint('ts/no-floating-promises'), typedLint('no-debugger')],
};

const firstVersions = Object.fromEntries(Object.entries(VERSIONS).map(([file, [first]]) => [file, first]));
const edit = fc.constantFrom(
  ...Object.entries(VERSIONS).flatMap(([file, versions]) => versions.map((text) => ({ [file]: text }))),
  'commit',
);

describe.each([
  ['jest', JEST, 0],
  ['vitest', VITEST, 1],
])('with %s', (_, runner, turn) => {
  const sequences = samples(fc.array(edit, { minLength: 6, maxLength: 6 }), 2).filter((__, at) => at % 2 === turn);

  test.each(sequences.map((edits) => [edits]))(
    'a warm run says what a cold one says, in sequence %#',
    (edits) => {
      const repo = createRepo({ ...runner, ...firstVersions, 'tsconfig.json': tsconfig({ lib: ['es2015'] }) }).warm();
      const verdict = ({ exitCode, report }) => ({
        exitCode,
        found: report.steps.map(({ findings = [] }) => findings.map(({ id }) => id).sort()),
      });
      const args = ['loop', '--only', 'eslint,types,tests'];

      for (const change of edits) {
        if (change === 'commit') repo.baseline();
        else repo.write(change);
        const warm = verdict(repo.verify(...args));
        // A clone shares no cache, no copy and no process with the repository.
        const cold = repo.at('../clone').write({ '.': null });
        repo.git('clone', '-q', '.', cold.dir);
        cold
          .install()
          .write(
            Object.fromEntries(Object.keys(VERSIONS).map((file) => [file, repo.exists(file) ? repo.read(file) : null])),
          );

        expect({ change, ...warm }).toEqual({ change, ...verdict(cold.verify(...args, '--no-cache')) });
      }
    },
    300_000,
  );
});
