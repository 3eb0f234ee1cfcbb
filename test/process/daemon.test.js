import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ESLINT, JEST } from '../support/project.js';
import { createRepo, Outcome } from '../support/repo.js';

const processesOf = (repo) =>
  JSON.parse(repo.cli(['daemon', 'status', '--json']).stdout).processes.map(({ pid }) => pid);

function isAlive(pid) {
  try {
    process.kill(pid, 0);
    return !fs.existsSync('/proc/self') || !/\) Z /.test(fs.readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

async function until(holds) {
  for (let tries = 0; tries < 300 && !holds(); tries++) await sleep(100);
  expect(holds()).toBe(true);
}

const lint = (repo) => repo.verify('loop', '--only', 'eslint');

test('the linter stays warm, until something that its configuration took in changes', () => {
  const repo = createRepo({
    'src/level.mjs': "export default 'error';\n",
    'eslint.config.mjs': `import fs from 'node:fs';
import level from './src/level.mjs';
export default [{ rules: { [fs.readFileSync('src/rule.js', 'utf8').slice(3).trim()]: process.env.LEVEL ?? level } }];\n`,
    'src/rule.js': '// no-var\n',
  }).warm();
  expect(lint(repo.write({ 'src/a.js': 'debugger;\n' })).errors).toEqual([]);
  const first = processesOf(repo);

  expect(lint(repo.write({ 'src/a.js': 'debugger;\nvar a;\n' })).errors).toEqual(['no-var src/a.js:2']);
  expect(processesOf(repo)).toEqual(expect.arrayContaining(first));

  expect(lint(repo.write({ 'src/rule.js': '// no-debugger\n' })).errors).toEqual(['no-debugger src/a.js:1']);
  expect(lint(repo.write({ 'src/level.mjs': "export default 'off';\n" })).errors).toEqual([]);
  repo.env.LEVEL = 'error';
  expect(lint(repo).errors).toEqual(['no-debugger src/a.js:1']);
});

test('a repeated run follows the index, HEAD and the location of the repository', () => {
  const repo = createRepo().warm();
  const staged = (env) => new Outcome(repo.cli(['--staged', '--only', 'syntax', '--json'], { env }).stdout);
  repo.stage({ 'a.json': '{' });
  expect([staged().errors, staged().errors]).toEqual([['parse-error a.json:1'], ['parse-error a.json:1']]);

  // A run without the daemon takes the same scratch folder, and leaves it empty.
  staged({ VERIFY_DAEMON: '0' });
  expect(staged().errors).toEqual(['parse-error a.json:1']);

  const otherIndex = { GIT_INDEX_FILE: path.join(repo.scratch, 'index') };
  repo.run('git', ['read-tree', 'HEAD'], { env: otherIndex });
  expect(staged(otherIndex).report.scope.files).toBe(0);

  repo.git('commit', '-qm', 'Break it');
  expect(staged().report.scope.files).toBe(0);
  repo.git('reset', '-q', '--soft', 'HEAD^');
  expect(staged().errors).toEqual(['parse-error a.json:1']);

  repo.write({ 'a.json': '1' });
  expect(repo.verify('--only', 'syntax').errors).toEqual([]);
  expect(staged().errors).toEqual(['parse-error a.json:1']);
  repo.stage();
  expect(staged().errors).toEqual([]);

  repo.git('init', '-q', '--separate-git-dir', path.join(repo.scratch, 'moved'));
  expect(staged().report.reportPath).toContain('moved');
});

test('a repeated run follows HEAD when its branch is packed, when it is detached, and in a linked worktree', () => {
  const repo = createRepo().baseline({ 'a.json': '{' }).warm();
  const [broken, before] = repo.git('rev-parse', 'HEAD', 'HEAD^').split('\n');
  const baseOf = (where) => where.verify('--staged', '--only', 'syntax').report.scope.base;
  expect(baseOf(repo)).toBe(broken);

  repo.git('update-ref', 'HEAD', before);
  repo.git('pack-refs', '--all');
  expect(repo.verify('--staged', '--only', 'syntax').errors).toEqual(['parse-error a.json:1']);

  repo.git('update-ref', '--no-deref', 'HEAD', broken);
  expect(baseOf(repo)).toBe(broken);

  repo.git('worktree', 'add', '-q', '-b', 'desk', '../desk', before);
  expect(baseOf(repo.at('../desk'))).toBe(before);
});

test('a killed daemon or worker is replaced, and `clean` ends them all', async () => {
  const repo = createRepo(ESLINT).warm();
  lint(repo.write({ 'a.js': 'console.log(1);\n' }));

  process.kill(processesOf(repo).at(-1), 'SIGKILL');
  expect(lint(repo.write({ 'a.js': 'debugger;\n' })).errors).toEqual(['no-debugger a.js:1']);

  const orphans = processesOf(repo);
  process.kill(orphans[0], 'SIGKILL');
  expect(lint(repo.write({ 'a.js': '\ndebugger;\n' })).errors).toEqual(['no-debugger a.js:2']);

  const replacements = processesOf(repo);
  repo.cli(['clean']);
  await until(() => ![...orphans, ...replacements].some(isAlive));
});

test.each(['SIGINT', 'SIGKILL'])('%s of the client stops the work', async (signal) => {
  const repo = createRepo(JEST).warm();
  const pidFile = path.join(repo.scratch, 'pid');
  repo.write({
    'a.test.js': `test('spins', () => { require('fs').writeFileSync(${JSON.stringify(pidFile)}, '' + process.pid); for (;;); });\n`,
  });
  const client = repo.start(['loop', '--only', 'tests', '--json']);
  await until(() => fs.existsSync(pidFile) && fs.statSync(pidFile).size > 0);

  client.kill(signal);

  expect((await client.ended).status).toBe(signal === 'SIGINT' ? 2 : null);
  await until(() => !isAlive(Number(fs.readFileSync(pidFile, 'utf8'))));
});

test('a commit returns while the daemon stays, which ends with its worktree', async () => {
  const repo = createRepo(ESLINT).warm().hook('eslint');
  expect(repo.stage({ 'a.js': 'console.log(1);\n' }).commit().exitCode).toBe(0);
  const processes = processesOf(repo);
  expect(processes.length).toBeGreaterThan(1);

  fs.rmSync(repo.dir, { recursive: true });

  await until(() => !processes.some(isAlive));
});

test('none starts in CI, in the gate, or where its folder is open to others, and the run goes on', () => {
  const repo = createRepo().warm().write({ 'a.json': '{' });
  const failsCold = (args, env) => {
    expect(repo.cli([...args, '--only', 'syntax'], { env }).status).toBe(1);
    expect(processesOf(repo)).toEqual([]);
  };
  failsCold([], { CI: 'true' });
  failsCold([], { VERIFY_DAEMON: '0' });
  failsCold(['gate']);
  if (process.platform === 'win32') return;
  fs.chmodSync(path.join(repo.env.TMPDIR, `verifyd-${process.getuid()}`), 0o755);
  failsCold([]);
});

test('the memory cap counts all worktrees, and the one used longest ago gives way', async () => {
  const first = createRepo().warm();
  first.git('worktree', 'add', '-q', '../second');
  const second = first.at('../second').warm();
  first.verify('--only', 'syntax');
  const [{ pid, bytes }] = JSON.parse(first.cli(['daemon', 'status', '--json']).stdout).processes;
  await sleep(1500);

  second.env.VERIFY_DAEMON_MEMORY_MB = String((1.6 * bytes) / 2 ** 20);
  second.verify('--only', 'syntax');

  await until(() => !isAlive(pid));
  expect(processesOf(second)).not.toEqual([]);
});
