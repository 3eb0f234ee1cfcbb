import fs from 'node:fs';
import { appendLine, historyFiles } from '../../lib/report/history/history-files.ts';
import { withMarkers } from '../support/marker-steps.js';
import { createRepo } from '../support/repo.js';

const HISTORY = '.git/verify/history/runs.jsonl';
const stats = (repo) => repo.verify('stats').report;
const commit = (repo, subject, ...flags) => repo.git('commit', '-q', '-m', subject, ...flags);

test('stats count catches, rounds and tasks', () => {
  const repo = createRepo(withMarkers());
  // One change is blocked twice, with another step's pass in between, and then passes.
  repo.check('first', { 'src/a.txt': 'FIRST a\nFIRST b\n' });
  repo.check('split', {});
  repo.check('first', { 'src/a.txt': 'FIRST a\n' });
  repo.check('first', { 'src/a.txt': 'fine\n' });
  // The next has a task, and passes at once.
  repo.baseline().cli(['task', 'start', '--max-files', '5']);
  repo.check('first', { 'src/b.txt': 'fine\n' });

  expect(stats(repo)).toMatchObject({
    runs: { total: 5, passed: 3, blocked: 2, couldNotVerify: 0 },
    commands: [{ command: 'verify --staged', runs: 5 }],
    steps: [{ name: 'first', runs: 4, failed: 2, errors: 2 }, { name: 'split' }],
    rules: [{ step: 'first', rule: 'marked', errors: 2 }],
    redToGreen: { fixed: 1, stillRed: 0, rounds: { median: 2 } },
    tasks: { changes: 2, withCriteria: 1, share: 0.5 },
  });
  expect(repo.cli(['stats']).stdout).toMatch(/first\/marked +2 +0 +0\n[^]*1 of 2 changes \(50%\)[^]*Never verified/);
});

test('a commit is verified only by a run that judged it, in whichever worktree', () => {
  const repo = createRepo(withMarkers());
  // A run just after the commit has the same tree, but no change to judge.
  commit(repo.stage({ 'a.md': 'a\n' }), 'slipped past');
  repo.verify();

  repo.check('first', { 'src/a.txt': 'fine\n' });
  commit(repo, 'some steps');

  // Between them, two whole runs cover an amended commit.
  repo.git('worktree', 'add', '-q', '../other');
  const other = repo.at('../other').install();
  other.stage({ 'b.md': 'b\n' }).verify('--staged');
  commit(other, 'draft');
  other.stage({ 'b.md': 'better\n' }).verify('--staged');
  commit(other, 'amended', '--amend');

  const { neverVerified, ...counts } = stats(repo).commits;
  expect(counts).toEqual({ total: 4, verified: 1, partlyVerified: 1 });
  expect(neverVerified.map(({ subject }) => subject).sort()).toEqual(['baseline', 'slipped past']);
});

test('runs at once and a torn line lose nothing, and a newer history is left alone', async () => {
  const repo = createRepo(withMarkers()).write({ [HISTORY]: '{"version":1,"at":"20' });
  await Promise.all([1, 2, 3].map(() => repo.start(['--only', 'first']).ended));
  expect(stats(repo)).toMatchObject({ runs: { total: 3 }, damagedLines: 1 });

  repo.write({ [HISTORY]: '{"version":2}' });
  expect(repo.verify('--only', 'first').exitCode).toBe(0);
  expect(stats(repo).error.message).toMatch(/version 2/);
});

test('the history is capped, and keeps the newest runs', () => {
  const dir = createRepo().path('history');
  for (let run = 0; run <= 100; run++) appendLine(dir, String(run).padEnd(100_000));

  const kept = historyFiles(dir).map((file) => fs.readFileSync(file, 'utf8'));
  expect(kept.join('').length).toBeLessThan(4_000_000);
  expect(kept.at(-1).trim()).toMatch(/100$/);
});
