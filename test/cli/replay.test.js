import fs from 'node:fs';
import { pathToFileURL } from 'node:url';
import { suggest } from '../../cli/replay/suggest.ts';
import { manifest } from '../support/project.js';
import { createRepo } from '../support/repo.js';

const silenced = (name) => ({ [`src/${name}.ts`]: `// @ts-ignore\nexport const ${name} = 1;\n` });

function replay(repo, ...args) {
  const { status, stdout } = repo.cli(['replay', '--json', ...args]);
  return { status, ...JSON.parse(stdout) };
}

test('each commit is judged against its first parent, and nothing changes', () => {
  const repo = createRepo({ 'verify.config.json': { severity: { 'constraints/changed-tests': 'off' } } });
  repo.baseline(silenced('fee'));
  repo.git('checkout', '-qb', 'desk');
  repo
    .baseline(silenced('desk'))
    .baseline({ 'src/shelf.ts': 'export const shelf = 1;\n' })
    .git('checkout', '-q', 'main');
  repo.git('merge', '-q', '--no-ff', '-m', 'Open the desk', 'desk');
  repo.baseline({ 'src/days.ts': 'export const days = 14;\n' });
  expect(repo.cli(['task', 'start', 'Docs', '--allow', 'docs/**']).status).toBe(0);
  repo.write({ 'notes.txt': 'mine\n' });
  const state = () => [
    repo.git('status', '--porcelain'),
    repo.git('for-each-ref'),
    repo.cli(['stats', '--json']).stdout,
  ];
  const before = state();

  const { status, commits, rules, suggestion, notes } = replay(repo, '--only', 'suppressions,constraints');
  expect([status, notes]).toEqual([0, ['The history has only 4 commits.']]);
  expect(commits.map(({ commit }) => commit)).toEqual(repo.git('rev-list', '--first-parent', 'HEAD').split('\n'));
  expect(commits.map(({ ok, findings }) => [ok, ...findings.map(({ step, file }) => `${step} ${file}`)])).toEqual([
    [true],
    [false, 'suppressions src/desk.ts'],
    [false, 'suppressions src/fee.ts'],
    [true],
  ]);
  expect(rules).toEqual([{ step: 'suppressions', rule: 'type-ignore', blocked: 2, errors: 2, warnings: 0 }]);
  expect(suggestion).toMatchObject({ config: { severity: { 'suppressions/type-ignore': 'warning' } }, passed: 4 });
  expect(state()).toEqual(before);

  const { stdout, stderr } = repo.cli(['replay', '--from', 'HEAD~1', '--last', '2', '--only', 'suppressions']);
  expect(stderr).toMatch(/^1 of 2 .*blocked .* \(merge\) Open the desk\n2 of 2 /);
  expect(stdout).toMatch(/^suppressions\/type-ignore +2 +2 +0\n\n2 commits: 0 passed, 2 blocked/m);
});

test('it says where installed packages are not those of an old lockfile, and where a shallow clone ends', () => {
  const locked = (version) => ({
    'package.json': manifest({ dependencies: { fees: '*' } }),
    'package-lock.json': { packages: { 'node_modules/fees': { version } } },
  });
  const repo = createRepo({ 'node_modules/fees/package.json': { version: '2.0.0' } });
  repo.baseline(locked('1.0.0')).baseline(locked('2.0.0'));
  const { commits } = replay(repo, '--last', '2', '--only', 'syntax');
  expect(commits.map(({ packagesDiffering }) => packagesDiffering)).toEqual([[], ['fees']]);

  repo.git('clone', '-q', '--depth', '2', pathToFileURL(repo.dir).href, '../shallow');
  const shallow = replay(repo.at('../shallow'), '--only', 'syntax');
  expect([shallow.status, shallow.commits.length, shallow.notes]).toEqual([0, 1, [expect.stringContaining('shallow')]]);
});

test.each([
  [['--last', '0'], /--last takes a number/],
  [['--last', '1.5'], /--last takes a number/],
  [['--from', 'nowhere'], /"nowhere" names no commit/],
  [['--only', 'sintax'], /Did you mean "syntax"/],
  [['5'], /does not take "5"/],
])('%j is exit 2', (args, cause) => {
  const { status, error } = replay(createRepo(), ...args);
  expect([status, error.message]).toEqual([2, expect.stringMatching(cause)]);
});

test('Ctrl-C keeps what has been judged, and is exit 2', async () => {
  const waits = "if (!fs.existsSync('done.txt')) fs.writeFileSync(process.env.MARK, ''), setTimeout(() => {}, 60000)";
  const repo = createRepo({ 'verify.config.json': { commands: [{ name: 'wait', run: ['node', '-e', waits] }] } });
  repo.baseline({ 'begun.txt': '' }).baseline({ 'done.txt': '' }).env.MARK = repo.path('../waiting');

  const child = repo.start(['replay', '--json', '--only', 'wait']);
  await new Promise((resolve) => fs.watchFile(repo.env.MARK, { interval: 20 }, ({ ino }) => ino && resolve()));
  fs.unwatchFile(repo.env.MARK);
  child.kill('SIGINT');
  const { status, stdout } = await child.ended;
  expect([status, JSON.parse(stdout)]).toMatchObject([
    2,
    { commits: [{ ok: true }], error: { message: 'The run was interrupted.' } },
  ]);
});

describe('the configuration that would suit', () => {
  const commit = (mutated, step, rule = 'survived') => ({
    mutated: [mutated],
    findings: step ? [{ step, rule, severity: 'error', file: mutated }] : [],
  });

  test('keeps mutation to the folders where it passed, or else makes it a warning', () => {
    const weak = commit('src/ui/menu.ts', 'mutation');
    expect(
      suggest([weak, commit('src/ui/bar.ts'), commit('src/billing/tax/vat.ts'), commit('src/main.ts')]),
    ).toMatchObject({
      config: { mutation: { include: ['src/billing/**'] } },
      passed: 4,
    });
    expect(suggest([weak]).config).toEqual({ severity: { mutation: 'warning' } });
  });

  test('leaves out the components, where that is enough', () => {
    const screens = ['src/Cart.tsx', 'src/Menu.tsx', 'src/Old.vue', 'src/Bar.tsx'].map((file) =>
      commit(file, 'mutation'),
    );
    const logic = commit('src/tax.ts', 'mutation');

    expect(suggest([...screens, logic])).toMatchObject({
      config: { mutation: { exclude: ['**/*.tsx', '**/*.vue'] } },
      passed: 4,
    });
    expect(suggest([...screens, logic, { ...logic }]).config).toEqual({ severity: { mutation: 'warning' } });
  });

  test("leaves alone a rare block, and what the project's own tools and the tampering guard find", () => {
    const fine = commit('src/a.ts');
    expect(suggest([commit('src/a.ts', 'mutation'), fine, fine, fine, fine])).toBeUndefined();
    const real = [commit('src/a.ts', 'tests', 'test-failed'), commit('src/a.ts', 'tampering', 'skipped-test')];
    expect(suggest([...real, ...real])).toBeUndefined();
  });
});
