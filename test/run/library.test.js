import { createRepo } from '../support/repo.js';

/** Runs a module that imports the package, and gives the JSON that it prints. */
function evaluate(body, repo = createRepo()) {
  const source = `import * as library from 'verifybuild';\n${body}`;
  const { stdout, stderr } = repo.run(process.execPath, ['--input-type=module', '-e', source]);
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}

test('options that would judge the wrong thing give an error result, and never a rejection', () => {
  const mistakes = [
    { options: { stagd: true }, cause: 'no option named "stagd"' },
    { options: { staged: 'no' }, cause: '"staged" must be a boolean' },
    { options: { only: 'syntax' }, cause: '"only" must be a list' },
    { options: { command: 'gates' }, cause: '"command" must be one of verify, loop, mutate, gate' },
    { options: { steps: [] }, cause: 'at least one step' },
    { options: { only: ['syntax'], skip: ['syntax'] }, cause: 'leaves out every step' },
    { options: { command: 'gate', shard: { index: 0, count: 2 } }, cause: 'I from 1 to N' },
    { options: { command: 'gate', shard: { index: 3, count: 2 } }, cause: 'I from 1 to N' },
    { options: { command: 'gate', shard: { index: 1.5, count: 2.5 } }, cause: 'I from 1 to N' },
    { options: { command: 'gate', shard: { index: true, count: 2 } }, cause: 'I from 1 to N' },
  ];

  const results = evaluate(`
    const all = ${JSON.stringify(mistakes.map(({ options }) => options))};
    const results = await Promise.all(all.map((options) => new library.VerifyBuild(options).run()));
    console.log(JSON.stringify(results.map(({ exitCode, error }) => ({ exitCode, message: error?.message }))));`);

  expect(results).toEqual(mistakes.map(({ cause }) => ({ exitCode: 2, message: expect.stringContaining(cause) })));
});

test("a step's remembered pass ends when its code is edited, however the step is written", () => {
  const repo = createRepo().write({ 'a.txt': 'changed\n' });
  const statusesWhenStepsReturn = (result) =>
    evaluate(
      `const { Step, StepResult, VerifyBuild } = library;
      class Own extends Step { name = 'own'; cacheBy = 'change'; async run() { return ${result}; } }
      class Parent extends Step { cacheBy = 'change'; async run() { return ${result}; } }
      class Heir extends Parent { name = 'heir'; }
      const plain = { name: 'plain', cacheBy: 'change', run: async () => ${result} };
      const { steps } = await new VerifyBuild({ steps: [new Own(), new Heir(), plain] }).run();
      console.log(JSON.stringify(steps.map(({ name, status, cached }) => name + ' ' + (cached ? 'cached' : status))));`,
      repo,
    );

  expect(statusesWhenStepsReturn('StepResult.success()')).toEqual(['own success', 'heir success', 'plain success']);
  expect(statusesWhenStepsReturn('StepResult.success()')).toEqual(['own cached', 'heir cached', 'plain cached']);
  expect(statusesWhenStepsReturn('StepResult.failure()')).toEqual(['own failure', 'heir failure', 'plain failure']);
});

test('globs match the names that frameworks and editors write', () => {
  const cases = [
    // Parentheses and brackets in the folders of a router.
    { glob: 'app/(shop)/**', path: 'app/(shop)/cart/page.ts', matches: true },
    { glob: 'app/(shop)', path: 'app/(shop)/page.ts', matches: true },
    { glob: 'app/(shop)/**', path: 'app/shop/page.ts', matches: false },
    { glob: 'app/(.)photo/[id]/**', path: 'app/(.)photo/[id]/page.ts', matches: true },
    // Parentheses that are still a pattern.
    { glob: 'src/*.@(js|ts)', path: 'src/a.ts', matches: true },
    { glob: 'src/*.(js|ts)', path: 'src/a.js', matches: true },
    { glob: 'src/!(a).ts', path: 'src/a.ts', matches: false },
    // The two ways to encode an accent.
    { glob: 'généré/**'.normalize('NFD'), path: 'généré/a.ts'.normalize('NFC'), matches: true },
    { glob: 'généré/**'.normalize('NFC'), path: 'généré/a.ts'.normalize('NFD'), matches: true },
  ];

  const found = evaluate(`
    const cases = ${JSON.stringify(cases)};
    console.log(JSON.stringify(cases.map(({ glob, path }) => ({ glob, path, matches: library.globMatcher(glob)(path) }))));`);

  expect(found).toEqual(cases);
});
