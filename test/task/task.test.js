import { manifest } from '../support/project.js';
import { createRepo } from '../support/repo.js';
import { atTerminal, terminalTest } from '../support/terminal.js';

const lines = (count, word = 'line') => Array.from({ length: count }, (_, n) => `${word} ${n}\n`).join('');
const start = (repo, ...flags) => expect(repo.cli(['task', 'start', ...flags])).toMatchObject({ status: 0 });
const errors = (repo, ...flags) => repo.verify('--only', 'constraints', ...flags).errors;
const checklist = (repo) => repo.cli(['task', 'show']).stdout.match(/\[.\].*/g);

test('criteria are counted from the start, across commits, in this worktree only', () => {
  const repo = createRepo({ 'lib/moved.txt': lines(9), 'lib/gone.txt': 'gone\n' });
  start(repo, 'Tidy', '--allow', 'src/**', '--max-files', '2', '--max-lines', '4');

  repo.baseline({ 'src/a.txt': lines(4, 'a') });
  expect(errors(repo)).toEqual([]);

  // A deletion and a move, both from outside the fence.
  repo.baseline({ 'lib/gone.txt': null, 'lib/moved.txt': null, 'src/moved.txt': lines(9) });
  expect(errors(repo, '--staged')).toEqual([
    'out-of-scope lib/gone.txt',
    'out-of-scope lib/moved.txt',
    'change-size',
    'change-size',
  ]);
  expect(checklist(repo)).toEqual([
    '[!] changes only src/**',
    '[!] changes at most 2 files (3 so far)',
    '[!] changes at most 4 lines (5 so far)',
  ]);

  repo.git('worktree', 'add', '-q', '../linked');
  const linked = repo.at('../linked').write({ 'other.txt': 'x\n' });
  expect(errors(linked)).toEqual([]);
});

test('what was dirty at the start counts only as far as the task changes it', () => {
  const repo = createRepo({ 'edited.txt': lines(5), 'deleted.txt': 'x\n' });
  repo.stage({ 'half.txt': 'staged\n' });
  repo.write({ 'half.txt': 'working\n', 'edited.txt': lines(30), 'deleted.txt': null, 'notes.txt': lines(50, 'n') });
  start(repo, '--allow', 'src/**', '--max-lines', '9');
  expect(errors(repo)).toEqual([]);
  expect(errors(repo, '--staged')).toEqual([]);

  // Two more lines, in a file whose earlier text git has never stored.
  repo.write({ 'notes.txt': lines(52, 'n') });
  repo.git('gc', '-q', '--prune=now');
  expect(checklist(repo)[1]).toBe('[x] changes at most 9 lines (2 so far)');
  expect(errors(repo.baseline())).toEqual(['out-of-scope notes.txt']);
});

test.each(['rebase', 'merge'])("a %s does not make other people's work the task's", (command) => {
  const repo = createRepo({ 'src/shared.txt': lines(30) });
  repo.git('checkout', '-q', '-b', 'feature');
  repo.baseline({ 'earlier.txt': 'before the task\n' }).edit('src/shared.txt', 'line 15\n', 'earlier\n').baseline();

  start(repo, '--allow', 'src/**', '--max-lines', '9');
  repo.edit('src/shared.txt', 'line 1\n', 'ours\n').baseline();

  // Meanwhile main gains far more than the task may change, and the branch takes it in.
  repo.git('checkout', '-q', 'main');
  repo.edit('src/shared.txt', 'line 28\n', lines(20, 'theirs')).baseline({ 'theirs.txt': lines(40) });
  repo.git('checkout', '-q', 'feature');
  repo.git(command, 'main');
  expect(checklist(repo)).toEqual(['[x] changes only src/**', '[x] changes at most 9 lines (2 so far)']);

  repo.stage({ 'stray.txt': 'x\n' }).git('commit', '-q', '--amend', '--no-edit');
  expect(errors(repo)).toEqual(['out-of-scope stray.txt']);

  repo.git('reflog', 'expire', '--expire=all', '--all');
  expect(errors(repo, '--no-cache')).toContain('out-of-scope stray.txt');
});

test('a new dependency is a package from outside that the manifest did not name', () => {
  const repo = createRepo({
    'package.json': manifest({ dependencies: { bumped: '1', swapped: '1' }, devDependencies: { moved: '1' } }),
    'packages/ui/package.json': { name: 'ui' },
  });
  start(repo, '--no-new-dependencies');
  repo.write({
    'package.json': manifest({ dependencies: { bumped: '2', moved: '1', ui: '*', swapped: 'npm:other@1' } }),
    'packages/ui/package.json': { name: 'ui', devDependencies: { fresh: '1' } },
    'test/fixtures/app/package.json': { dependencies: { sample: '1' } },
  });
  expect(errors(repo)).toEqual(['new-dependency package.json:8', 'new-dependency packages/ui/package.json:4']);
});

test('checks are due at done, which closes the task only when all holds', () => {
  const repo = createRepo({ 'check.cjs': "fs = require('fs'); fs.writeFileSync('litter', ''); fs.statSync('ready');" });
  start(repo, '--check', 'node check.cjs && node -e "0"', '--max-files', '1');
  expect(errors(repo)).toEqual([]);

  const checkFails = repo.verify('task', 'done');
  expect(checkFails.exitCode).toBe(1);
  expect(checkFails.errors).toEqual(['criterion']);

  const tooManyFiles = repo.write({ ready: '', extra: '' }).verify('task', 'done');
  expect(tooManyFiles.errors).toEqual(['change-size']);

  const allHolds = repo.write({ extra: null }).cli(['task', 'done']);
  expect(allHolds.status).toBe(0);
  expect(repo.exists('litter')).toBe(false);
  expect(repo.cli(['task', 'done']).stderr).toMatch(/No task is open/);
});

test('a waiver opens the fence of this task, and not of the next', () => {
  const repo = createRepo({ 'verify.config.json': { waivers: { selfService: ['constraints'] } } });
  start(repo, '--allow', 'src');
  const [{ id }] = repo.check('constraints', { 'stray.txt': '1\n' }).findings;
  repo.cli(['waive', id, '--reason', 'Needed.']);
  expect(repo.baseline().cli(['task', 'done']).stdout).toMatch(/\[~\] changes only src[^]*closed/);

  start(repo, '--allow', 'src');
  expect(errors(repo.write({ 'stray.txt': '2\n' }))).toEqual(['out-of-scope stray.txt']);
});

test('an agent cannot replace or drop a task, and bad flags or a damaged record are errors', () => {
  const repo = createRepo();
  const statusOfStart = (...flags) => repo.cli(['task', 'start', ...flags]).status;
  expect(statusOfStart('--max-files', 'few')).toBe(2);
  expect(statusOfStart('--allow', 'package.json', 'README.md')).toBe(2);
  expect(statusOfStart('--check', ' ')).toBe(2);

  start(repo, '--allow', 'src/**');
  expect(repo.cli(['task', 'start', '--allow', '**']).stderr).toMatch(/already open/);
  expect(repo.cli(['task', 'drop'], { input: 'y\n' }).stderr).toMatch(/needs a person/);
  expect(errors(repo.write({ 'stray.txt': '' }))).toEqual(['out-of-scope stray.txt']);

  repo.write({ '.git/verify/task.json': {} });
  expect(repo.verify('--only', 'constraints').exitCode).toBe(2);
});

terminalTest('a person can drop a task', () => {
  const repo = createRepo();
  start(repo, '--max-files', '0');
  expect(atTerminal(repo, ['task', 'drop'], 'y\n').status).toBe(0);
  expect(errors(repo.write({ 'stray.txt': '' }))).toEqual([]);
});
