import { VerifyBuild } from '../../cli/index.ts';
import { ChecklistStep } from '../../steps/constraints/checklist-step.ts';
import { createRepo } from '../support/repo.js';

const lines = (count, name = 'n') =>
  Array.from({ length: count }, (_, n) => `export const ${name}${n} = ${n};\n`).join('');

test('source files may not grow past the limit, and long ones may be edited or moved', async () => {
  const repo = createRepo({
    'src/crosses.ts': lines(500, 'a'),
    'src/grows.ts': lines(600, 'b'),
    'src/shrinks.ts': lines(600, 'c'),
    'src/old-name.ts': lines(600, 'd'),
  });
  const outcome = await repo.judge('constraints', {
    'src/crosses.ts': lines(501, 'a'),
    'src/grows.ts': lines(601, 'b'),
    'src/shrinks.ts': lines(590, 'c'),
    'src/old-name.ts': null,
    'src/new-name.ts': lines(600, 'd'),
    'src/exact.ts': lines(500, 'e').replaceAll('\n', '\r\n'),
    'src/page.vue': lines(501, 'f'),
    'src/data.json': lines(600, 'g'),
    'test/long.test.ts': lines(600, 'h'),
  });
  expect(outcome.errors).toEqual(['file-length src/crosses.ts:501', 'file-length src/page.vue:501']);
  expect(outcome.warnings).toEqual(['file-length src/grows.ts:501']);
});

test('risky paths count added, removed and moved files, and nothing outside them', async () => {
  const risk = [
    { path: 'auth/**', maxChangedLines: 10 },
    { path: 'pay/**', maxChangedFiles: 1 },
    { path: 'mail/**', maxChangedLines: 5, maxChangedFiles: 1 },
  ];
  const repo = createRepo({
    'verify.config.json': { constraints: { risk } },
    'auth/old.js': lines(6, 'old'),
    'pay/card.js': lines(3, 'card'),
  });
  const outcome = await repo.judge('constraints', {
    'auth/old.js': null,
    'auth/new.js': lines(5, 'replacement'),
    'pay/card.js': null,
    'lib/card.js': lines(3, 'card'),
    'pay/bank.js': lines(1),
    'mail/send.js': lines(5, 'send'),
    'lib/big.js': lines(100),
  });
  expect(outcome.errors).toEqual(['change-size auth/new.js', 'change-size lib/card.js']);
  expect(outcome.findings.slice(0, 2).map(({ message }) => message)).toEqual([
    'The change touches 11 lines in auth/**, where the limit is 10.',
    'The change touches 2 files in pay/**, where the limit is 1.',
  ]);
});

test("one change's size does not share its id with the next one's", async () => {
  const repo = createRepo({ 'verify.config.json': { constraints: { risk: [{ path: 'a.js', maxChangedLines: 1 }] } } });
  const idAt = async (count) => (await repo.judge('constraints', { 'a.js': lines(count) })).findings[0].id;
  const first = await idAt(2);
  expect(await idAt(3)).toBe(first);
  repo.baseline();
  expect(await idAt(6)).not.toBe(first);
});

test('only a change of behaviour asks for a test', async () => {
  const code = "export function f(a) {\n  return a + 'x';\n}\n";
  const names = ['comment', 'layout', 'types', 'logic', 'text'];
  const repo = createRepo(Object.fromEntries(names.map((name) => [`src/${name}.ts`, code])));
  const outcome = await repo.judge('constraints', {
    'src/comment.ts': `// Why.\n${code}`,
    'src/layout.ts': 'export function f(a) { return (a + "x") }\n',
    'src/types.ts': "import type { A } from './a';\nexport function f(a: A): string {\n  return a! + 'x';\n}\n",
    'src/logic.ts': code.replace('+', '-'),
    'src/text.ts': code.replace("'x'", "'y'"),
    'src/shape.ts': 'export interface Shape {\n  sides: number;\n}\n',
  });
  expect(outcome.exitCode).toBe(0);
  expect(outcome.warnings).toEqual(['changed-tests src/logic.ts:2', 'changed-tests src/text.ts:2']);
  expect((await repo.judge('constraints', { 'test/f.test.ts': '' })).warnings).toEqual([]);
});

test("a task's checklist says how each criterion stands, and runs its checks through a shell", async () => {
  const repo = createRepo();
  const check = 'node -p "6 * 7" && exit 3';
  repo.cli(['task', 'start', '--allow', 'src/**', '--max-files', '1', '--no-new-dependencies', '--check', check]);
  repo.write({ 'src/a.js': '', 'package.json': { name: 'library', peerDependencies: { fees: '1' } } });
  const step = new ChecklistStep({ runChecks: true });

  await repo.inProcess(() => new VerifyBuild({ cwd: repo.dir, steps: [step] }).run());

  const checklist = step.criteria.map(({ text, findings }) => [text, ...findings.map(({ message }) => message)]);
  expect(checklist).toEqual([
    ['changes only src/**', 'package.json is outside the task, which allows only src/**.'],
    ['changes at most 1 file (2 so far)', 'The task has changed 2 files since its start, and allows 1.'],
    ['adds no dependency', 'fees is a new dependency, and the task allows none.'],
    [`\`${check}\` passes`, `The task's check \`${check}\` exited with 3.\n42`],
  ]);
});
