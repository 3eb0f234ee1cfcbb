import fs from 'node:fs';
import path from 'node:path';
import { createRepo } from '../support/repo.js';

/** The real git, which gives another version when it is asked for that. */
function withGitVersion(repo, version) {
  const real = repo.run('sh', ['-c', 'command -v git']).stdout.trim();
  repo.write({
    '../bin/git': `#!/bin/sh\n[ "$1" = version ] && echo "git version ${version}" || exec "${real}" "$@"\n`,
  });
  fs.chmodSync(repo.path('../bin/git'), 0o755);
  repo.env.PATH = repo.path('../bin') + path.delimiter + repo.env.PATH;
  return repo;
}

const commitHook = (repo) => JSON.parse(repo.cli(['doctor', '--json']).stdout).gate[0];

test("a gate in git's configuration counts from 2.54 on, so init adds no second one", () => {
  const repo = withGitVersion(createRepo(), '2.54.0');
  repo.git('config', 'hook.our.gate.event', 'pre-commit');
  repo.git('config', 'hook.our.gate.command', 'node_modules/.bin/verify --staged');

  repo.cli(['init']);
  expect([commitHook(repo).status, repo.exists('.git/hooks/pre-commit')]).toEqual(['ok', false]);

  repo.git('config', 'hook.our.gate.enabled', 'false');
  expect(commitHook(repo).status).toBe('problem');
});

test.each([
  ['2.55.0', 'problem'],
  ['2.54.0', 'warning'],
])('an event that is switched off under git %s is a %s', (version, status) => {
  const repo = withGitVersion(createRepo(), version);
  repo.cli(['init']);
  repo.git('config', 'hook.pre-commit.enabled', 'false');
  expect(commitHook(repo)).toMatchObject({ status, fix: expect.stringContaining('--unset hook.pre-commit.enabled') });
});
