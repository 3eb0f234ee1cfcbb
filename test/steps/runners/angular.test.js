import fs from 'node:fs';
import path from 'node:path';
import { manifest } from '../../support/project.js';
import { createRepo } from '../../support/repo.js';

const workspace = (test) => ({
  'package.json': manifest({ scripts: { test: 'ng test' } }),
  'angular.json': { version: 1, projects: { desk: { root: '', sourceRoot: 'src', architect: { test } } } },
});
const SPEC = { 'src/loan.spec.ts': "it('lends', () => expect(1).toBe(1));\n" };
const hasBrowser = [...process.env.PATH.split(path.delimiter), '/Applications']
  .filter((dir) => fs.existsSync(dir))
  .some((dir) => fs.readdirSync(dir).some((name) => /chrom|firefox/i.test(name)));

test('Karma runs once, as written, where there is a browser, and is named as unchecked where there is none', () => {
  const repo = createRepo(workspace({ builder: '@angular/build:karma' }));
  const ng = `#!/usr/bin/env node\nrequire('fs').writeFileSync(process.env.LOG, process.argv.slice(2).join(' '));\n`;
  fs.writeFileSync(repo.path('node_modules/.bin/ng'), ng, { mode: 0o755 });
  repo.env.LOG = repo.path('../arguments');

  const { exitCode, report } = repo.check('tests', SPEC);
  const unchecked = [{ what: 'the tests of `ng test`', why: expect.stringContaining('needs a browser') }];
  expect([exitCode, report.unchecked]).toEqual([0, hasBrowser ? undefined : unchecked]);

  repo.env.CHROME_BIN = 'chrome';
  expect(repo.check('tests').step('tests').status).toBe('success');
  expect(repo.read('../arguments')).toBe('test --watch=false');
});

test("Angular's command line that is not installed is exit 2", () => {
  const outcome = createRepo(workspace({ builder: '@angular/build:unit-test' })).check('tests', SPEC);
  expect(outcome.exitCode).toBe(2);
  expect(outcome.errors).toEqual([expect.stringContaining('uses @angular/cli, but it is not')]);
});
