import { createRepo } from '../support/repo.js';

const plugin = (body) => `import { Step, StepResult } from 'verifybuild';
export default class extends Step {
  name = 'mine';
  async run(context) {
    ${body}
  }
}
`;
const withPlugin = (body, config = {}) =>
  createRepo({ 'verify.config.json': { plugins: ['./tools/mine.mjs'], ...config }, 'tools/mine.mjs': plugin(body) });

const FIND_TODO = `const findings = [];
    for (const file of context.changes.matching('src/**')) {
      const lines = (await context.changes.read(file)).split('\\n');
      for (const line of await context.changes.changedLines(file)) {
        if (lines[line - 1].includes('TODO')) findings.push({ rule: 'todo', file, line, message: 'Finish this.' });
      }
    }
    return StepResult.of({ filesChecked: 1, findings });`;

test('a plugin blocks a real commit, and lets its fix in', () => {
  const repo = withPlugin(FIND_TODO).hook('mine');

  const unfinished = repo.stage({ 'src/a.js': 'let a;\n// TODO\n' }).commit();
  expect(unfinished.errors).toEqual(['todo src/a.js:2']);

  const fixed = repo.stage({ 'src/a.js': 'let a;\n' }).commit();
  expect(fixed.exitCode).toBe(0);
});

test('a TypeScript plugin may export a list of steps', () => {
  const repo = createRepo({
    'verify.config.json': { plugins: ['tools/steps.ts'] },
    'tools/reason.ts': "export const reason: string = 'not today';\n",
    'tools/steps.ts': `import { Step, StepResult } from 'verifybuild';
import { reason } from './reason';
class First extends Step { readonly name = 'first'; async run(): Promise<StepResult> { return StepResult.skipped(reason); } }
class Second extends Step { readonly name = 'second'; async run(): Promise<StepResult> { return StepResult.failure(); } }
export default [First, Second];
`,
  });
  const outcome = repo.check('first,second', { 'a.js': '' });
  expect(outcome.step('first').skipReason).toBe('not today');
  expect(outcome.errors).toEqual(['failed']);
  expect(outcome.exitCode).toBe(1);
});

test("a change is judged by its base's plugin", () => {
  const gutted = plugin('return StepResult.success();');
  const outcome = withPlugin(FIND_TODO).check('mine', { 'tools/mine.mjs': gutted, 'src/a.js': '// TODO\n' });
  expect(outcome.errors).toEqual(['todo src/a.js:1']);
});

test('an id survives edits elsewhere, and twins differ', () => {
  const repo = withPlugin(FIND_TODO);
  const ids = (text) => repo.check('mine', { 'src/a.js': text }).findings.map(({ id }) => id);
  const [first] = ids('// TODO\n');
  const [moved, twin] = ids('let a;\n\n// TODO\n// TODO\n');
  expect(moved).toBe(first);
  expect(twin).not.toBe(first);
});

test.each([
  { does: 'throws', body: "throw new Error('out of ink');", cause: /out of ink/ },
  { does: 'returns nothing', body: '', cause: /returned no StepResult/ },
  { does: 'waits for nothing', body: 'await new Promise(() => {});', cause: /never finished/ },
  { does: 'hangs', body: 'await new Promise(() => setInterval(() => {}, 50));', cause: /timed out after 1 s/ },
  { does: 'spins', body: 'for (;;);', cause: /timed out after 1 s/ },
  {
    does: 'blocks on a child',
    body: `const { spawnSync } = process.getBuiltinModule('child_process');
      spawnSync(process.execPath, ['-e', 'setTimeout(() => {}, 60000)']);
      for (;;);`,
    cause: /timed out after 1 s/,
  },
  {
    does: 'runs a missing program',
    body: "await context.exec(['no-such-program']);",
    cause: /no-such-program.*not found/,
  },
])('a step that $does is a tool error', ({ body, cause }) => {
  const outcome = withPlugin(body, { timeoutSeconds: 1 }).check('mine', { 'a.js': '' });
  expect(outcome.exitCode).toBe(2);
  expect(outcome.findings).toMatchObject([{ rule: 'tool-error', message: expect.stringMatching(cause) }]);
});

test('what a step prints goes to stderr, and not into the report', () => {
  const repo = withPlugin("console.log('hello'); return StepResult.success();");

  const { stdout, stderr } = repo.cli(['--only', 'mine', '--json']);

  expect(JSON.parse(stdout).ok).toBe(true);
  expect(stderr).toBe('hello\n');
});

test('a step cannot exit with success', () => {
  const repo = withPlugin('process.exit(0);');

  expect(repo.cli(['--only', 'mine']).status).toBe(2);
});

test('tools see the judged tree, and its path never reaches the report', () => {
  const repo = withPlugin(`const script = 'console.log(process.cwd() + "/a.txt", fs.readFileSync("a.txt", "utf8"))';
    const { stdout } = await context.exec([process.execPath, '-e', script]);
    const file = (await context.tree.checkout()) + '/a.txt';
    return StepResult.failure({ findings: [{ rule: 'said', file, message: stdout }] });`);
  repo.stage({ 'a.txt': 'staged' }).write({ 'a.txt': 'unstaged' });

  const outcome = repo.verify('--staged', '--only', 'mine');

  expect(outcome.findings).toMatchObject([{ file: 'a.txt', message: 'a.txt staged' }]);
});

test.each([
  { severity: { mine: 'warning' }, status: 'success', findings: 1 },
  { severity: { 'mine/todo': 'off' }, status: 'success', findings: 0 },
  { severity: { mine: 'off' }, status: 'skipped', findings: 0 },
  { severity: { mine: 'off', 'mine/todo': 'error' }, status: 'failure', findings: 1 },
])('with the severity $severity, a step that finds an error is $status', ({ severity, status, findings }) => {
  const repo = withPlugin(FIND_TODO, { severity });

  const outcome = repo.check('mine', { 'src/a.js': '// TODO\n' });

  expect(outcome.step('mine').status).toBe(status);
  expect(outcome.findings).toHaveLength(findings);
});
