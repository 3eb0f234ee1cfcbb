import { MARKERS, withMarkers } from '../support/marker-steps.js';
import { BIN, createRepo } from '../support/repo.js';

const print = (repo, format, ...args) => repo.cli(['--format', format, ...args]).stdout;

test('pretty frames the staged code, not the working tree, and counts a flood', () => {
  const repo = createRepo(withMarkers())
    .stage({ 'src/a.txt': `before\nlet FIRST;\nafter\n${'FIRST\n'.repeat(299)}` })
    .write({ 'src/a.txt': 'edited since\n' });

  const output = print(repo, 'pretty', '--staged', '--only', MARKERS);

  expect(output.split('\n').slice(1, 7)).toEqual([
    '  Marked.',
    '    1 │ before',
    '  > 2 │ let FIRST;',
    '      │     ^',
    '    3 │ after',
    '  → Unmark it.',
  ]);
  expect(output).toMatch(/^✖ src\/a.txt:2:5 {2}first\/marked {2}\w{8}\n/);
  expect(output).toContain('… 290 more from first: marked (290)');
  expect(output).toMatch(/✖ Blocked: 300 errors\n.*\n {2}Every finding: /);
  expect(output).toContain('$ npx verify --staged --only first\n');

  const unabridged = JSON.parse(print(repo, 'sarif', '--staged', '--only', 'first'));
  expect(unabridged.runs[0].results).toHaveLength(300);
});

test.each(['pretty', 'github', 'markdown'])('in %s, a run in which no step ran does not read as verified', (format) => {
  const repo = createRepo(withMarkers()).stage({ 'README.md': '# New\n' });

  const output = print(repo, format, '--only', MARKERS);

  expect(output).toContain('Nothing was checked: every step was skipped');
  expect(output).not.toMatch(/verified/i);
});

test("the Markdown is the reviewer's checklist", () => {
  const config = { constraints: { risk: [{ path: 'src/auth/**' }] }, waivers: { selfService: ['first'] } };
  const repo = createRepo({
    ...withMarkers(config),
    'src/auth/key.txt': 'old\n',
    'test/a.test.js': "test('a', () => {\n  expect(f()).toBe(1);\n});\n",
  });
  repo.cli(['task', 'start', '--allow', 'src/**', '--max-files', '9', '--check', 'npm test']);
  repo.write({
    'src/auth/key.txt': 'FIRST\nnew\n',
    'src/b.js': '// eslint-disable-next-line\nexport const b = 1;\n',
    'test/a.test.js': "test('a', () => {\n  expect(f()).toBe(2);\n});\n",
  });
  const [marked] = repo.verify('--only', 'first').findings;
  repo.cli(['waive', marked.id, '--reason', 'Agreed with the owner.']);

  const output = print(repo, 'markdown', '--only', 'first,constraints,suppressions,tampering');

  const section = (title) => output.split('\n### ').find((part) => part.startsWith(title));
  expect(output).toMatch(/^## ❌ Blocked/);
  expect(section('Size')).toContain('| Tests | 1 | +1 | -1 |');
  expect(section('Risky')).toContain('- [ ] `src/auth/key.txt` (+2, -1)');
  expect(section('Waivers')).toContain('`first/marked`: Marked. **Waived:** Agreed with the owner.');
  expect(section('Suppressions')).toMatch(/- \[ \] `src\/b.js:1.*suppressions\/lint-disable/);
  expect(section('Changed expectations')).toContain('- [ ] `test/a.test.js:2');
  expect(section('Task').trim().split('\n').slice(2)).toEqual([
    '- [ ] Changes only `src/**`: **not met**',
    '- [x] Changes at most 9 files',
    '- [ ] `npm test` passes: due at `verify task done`',
  ]);
});

test('next actions fit the situation', () => {
  const repo = createRepo(withMarkers());
  const next = (...args) => repo.verify(...args).report.nextActions.map(({ command }) => command);

  const afterNothingStaged = next('--staged', '--only', MARKERS);
  expect(afterNothingStaged).toEqual(['npx verify']);

  repo.write({ 'src/a.txt': 'SPLIT\n' });
  const afterPassingLoop = next('loop', '--only', 'first');
  expect(afterPassingLoop).toEqual(['npx verify mutate']);

  const afterFailingShard = next('gate', '--shard', '1/2', '--only', MARKERS);
  expect(afterFailingShard).toEqual(['npx verify gate --only split']);
});

test('without a terminal, a long run says on stderr that it is alive', () => {
  // The step ends as soon as anything is written to stderr.
  const plugin = `import { StepResult } from 'verifybuild';
export default { name: 'slow', run({ progress }) {
  progress('3 of 9');
  const { write } = process.stderr;
  return new Promise((resolve) => {
    const keepAlive = setInterval(() => {}, 1000);
    process.stderr.write = (...args) => {
      clearInterval(keepAlive);
      resolve(StepResult.success());
      return write.apply(process.stderr, args);
    };
  });
} };`;
  const repo = createRepo({ 'verify.config.json': { plugins: ['./slow.mjs'] }, 'slow.mjs': plugin });
  const { stdout, stderr } = repo.cli(['--only', 'slow']);
  expect(stderr).toMatch(/^verify: still running after \d+ s: slow \(3 of 9\)\n$/);
  expect(JSON.parse(stdout).ok).toBe(true);
});

test('at a terminal, rows are redrawn in place, below what a plugin prints, and erased at the end', () => {
  const plugin = `import { setTimeout } from 'node:timers/promises';
import { StepResult } from 'verifybuild';
export default { name: 'slow', async run({ progress }) {
  progress('3 of 9, and far more than fits a narrow terminal');
  await setTimeout(150);
  console.log('hello');
  await setTimeout(150);
  return StepResult.success();
} };`;
  const repo = createRepo({
    'verify.config.json': { plugins: ['./slow.mjs'] },
    'slow.mjs': plugin,
    'terminal.cjs': 'Object.assign(process.stderr, { isTTY: true, columns: 30 });',
  });
  const { stderr } = repo.run(process.execPath, ['-r', './terminal.cjs', BIN, '--only', 'slow'], {
    env: { NO_COLOR: '1' },
  });
  expect(stderr).toContain(' slow  3 of 9, and far more…\n');
  const [screen, ...erasures] = stderr.split('\r\x1b[1A\x1b[J');
  const leftOnScreen = erasures.reduce((shown, next) => shown.replace(/.*\n$/, '') + next, screen);
  expect(leftOnScreen).toBe('hello\n');
});
