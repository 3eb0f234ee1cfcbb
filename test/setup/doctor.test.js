import fs from 'node:fs';
import { ESLINT, JEST, manifest } from '../support/project.js';
import { createRepo } from '../support/repo.js';

const HOOK = '.git/hooks/pre-commit';

function doctor(repo, env) {
  const { status, stdout } = repo.cli(['doctor', '--json'], { env });
  const report = JSON.parse(stdout);
  const problems = [...report.gate, ...report.steps].filter((check) => check.status === 'problem');
  expect([status, problems.every(({ fix }) => fix)]).toEqual([problems.length > 0 ? 1 : 0, true]);
  return { ...report, problems: problems.map(({ message }) => message).join('\n') };
}

test('it notices each way in which a plain hook would not fire', () => {
  const repo = createRepo();
  expect(doctor(repo).problems).toContain('pre-merge-commit does not exist');

  repo.cli(['init']);
  expect(repo.cli(['doctor'])).toMatchObject({ status: 0, stdout: expect.stringContaining('The gate will fire.') });

  const original = repo.read(HOOK);
  const withHook = (text) => doctor(repo.write({ [HOOK]: text })).problems;
  expect(withHook(original.replace('\n', '\nexit 0\n'))).toContain('ends before');
  expect(withHook('#!/bin/sh\n# npx verify --staged\n')).toContain('does not run');
  expect(withHook('#!/bin/sh\nnpx verify --staged || true\n')).toContain('ignores a failure');

  repo.write({ [HOOK]: original });
  fs.chmodSync(repo.path(HOOK), 0o644);
  expect(doctor(repo).problems).toContain('not executable');

  // Init mends the mode, so the misspelt key is the only problem.
  repo.cli(['init']);
  repo.write({ 'verify.config.json': { ignor: [] } });
  expect(doctor(repo).problems.split('\n')).toEqual([expect.stringContaining('ignor')]);

  repo.write({ 'verify.config.json': null, node_modules: null });
  expect(doctor(repo).problems).toContain('not installed');

  repo.git('config', 'core.hooksPath', '/dev/null');
  expect(doctor(repo).problems).toContain('core.hooksPath');
});

test('it follows lefthook to its job', () => {
  const repo = createRepo({ 'lefthook.yml': '' });
  repo.cli(['init']);
  expect(doctor(repo).problems).toBe('');
  expect(doctor(repo, { LEFTHOOK: '0' }).problems).toContain('LEFTHOOK=0');

  repo.write({ 'lefthook-local.yml': 'pre-commit:\n  skip: true\n' });
  expect(doctor(repo).problems).toContain('skip');

  repo.write({ 'lefthook-local.yml': 'pre-commit:\n  only:\n    - ref: release\n' });
  expect(doctor(repo).problems).toContain('`only`');
  expect(repo.cli(['init']).stdout).toContain('The gate will not fire');
});

test('the fix for a manager that is not installed is to install it', () => {
  const repo = createRepo({ '.husky/pre-commit': '' });
  expect(repo.cli(['init'])).toMatchObject({ status: 0, stdout: expect.stringContaining('npm install -D husky') });
  expect(doctor(repo).gate[0].fix).toContain('npm install -D husky');
});

test('it says which steps will run without running them, and which waivers are stale', () => {
  const repo = createRepo({ ...JEST, ...ESLINT, 'jest.config.js': 'throw new Error("ran");', 'a.js': '' });
  repo.cli(['init', '--agent', 'claude']);
  const waiver = (id, step, file) => ({ id, step, rule: 'any', file, reason: 'Needed.' });
  const waivers = [
    waiver('aaaaaaaa', 'mutation', 'gone.js'),
    waiver('bbbbbbbb', 'rules', 'a.js'),
    waiver('cccccccc', 'mutation', 'a.js'),
  ];
  repo.baseline({
    'verify.config.json': { severity: { 'dead-code': 'off' } },
    '.verify/waivers.json': { version: 1, waivers },
    '.claude/settings.local.json': { disableAllHooks: true },
  });
  const report = doctor(repo);
  const named = (checks, wanted) => checks.filter(({ status }) => status === wanted).map(({ name }) => name);
  expect(report.problems).toBe('');
  expect(named(report.steps, 'skipped')).toEqual(['boundaries', 'dead-code', 'oxlint', 'biome', 'types', 'scripts']);
  expect(named([...report.agents, ...report.waivers], 'warning')).toEqual(['claude', 'aaaaaaaa', 'bbbbbbbb']);
  fs.unlinkSync(repo.path('node_modules/eslint'));
  expect(doctor(repo).problems).toBe('The project uses eslint, but it is not installed.');
});

test('it says how each check of the project is run, and --compare finds where verify disagrees', () => {
  const inTheCopy = "process.exit(require('fs').existsSync('.git/verify') ? 0 : 1)";
  const scripts = { lint: 'eslint a.js', check: 'node here.js', 'test:e2e': 'playwright test' };
  const repo = createRepo({ ...ESLINT, 'package.json': manifest({ scripts }), 'a.js': '', 'here.js': '' });

  expect(doctor(repo).checks.map(({ message }) => message)).toEqual([
    '`eslint a.js` runs through the eslint adapter, in the eslint step.',
    '`node here.js` runs as written, in the scripts step.',
    '`playwright test` is not run: it is an end-to-end suite.',
  ]);
  expect(repo.write({ 'a.js': 'debugger;\n' }).cli(['doctor', '--compare'])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('`eslint a.js` fails both ways'),
  });
  expect(repo.write({ 'here.js': inTheCopy }).cli(['doctor', '--compare'])).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('`node here.js` passes in place, but the scripts step fails'),
  });
});

test('a tsconfig without a compiler is said not to run, and is no problem', () => {
  const repo = createRepo({ 'package.json': manifest(), 'tsconfig.json': {} });
  fs.rmSync(repo.path('node_modules/typescript'));
  repo.cli(['init']);

  const { checks, steps } = doctor(repo);

  expect(checks).toEqual([expect.objectContaining({ status: 'skipped', message: expect.stringContaining('neither') })]);
  expect(steps.find(({ name }) => name === 'types').status).toBe('skipped');
});
