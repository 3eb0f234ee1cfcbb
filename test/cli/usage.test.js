import fs from 'node:fs';
import path from 'node:path';
import { createRepo, PACKAGE_ROOT } from '../support/repo.js';

test('bad usage is exit 2 with a cause and a next action, in JSON', () => {
  const repo = createRepo();
  for (const [args, cause] of [
    [['--stagde'], /Did you mean "--staged"/],
    [['gaet'], /Did you mean "gate"/],
    [['src/a.js'], /no command named "src\/a.js".$/],
    [['--staged', 'stats'], /must come before/],
    [['--only', 'eslnt'], /Did you mean "eslint"/],
    [['--format', 'sarif'], /cannot be combined/],
    [['loop', '--budget', 'soon'], /number of seconds/],
    [['gate', '--shard', '3/2'], /I from 1 to N/],
    [['--only', 'syntax', '--output', '.'], /could not be written/],
    [['merge'], /No shard reports/],
    [['stats', 'all'], /does not take "all"/],
  ]) {
    const { report, exitCode } = repo.verify(...args);
    expect(exitCode).toBe(2);
    expect(report.steps).toEqual([]);
    expect(report.error.message).toMatch(cause);
    expect(report.nextActions).not.toEqual([]);
  }
});

test('outside a repository, every format gives the remedy and no stack', () => {
  const outside = createRepo().at('..');
  for (const args of [
    ...['pretty', 'json', 'sarif', 'github', 'markdown'].map((name) => ['--format', name]),
    ['stats'],
  ]) {
    const { status, stdout, stderr } = outside.cli(args);
    expect([status, stdout + stderr]).toEqual([2, expect.stringMatching(/Not a git repository[^]*git init/)]);
    expect(stdout + stderr).not.toMatch(/^\s+at /m);
  }
});

test('every command has help of its own, and is in the overview', () => {
  const outside = createRepo().at('..');
  const files = fs.readdirSync(path.join(PACKAGE_ROOT, 'cli', 'commands')).map((file) => path.parse(file).name);
  const overview = outside.cli(['--help']).stdout;
  for (const name of ['loop', 'mutate', 'gate', ...files.filter((file) => file !== 'check')]) {
    expect(overview).toContain(`verify ${name}`);
    expect(outside.cli([name, '--help']).stdout).toContain(`Usage: verify ${name}`);
  }
  expect(outside.cli(['--version']).stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
});

test('the library prints nothing, never rejects, and bounds only its JSON', () => {
  const script = `import { StepResult, VerifyBuild } from 'verifybuild';
const findings = Array.from({ length: 30 }, () => ({ rule: 'many', message: 'Again.' }));
const events = [];
const steps = [{ name: 'flood', run: async () => StepResult.failure({ findings }) }];
const result = await new VerifyBuild({ steps, onProgress: ({ type }) => events.push(type) }).run();
const lost = await new VerifyBuild({ cwd: '..' }).run();
console.log(JSON.stringify({
  events,
  exitCode: result.exitCode,
  findings: result.steps[0].findings.length,
  findingsInJson: JSON.parse(JSON.stringify(result)).steps[0].findings.length,
  exitCodeOutsideGit: lost.exitCode,
}));`;

  const { stdout, stderr } = createRepo({ 'run.mjs': script }).run(process.execPath, ['run.mjs']);

  expect(stderr).toBe('');
  expect(JSON.parse(stdout)).toEqual({
    events: ['plan', 'progress', 'finish'],
    exitCode: 1,
    findings: 30,
    findingsInJson: 8,
    exitCodeOutsideGit: 2,
  });
});
