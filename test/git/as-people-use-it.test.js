import fs from 'node:fs';
import { probedRepo, scriptedRepo, seen } from '../support/probe.js';
import { createRepo, Outcome } from '../support/repo.js';

test('commit PATH, commit -a and --amend are judged as recorded, whatever the diff settings', () => {
  const repo = probedRepo({ 'a.txt': 'a', 'sub/b.txt': 'b' });
  const settings = { 'diff.noprefix': 'true', 'color.ui': 'always', 'diff.external': 'false', 'diff.relative': 'true' };
  for (const setting of Object.entries(settings)) repo.git('config', ...setting);
  repo.stage({ 'a.txt': 'staged' }).write({ 'a.txt': 'unstaged', 'sub/b.txt': 'named' });

  const onlyNamed = repo.at('sub').commit('b.txt');
  expect(seen(onlyNamed)).toEqual(['modified sub/b.txt "named"']);

  const allTracked = repo.commit('-a');
  expect(seen(allTracked)).toEqual(['modified a.txt "unstaged"']);

  const amended = repo.stage({ 'a.txt': null }).commit('--amend');
  expect(seen(amended)).toEqual(['deleted a.txt null']);
});

test('the first commit', () => {
  const repo = probedRepo();
  repo.git('update-ref', '-d', 'HEAD');
  expect(repo.commit().report.scope).toMatchObject({ base: null, files: 5 });
});

test('any name, symlinks, filters, autocrlf and intent-to-add', () => {
  const repo = probedRepo({ '.gitattributes': '*.up filter=case\n' });
  repo.git('config', 'filter.case.clean', 'tr A-Z a-z');
  repo.git('config', 'filter.case.smudge', 'tr a-z A-Z');
  repo.git('config', 'core.autocrlf', 'true');
  fs.symlinkSync('a.up', repo.path('link'));
  repo.stage({ '-"ц"\n*': 'odd', 'a.up': 'LOUD', 'crlf.txt': 'a\r\n' });
  repo.write({ later: 'soon' }).git('add', '--intent-to-add', 'later');

  expect(seen(repo.commit())).toEqual([
    'added -"ц"\n* "odd"',
    'added a.up "LOUD"',
    'added crlf.txt "a\\r\\n"',
    'added link "LOUD"',
  ]);
  expect(seen(repo.verify('--only', 'probe'))).toEqual(['added later "soon"']);
});

test('files, folders and links may take the place of one another', () => {
  const repo = probedRepo({ file: '1', 'folder/a': '2', 'linked/a': '3', 'target/a': '4' });
  repo.write({ file: null, folder: null, linked: null });
  repo.write({ 'file/a': '5', folder: '6' });
  fs.symlinkSync('target', repo.path('linked'));

  const judged = repo.verify('--only', 'syntax').report.scope.tree;

  const asGitSeesIt = repo.stage().git('write-tree');
  expect(judged).toBe(asGitSeesIt);
});

test('a file that git stores through a filter is read as it is checked out', () => {
  const repo = createRepo({ '.gitattributes': '*.js filter=secret\n' });
  for (const side of ['clean', 'smudge']) repo.git('config', `filter.secret.${side}`, 'tr a-z n-za-m');
  const old = '// @ts-ignore\nexport const a = 1;\n';
  repo.baseline({ 'a.js': old }).hook('syntax,suppressions');

  const { errors } = repo.stage({ 'a.js': `${old}// @ts-ignore\nexport const b = 1;\n` }).commit();

  expect(errors).toEqual(['type-ignore a.js:3']);
});

describe('with a second branch', () => {
  const lines = (first, last) => `${first}\n1\n2\n3\n${last}`;

  /** Each branch adds a file of its name and edits `both`: theirs the first line, and main as it is given. */
  function diverged(ours) {
    const repo = probedRepo({ both: lines('a', 'z') });
    repo.git('switch', '-qc', 'theirs');
    repo.baseline({ both: lines('theirs', 'z'), theirs: 't' }).git('switch', '-q', 'main');
    return repo.baseline({ both: ours, ours: 'o' });
  }

  test('a clean merge is judged on what differs from both parents', () => {
    const repo = diverged(lines('a', 'ours')).hook('probe', 'pre-merge-commit');
    const { stderr, status } = repo.run('git', ['merge', '--no-edit', 'theirs']);
    expect(new Outcome(stderr, status).warnings).toEqual(['modified both']);
  });

  test('--since in a merge does not blame what comes from that branch', () => {
    const repo = diverged(lines('a', 'ours'));
    repo.git('merge', '--no-commit', 'theirs');
    expect(repo.verify('--since', 'theirs', '--only', 'probe').warnings).toEqual(['modified both', 'added ours']);
  });

  test.each([
    { command: 'merge', judged: ['modified both'] },
    { command: 'cherry-pick', judged: ['modified both', 'added theirs'] },
    { command: 'rebase', judged: ['modified both', 'added ours'] },
  ])('a conflicted $command is refused until it is resolved', ({ command, judged }) => {
    const repo = diverged(lines('ours', 'z'));
    repo.run('git', [command, 'theirs']);
    expect(repo.verify('--staged').report.error.message).toMatch(/both has an unresolved conflict/);

    repo.stage({ both: 'resolved' });
    expect(repo.commit().warnings).toEqual(judged);
  });

  test('a shallow clone says what to fetch', () => {
    const repo = diverged('ours');
    repo.git('clone', '-q', '--depth=1', '--no-single-branch', '-b', 'theirs', `file://${repo.dir}`, '../shallow');
    const shallow = repo.at('../shallow');

    const gate = shallow.verify('gate');
    expect(gate.exitCode).toBe(2);
    expect(gate.report.error.hint).toMatch(/--unshallow/);

    const sinceMissingParent = shallow.verify('--since', 'HEAD~1');
    expect(sinceMissingParent.report.error.hint).toMatch(/--unshallow/);
  });

  test('a detached clone of a branch is judged against main, which only the remote has', () => {
    const repo = diverged('ours');
    repo.git('switch', '-q', 'theirs');
    repo.git('clone', '-q', '.', '../clone');
    const clone = repo.at('../clone');
    clone.git('switch', '-q', '--detach');
    for (const args of [['gate'], ['--since', 'main']]) {
      expect(clone.verify(...args, '--only', 'probe').warnings).toEqual(['modified both', 'added theirs']);
    }
  });
});

test('a sparse linked worktree is judged with all its files, and submodules at their recorded commits', () => {
  const script =
    "console.log(['out/b', 'sub/s', 'sub/inner/s'].map((file) => fs.readFileSync(file)).join()); process.exit(1)";
  const repo = scriptedRepo(script, { 'in/a': 'a', 'out/b': 'outside' }).hook('script');
  const submodule = ['-c', 'protocol.file.allow=always', 'submodule'];

  // A module that has a submodule of its own.
  repo.git('init', '-q', '../module');
  const module = repo.at('../module').baseline({ s: 'nested' });
  module.git('clone', '-q', '.', '../inner');
  module.git(...submodule, 'add', '-q', repo.at('../inner').dir, 'inner');
  module.baseline({ s: 'recorded' });

  // A worktree that adds it, leaves `out` off the disk, and edits the module without committing.
  repo.git('worktree', 'add', '-q', '../side');
  const side = repo.at('../side');
  side.git(...submodule, 'add', '-q', module.dir, 'sub');
  side.git(...submodule, 'update', '-q', '--init', '--recursive');
  side.git('sparse-checkout', 'set', '--sparse-index', 'in');
  side.write({ 'sub/s': 'dirty' });

  expect(side.commit().findings[0].message).toBe('outside,recorded,nested');
  expect(side.verify('--only', 'script').report.scope.files).toBe(2);
});
