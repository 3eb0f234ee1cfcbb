import fs from 'node:fs';
import { createRepo, Outcome } from '../support/repo.js';

/** Never ends while a commit is being made. At any other time it fails if a.txt says "bad", and counts its runs. */
const SLOW_CHECK = `const fs = require('fs');
if (fs.existsSync(process.argv[2] + '/committing')) setTimeout(() => {}, 100000);
else {
  fs.appendFileSync(process.argv[2] + '/runs', 'x');
  process.exit(fs.readFileSync('a.txt', 'utf8').includes('bad') ? 1 : 0);
}
`;

function withRemote(files = {}) {
  const repo = createRepo({ 'slow.js': SLOW_CHECK, 'a.txt': 'good\n', ...files });
  const slow = { name: 'slow', files: 'a.txt', run: ['node', 'slow.js', repo.scratch] };
  repo.baseline({ 'verify.config.json': { budget: { commit: 2 }, commands: [slow] } });
  repo.git('init', '-q', '--bare', '../remote.git');
  repo.git('remote', 'add', 'origin', '../remote.git');
  repo.git('push', '-q', 'origin', 'main');
  return repo;
}

function commitInAHurry(repo, files) {
  const outcome = repo.write({ '../committing': '' }).stage(files).commit();
  repo.write({ '../committing': null });
  return outcome;
}

const push = (repo, branch = 'main') => repo.run('git', ['push', 'origin', branch]);
const runs = (repo) => (repo.exists('../runs') ? repo.read('../runs').length : 0);

test('a push runs what the commit deferred, through a rebase and a clean, and only until it has passed', () => {
  const repo = withRemote();
  repo.write({ '.git/hooks/pre-push': '#!/bin/sh\ncat > ../refs\n' });
  fs.chmodSync(repo.path('.git/hooks/pre-push'), 0o755);
  repo.cli(['init']);
  repo.baseline().git('branch', 'other');

  const hurried = commitInAHurry(repo, { 'a.txt': 'bad\n' });
  expect([hurried.exitCode, hurried.step('slow').deferred]).toEqual([0, true]);
  expect(hurried.report.unchecked).toContainEqual({ what: 'the slow step', why: 'did not fit the budget of 2 s' });

  expect([push(repo, 'other').status, runs(repo)]).toEqual([0, 0]);
  expect(repo.read('../refs')).toMatch(/^refs\/heads\/other \w+ refs\/heads\/other 0+\n$/);

  repo.git('commit', '-q', '--amend', '--no-verify', '-m', 'another id');
  repo.cli(['clean']);
  const refused = push(repo);
  expect(new Outcome(refused.stdout, refused.status).errors).toEqual(['command-failed']);

  expect(push(repo.baseline({ 'a.txt': 'mended\n' })).status).toBe(0);
  const before = runs(repo);
  expect([push(repo.baseline({ 'a.txt': 'later\n' })).status, runs(repo)]).toEqual([0, before]);
});

test('lefthook hands the pushed refs over too, and doctor misses the push hook when it goes', () => {
  const repo = withRemote({ 'lefthook.yml': 'pre-push:\n  jobs:\n    - run: echo mine\n' });
  repo.cli(['init']);

  expect(commitInAHurry(repo.baseline(), { 'a.txt': 'bad\n' }).exitCode).toBe(0);
  const { status, stdout, stderr } = push(repo);
  expect([status, stdout + stderr]).toEqual([1, expect.stringContaining('command-failed')]);

  repo.write({ '.git/hooks/pre-push': null });
  expect(repo.cli(['doctor'])).toMatchObject({ status: 1, stdout: expect.stringContaining('pre-push does not exist') });
});

test('a bare --staged has no budget', () => {
  const wait = { name: 'wait', run: ['node', '-e', 'setTimeout(() => process.exit(1), 600)'] };
  const repo = createRepo({ 'verify.config.json': { budget: { commit: 0.2 }, commands: [wait] } }).stage({
    'a.txt': '',
  });

  expect(repo.verify('--staged', '--hook').step('wait').deferred).toBe(true);
  expect(repo.verify('--staged').errors).toEqual(['command-failed']);
});

test('a commit is refused if something is staged while its hook runs', () => {
  const repo = createRepo();
  const stageMore = { name: 'meanwhile', run: ['git', '-C', repo.dir, 'add', 'late.txt'] };
  repo.baseline({ 'verify.config.json': { commands: [stageMore] } }).hook('meanwhile');

  const { exitCode, report } = repo.stage({ 'a.txt': '' }).write({ 'late.txt': '' }).commit();

  expect([exitCode, report.error.message]).toEqual([1, 'What is staged changed while it was being verified.']);
});
