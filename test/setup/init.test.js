import fs from 'node:fs';
import path from 'node:path';
import { parse } from 'yaml';
import { manifest } from '../support/project.js';
import { createRepo } from '../support/repo.js';

const AGENTS = ['claude', 'cursor', 'copilot', 'codex', 'gemini'];
const ALL = [...AGENTS.flatMap((agent) => ['--agent', agent]), '--ci', 'github'];
const HOOK = '.git/hooks/pre-commit';

function init(repo, ...args) {
  const { status, stdout, stderr } = repo.cli(['init', ...args]);
  expect([status, stderr]).toEqual([0, '']);
  return stdout;
}

/** Tries a commit that the gate cannot accept, and returns what git printed. */
function blockedCommit(repo) {
  const { status, stdout, stderr } = repo
    .stage({ 'verify.config.json': { unknownKey: 1 } })
    .run('git', ['commit', '-m', 'x']);
  expect(status).not.toBe(0);
  repo.stage({ 'verify.config.json': null });
  return stdout + stderr;
}

function script(repo, file, text) {
  fs.chmodSync(repo.write({ [file]: text }).path(file), 0o755);
}

const status = (repo) => repo.git('status', '--porcelain');
const hooks = (repo) => fs.readdirSync(repo.path('.git/hooks')).filter((name) => !name.endsWith('.sample'));

test('plain hooks guard commits and merges, and fail closed', () => {
  const repo = createRepo();
  expect(init(repo)).toContain(`created ${HOOK}`);
  expect(blockedCommit(repo.baseline())).toContain('unknownKey');

  repo.git('worktree', 'add', '-q', '../other');
  const other = repo.at('../other');
  expect(blockedCommit(other)).toContain("Run 'npm install'");
  expect(blockedCommit(other.install())).toContain('unknownKey');
  other.baseline({ 'verify.config.json': { unknownKey: 1 } });
  expect(repo.run('git', ['merge', '--no-ff', 'other', '-m', 'x']).stderr).toContain('unknownKey');
  const withoutNode = repo.run(repo.path(HOOK), [], { env: { PATH: repo.scratch } });
  expect([withoutNode.status, withoutNode.stderr]).toEqual([2, expect.stringContaining('node is not on the PATH')]);
});

test('a dry run and a second run change nothing, and --uninstall restores every byte', () => {
  const repo = createRepo({
    'package.json': '{\n\t"name": "a",\n\t"scripts": { "prepare": "echo built" }\n}',
    'CLAUDE.md': '# Notes\r\n\r\nBe kind.',
    '.claude/settings.json':
      '\uFEFF{\r\n  // mine\r\n  "hooks": { "Stop": [{ "hooks": [{ "command": "say" }] }] }, // too\r\n}\r\n',
    '.gemini/settings.json': Buffer.from('\uFEFF{\n  "theme": "dark" // easy\n}\n', 'utf16le'),
  });
  fs.symlinkSync('CLAUDE.md', repo.path('AGENTS.md'));
  expect(init(repo.baseline(), ...ALL, '--dry-run')).toContain('would create .codex/hooks.json');
  expect([status(repo), hooks(repo)]).toEqual(['', []]);

  init(repo, ...ALL);
  expect(repo.read('CLAUDE.md')).toMatch(/Be kind\.\r\n[^]*verify loop/);
  expect(repo.read('.claude/settings.json')).toMatch(/mine[^]*say[^]*hook stop/);
  const { steps } = parse(repo.read('.github/workflows/verify.yml')).jobs.gate;
  expect([steps[0].with['fetch-depth'], steps.at(-1).run]).toEqual([0, expect.stringContaining('verify gate')]);
  expect(init(repo, ...ALL)).toContain('Nothing to change.');
  init(repo, '--uninstall');
  expect(status(repo)).toBe('');
  expect(hooks(repo)).toEqual([]);
  expect(repo.exists('.agents')).toBe(false);
});

test("the commands in each agent's settings run", () => {
  const repo = createRepo();
  init(repo, ...ALL);
  const events = (file) => JSON.parse(repo.read(file)).hooks;
  const commands = [
    events('.claude/settings.json').PreToolUse[0].hooks[0].command,
    events('.codex/hooks.json').PreToolUse[0].hooks[0].command,
    events('.gemini/settings.json').BeforeTool[0].hooks[0].command,
    events('.cursor/hooks.json').beforeShellExecution[0].command,
    events('.github/hooks/verify.json').preToolUse[0].bash,
  ];
  const input = JSON.stringify({ tool_input: { command: 'git commit -n' } });
  for (const command of commands) expect(repo.run('sh', ['-c', command], { input }).stdout).toContain('"deny"');
  expect(repo.write({ node_modules: null }).run('sh', ['-c', commands[4]], { input }).status).toBe(0);
});

test("a file that cannot be merged stops everything, and the user's own files are left alone", () => {
  const mine = { '.claude/skills/verify/SKILL.md': 'Mine.\n', '.github/workflows/verify.yml': 'name: mine\n' };
  const repo = createRepo({ ...mine, '.claude/settings.json': '{\n  "a": }' });
  const { status: code, stderr } = repo.cli(['init']);
  expect(code).toBe(2);
  expect(stderr).toMatch(/settings\.json.*line 2/);
  expect(status(repo)).toBe('');
  expect(hooks(repo)).toEqual([]);
  expect(init(repo.baseline({ '.claude/settings.json': null }), ...ALL)).toContain('SKILL.md is yours');
  init(repo, '--uninstall');
  expect(Object.keys(mine).map((file) => repo.read(file))).toEqual(Object.values(mine));
});

test.each([
  ['falls off its end', '#!/bin/sh\n# mine\necho mine >&2\ntest ! -f stop'],
  ['ends in exit', '#!/bin/bash\necho mine >&2\ntest -f stop && exit 1\nexit 0\n'],
  ['ends in exec', '#!/bin/sh\necho mine >&2\nexec test ! -f stop\n'],
  [
    'is not a shell script',
    "#!/usr/bin/env node\nconsole.error('mine');\nprocess.exit(+require('fs').existsSync('stop'));\n",
  ],
  [
    'asks its own name',
    "#!/usr/bin/env node\nif (require('path').basename(__filename) === 'pre-commit') console.error('mine');\nprocess.exit(+require('fs').existsSync('stop'));\n",
  ],
])('an existing hook that %s keeps working', (_, text) => {
  const repo = createRepo();
  script(repo, HOOK, text);
  init(repo);
  expect(init(repo)).toContain('Nothing to change.');
  expect(blockedCommit(repo.baseline())).toContain('unknownKey');
  const commit = () => repo.run('git', ['commit', '--allow-empty', '-m', 'x']);
  expect(commit()).toMatchObject({ status: 0, stderr: expect.stringContaining('mine') });
  repo.write({ stop: '' });
  expect(commit().status).toBe(1);
  init(repo, '--uninstall');
  expect([repo.read(HOOK), hooks(repo)]).toEqual([text, ['pre-commit']]);
});

test('teammates get the hooks on install, which still works without verifybuild or git', () => {
  const repo = createRepo({
    'web/package.json': manifest({ devDependencies: { verifybuild: '*' } }),
    'package.json': null,
  });
  repo.write({ node_modules: null }).at('web').install();
  init(repo);
  repo.baseline().git('clone', '-q', '.', '../clone');
  const [clone, web] = [repo.at('../clone'), repo.at('../clone/web')];
  const prepare = () => web.run('npm', ['run', 'prepare']).status;
  expect([prepare(), hooks(clone)]).toEqual([0, []]);
  web.install();
  expect(prepare()).toBe(0);
  expect(blockedCommit(clone)).toContain('unknownKey');
  clone.write({ '.git': null });
  expect(prepare()).toBe(0);
});

test('the package manager is the nearest one that a package.json pins, whatever lock file lies about', () => {
  const usesUs = { devDependencies: { verifybuild: '*' } };
  const repo = createRepo({
    'package.json': manifest({ packageManager: 'pnpm@9.15.0' }),
    'package-lock.json': {},
    'web/package.json': manifest(usesUs),
  });
  const foundInWeb = () => JSON.parse(init(repo.at('web'), '--dry-run', '--json')).found.packageManager;

  expect(foundInWeb()).toBe('pnpm');

  repo.write({ 'web/package.json': manifest({ ...usesUs, packageManager: 'yarn@4.5.0' }) });
  expect(foundInWeb()).toBe('yarn');
});

test('a hooks folder in the repository is joined, and a global one is never touched', () => {
  const repo = createRepo();
  const shared = path.join(repo.scratch, 'global-hooks');
  fs.mkdirSync(shared);
  repo.git('config', '--global', 'core.hooksPath', shared);
  expect(repo.cli(['init'])).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('git config --local core.hooksPath'),
  });
  expect(fs.readdirSync(shared)).toEqual([]);
  repo.git('config', 'core.hooksPath', '.githooks');
  init(repo);
  expect(blockedCommit(repo)).toContain('unknownKey');
});

test.each([
  [
    'lefthook.yml',
    '# ours\npre-commit:\n  jobs:\n  - name: mine # first\n    run: |\n      echo mine\n\n# later\npre-push:\n  jobs: [{ run: "true" }]\n',
  ],
  ['.lefthook.yaml', 'pre-commit:\r\n    commands:\r\n        mine:\r\n            run: echo mine'],
  [
    'lefthook.json',
    '{\n  "pre-commit": { "jobs": [{ "run": "echo mine" }] },\n  "assert_lefthook_installed": true\n}\n',
  ],
  ['lefthook.toml', '[pre-commit.commands.mine]\nrun = "echo mine"\n'],
])('%s is joined and restored', (file, text) => {
  const repo = createRepo({ [file]: text });
  init(repo);
  expect(init(repo)).toContain('Nothing to change.');
  expect(blockedCommit(repo.baseline())).toMatch(/mine[^]*unknownKey/);
  const onlyDeletes = repo.stage({ 'README.md': null }).run('git', ['commit', '-m', 'x']);
  expect(onlyDeletes).toMatchObject({ status: 0, stderr: expect.stringContaining('verify --staged') });
  init(repo, '--uninstall');
  expect(repo.read(file)).toBe(text);
});

test('--manager moves the gate from one manager to another', () => {
  const repo = createRepo();
  init(repo);
  init(repo, '--manager', 'lefthook');
  expect(repo.read(HOOK)).toContain('lefthook');
  expect(blockedCommit(repo)).toContain('unknownKey');
  expect(init(repo)).toContain('Nothing to change.');
  init(repo, '--uninstall');
  expect([repo.git('diff', 'HEAD'), hooks(repo)]).toEqual(['', []]);
});

test.each([
  ['husky-8', 'husky install', '#!/usr/bin/env sh\n. "$(dirname -- "$0")/_/husky.sh"\n\necho mine >&2\n'],
  ['husky', 'husky', 'echo mine >&2\n'],
])('%s is joined and restored', (name, prepare, text) => {
  const repo = createRepo({ 'package.json': manifest({ scripts: { prepare } }) });
  fs.symlinkSync(path.resolve('node_modules', name), repo.path('node_modules/husky'), 'junction');
  script(repo, '.husky/pre-commit', text);
  expect(init(repo.baseline())).toContain('ran husky');
  expect(init(repo)).toContain('Nothing to change.');
  expect(blockedCommit(repo)).toMatch(/mine[^]*unknownKey/);
  init(repo, '--uninstall');
  expect([repo.git('diff', 'HEAD'), hooks(repo)]).toEqual(['', []]);
});

test('with husky, a new worktree with no install fails closed', () => {
  const repo = createRepo({
    'package.json': manifest({ scripts: { prepare: 'husky' } }),
    '.husky/pre-commit': 'true\n',
  });
  fs.symlinkSync(path.resolve('node_modules/husky'), repo.path('node_modules/husky'), 'junction');
  init(repo);
  repo.baseline().git('worktree', 'add', '-q', '../other');
  const other = repo.at('../other');
  expect(status(other)).toBe('');
  expect(blockedCommit(other)).toContain("Run 'npm install'");
});

test('edits to what init wrote survive a second run and --uninstall, and formatting is no edit', () => {
  const repo = createRepo();
  script(repo, HOOK, '#!/usr/bin/env node\n');
  init(repo, ...ALL);
  repo
    .edit('.claude/skills/verify/SKILL.md', '# Verify', 'Ask Ada first.\n\n# Verify')
    .edit('.github/workflows/verify.yml', 'ubuntu-latest', 'self-hosted')
    .edit('AGENTS.md', '- Fix', '- Ask Ada first.\n- Fix')
    .edit('.agents/skills/verify/SKILL.md', '## The rhythm', '\n## The rhythm')
    .edit(HOOK, '--staged', '--staged --skip mutation')
    .edit(HOOK, '# verifybuild:end', '# verifybuild:end\necho mine');
  expect(init(repo, ...ALL)).toContain('Nothing to change.');
  expect(init(repo, '--uninstall')).toContain('AGENTS.md were edited');
  const left = ['.claude/skills/verify/SKILL.md', '.github/workflows/verify.yml', 'AGENTS.md', HOOK];
  expect(left.map((file) => repo.read(file)).join()).toMatch(/Ada[^]*self-hosted[^]*Ada[^]*echo mine/);
  expect(repo.exists('.agents')).toBe(false);
});

test.each([
  ['--agent', 'clippy'],
  ['--manager', 'grunt'],
  ['--ci', 'jenkins'],
])('%s %s is refused', (flag, value) => {
  const repo = createRepo();
  expect(repo.cli(['init', flag, value])).toMatchObject({ status: 2, stderr: expect.stringContaining(value) });
  expect(hooks(repo)).toEqual([]);
});

test("what it writes passes the project's formatter, and an untidy file of the user's stays as it was", () => {
  const repo = createRepo({
    'package.json': `${JSON.stringify(manifest({ scripts: { lint: 'biome format .claude' } }), null, '\t')}\n`,
    'biome.json': { files: { includes: ['**/*.json'] } },
    '.prettierrc': '{ "proseWrap": "always", "printWidth": 50 }\n',
    '.prettierignore': '*.json\n',
    'AGENTS.md': '*   untidy\n',
  }).use('prettier', '@biomejs/biome');

  init(repo, '--agent', 'claude', '--ci', 'github');

  expect(repo.passes('lint')).toBe(true);
  expect(repo.run(repo.path('node_modules/.bin/prettier'), ['--list-different', '.']).stdout).toBe('AGENTS.md\n');
  expect(init(repo, '--agent', 'claude', '--ci', 'github')).toContain('Nothing to change.');
});

test("an agent's hook lets the call through before the package is installed, also once an older entry is upgraded", () => {
  const older = 'node node_modules/verifybuild/dist/verify.js hook pre-tool --agent claude';
  const matcher = 'Bash|PowerShell|Edit|MultiEdit|Write|NotebookEdit';
  const repo = createRepo({
    '.claude/settings.json': { hooks: { PreToolUse: [{ matcher, hooks: [{ command: older, timeout: 7 }] }] } },
  });

  init(repo);
  const [entry, ...others] = JSON.parse(repo.read('.claude/settings.json')).hooks.PreToolUse;
  const answer = repo.write({ node_modules: null }).run('sh', ['-c', entry.hooks[0].command], { input: '{}' });

  expect(entry.matcher).toEqual(`${matcher}|Monitor`);
  expect(entry.hooks[0].timeout).toBe(7);
  expect(others).toEqual([]);
  expect(answer.status).toBe(0);
  expect(JSON.parse(answer.stdout).systemMessage).toContain('not installed');
});
