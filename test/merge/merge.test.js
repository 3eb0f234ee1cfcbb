import fs from 'node:fs';
import { MARKERS, withMarkers } from '../support/marker-steps.js';
import { JEST } from '../support/project.js';
import { createRepo } from '../support/repo.js';

const GATE = ['gate', '--only', MARKERS];
const branch = (files) => {
  const repo = createRepo(withMarkers());
  repo.git('checkout', '-q', '-b', 'work');
  return repo.baseline(files);
};
const runShards = (repo) =>
  [1, 2].map(
    (index) => repo.verify(...GATE, '--shard', `${index}/2`, '--output', `../out/${index}/report.json`).report,
  );
const statuses = ({ report }) => report.steps.map(({ name, status }) => `${name} ${status}`);

test.each([
  {
    outcome: 'findings in every shard',
    files: { 'src/a.txt': 'FIRST\nLATER\n', 'src/b.txt': 'LATER\n'.repeat(12), 'src/c.txt': 'LATER' },
  },
  { outcome: 'a dependency that fails in one shard', files: { 'src/a.txt': 'LATER\n', 'src/b.txt': 'SPLIT\n' } },
  { outcome: 'a pass with an idle shard', files: { 'src/a.txt': 'fine\n' } },
])('a merged run equals an unsharded one: $outcome', ({ files }) => {
  const repo = branch(files);
  runShards(repo);

  const merged = repo.verify('merge', '../out');
  const whole = repo.verify(...GATE);

  expect(merged.findings).toEqual(whole.findings);
  expect(statuses(merged)).toEqual(statuses(whole));
  expect(merged.exitCode).toBe(whole.exitCode);
  expect(merged.report.nextActions).toEqual(whole.report.nextActions);
});

test('bounded reports are filled in where they can be, and say what is missing where not', () => {
  const repo = branch({ 'src/a.txt': 'SPLIT\n'.repeat(12), 'src/b.txt': 'SPLIT\n'.repeat(20) });
  const [one, two] = runShards(repo);
  const asPowerShellSaves = Buffer.from(`\uFEFF> verify\r\n${JSON.stringify(one)}\r\n`, 'utf16le');
  repo.write({ 'near/1.json': asPowerShellSaves, 'near/2.json': two, 'near/other.json': {} });
  expect(repo.verify('merge', 'near').findings).toHaveLength(32);

  // The file that the second names is another run's, so only its own eight findings are known.
  repo.write({ 'near/2.json': { ...two, reportPath: one.reportPath } });
  const merged = repo.verify('merge', 'near');
  expect(merged.findings).toHaveLength(20);
  expect(merged.step('split').omitted).toBe(24);

  // The size of the change comes from the checkout, or else from what --output saved.
  const markdown = (from, folder) => from.cli(['merge', folder, '--format', 'markdown']).stdout;
  expect(markdown(repo, 'near')).toContain('| Other | 2 | +32 | -0 |');
  expect(markdown(repo.at('..'), 'out')).toContain('| Other | 2 | +32 | -0 |');
  expect(markdown(repo.at('..'), repo.path('near'))).toContain('Not known');
});

test('anything but the shards of one run is refused', () => {
  const repo = branch({ 'src/a.txt': 'fine\n' });
  const [one, two] = runShards(repo);
  const withScope = (scope) => ({ ...two, scope: { ...two.scope, ...scope } });
  function expectRefusal(reports, cause) {
    const files = Object.fromEntries(reports.map((content, at) => [`${at}.json`, content]));
    const { report, exitCode } = repo.write(files).verify('merge', ...Object.keys(files));
    expect(report).toMatchObject({ ok: false, error: { message: expect.stringMatching(cause) } });
    expect(exitCode).toBe(2);
  }

  expectRefusal([one], /Shard 2\/2 is missing/);
  expectRefusal([one, two, two], /Shard 2\/2 is repeated/);

  // The second is from another run.
  expectRefusal([one, withScope({ tree: 'abc' })], /another tree/);
  expectRefusal([one, withScope({ base: 'abc' })], /another base/);
  expectRefusal([one, withScope({ shard: { index: 2, count: 3 } })], /another number of shards/);
  expectRefusal([one, withScope({ shard: undefined })], /not the report of a shard/);
  expectRefusal([one, { ...two, command: 'verify gate --shard 2/2' }], /another command/);

  // The second is of no use.
  const cutOff = JSON.stringify(two).slice(0, 99);
  const outsideRepository = repo.at('..').verify('gate', '--shard', '2/2').report;
  expectRefusal([one, { ...two, version: 2 }], /version 2/);
  expectRefusal([one, cutOff], /not a whole verify report/);
  expectRefusal([one, outsideRepository], /could not verify: Not a git repository/);
});

test('the file that stdout is sent to is not part of the judged tree', () => {
  const repo = branch({ 'src/a.txt': 'fine\n' });
  const output = fs.openSync(repo.path('shard-1.json'), 'w');
  repo.cli([...GATE, '--shard', '1/2'], { stdio: ['ignore', output, 'pipe'] });
  fs.closeSync(output);
  expect(JSON.parse(repo.read('shard-1.json')).scope.tree).toBe(repo.git('rev-parse', 'HEAD^{tree}'));
});

test('real tests and mutants give the same findings in three shards as in one run', () => {
  const repo = createRepo(JEST);
  repo.git('checkout', '-q', '-b', 'work');
  // Six functions, whose tests all miss the boundary.
  for (const name of ['a', 'b']) {
    repo.write({
      [`src/${name}.js`]: ['low', 'mid', 'top']
        .map((key) => `exports.${key} = (n) => {\n  return n > 9;\n};\n`)
        .join(''),
      [`test/${name}.test.js`]: `test.each(Object.values(require('../src/${name}')))('%#', (isBig) => {
  expect([isBig(0), isBig(99)]).toEqual([false, true]);
});\n`,
    });
  }

  const gate = ['gate', '--only', 'tests,mutation'];
  for (const index of [1, 2, 3]) repo.verify(...gate, '--shard', `${index}/3`, '--output', `../out/${index}.json`);
  const whole = repo.verify(...gate).findings;

  expect(whole.map(({ rule }) => rule)).toEqual(Array(6).fill('survived'));
  expect(repo.verify('merge', '../out').findings).toEqual(whole);
});
