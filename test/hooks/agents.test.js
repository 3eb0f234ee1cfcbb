import { createRepo } from '../support/repo.js';

const BYPASS = 'git commit --no-verify';
const WAIVERS = '.verify/waivers.json';
const reason = expect.any(String);
const DENY = {
  hookSpecificOutput: { hookEventName: 'PreToolUse', permissionDecision: 'deny', permissionDecisionReason: reason },
};
const BLOCK = { decision: 'block', reason };
const tool = (tool_name, tool_input) => ({ session_id: 's', hook_event_name: 'PreToolUse', tool_name, tool_input });

/** A project whose only step fails on the word "bad", and counts its runs. */
function createProject() {
  const repo = createRepo({ 'a.txt': 'good\n', 'b.txt': 'good\n' });
  return repo.baseline({
    'verify.config.json': { plugins: ['./step.mjs'] },
    'step.mjs': `import fs from 'node:fs';
import { Step, StepResult } from 'verifybuild';
export default class extends Step {
  name = 'words';
  async run({ changes }) {
    fs.appendFileSync(${JSON.stringify(repo.path('../runs'))}, 'x');
    console.log('noise');
    const findings = [];
    for (const file of changes.matching('*.txt')) {
      if ((await changes.read(file)).includes('bad')) findings.push({ rule: 'bad-word', file, message: 'Bad.' });
    }
    return StepResult[findings.length > 0 ? 'failure' : 'success']({ filesChecked: 1, findings });
  }
}
`,
  });
}

function answer(repo, event, agent, payload) {
  const input = typeof payload === 'string' ? payload : JSON.stringify({ cwd: repo.dir, ...payload });
  const { status, stdout } = repo.cli(['hook', event, '--agent', agent], { input });
  expect(status).toBe(0);
  return JSON.parse(stdout);
}

describe('pre-tool answers in the format of', () => {
  const askAs = (agent, repo) => (payload) => answer(repo, 'pre-tool', agent, payload);

  test('Claude Code', () => {
    const repo = createRepo();
    const ask = askAs('claude', repo);

    expect(ask(tool('Bash', { command: BYPASS }))).toEqual(DENY);
    expect(ask(tool('PowerShell', { command: 'Remove-Item .git\\hooks\\pre-commit' }))).toEqual(DENY);
    expect(ask(tool('Write', { file_path: repo.path(WAIVERS), content: '' }))).toEqual(DENY);

    expect(ask(tool('Bash', { command: 'npm test' }))).toEqual({});
    expect(ask(tool('Edit', { file_path: repo.path('README.md'), new_string: BYPASS }))).toEqual({});
  });

  test('Codex, which sends commands as lists and edits as patches', () => {
    const ask = askAs('codex', createRepo());
    const patch = (file) => `*** Begin Patch\n*** Update File: ${file}\n+${BYPASS}\n*** End Patch`;

    expect(ask(tool('Bash', { command: ['bash', '-lc', BYPASS] }))).toEqual(DENY);
    expect(ask(tool('apply_patch', { command: patch('.git/hooks/pre-commit') }))).toEqual(DENY);

    expect(ask(tool('apply_patch', { command: patch('README.md') }))).toEqual({});
  });

  test('Cursor, which may send a byte-order mark and must be told "allow"', () => {
    const repo = createRepo();
    const ask = askAs('cursor', repo);
    const deny = { permission: 'deny', agent_message: reason, user_message: reason };

    expect(ask(`\uFEFF${JSON.stringify({ command: BYPASS, workspace_roots: [repo.dir] })}`)).toEqual(deny);
    expect(ask(tool('Delete', { file_path: 'lefthook.yml' }))).toEqual(deny);

    expect(ask(tool('Shell', { command: 'ls' }))).toEqual({ permission: 'allow' });
  });

  test('Copilot, whose editor reads a nested answer too', () => {
    const ask = askAs('copilot', createRepo());
    const deny = { permissionDecision: 'deny', permissionDecisionReason: reason };

    expect(ask({ toolName: 'bash', toolArgs: JSON.stringify({ command: BYPASS }) })).toEqual(deny);
    expect(ask({ toolName: 'create', toolArgs: { path: WAIVERS } })).toEqual(deny);
    expect(ask({ toolName: 'view', toolArgs: { path: WAIVERS } })).toEqual({});

    const fromEditor = tool('multi_replace_string_in_file', { replacements: [{ filePath: WAIVERS }] });
    expect(ask(fromEditor)).toEqual({ ...deny, ...DENY });
  });

  test('Gemini', () => {
    const ask = askAs('gemini', createRepo());
    const deny = { decision: 'deny', reason };

    expect(ask(tool('run_shell_command', { command: 'rm pre-commit', dir_path: '.git/hooks' }))).toEqual(deny);
    expect(ask(tool('replace', { file_path: WAIVERS }))).toEqual(deny);
  });
});

test('a malformed payload lets the agent go on', () => {
  const repo = createProject().write({ 'a.txt': 'bad' });
  for (const payload of ['', '{"cwd', '[]', '{"cwd":"/no/such/folder","tool_input":7}']) {
    expect([answer(repo, 'pre-tool', 'claude', payload), answer(repo, 'stop', 'claude', payload)]).toEqual([{}, {}]);
  }
});

test('stop answers each agent in its own format', () => {
  const repo = createProject().write({ 'a.txt': 'bad' });
  const stop = (agent, payload) => answer(repo, 'stop', agent, payload);
  expect(stop('codex', { session_id: 's' })).toEqual(BLOCK);
  expect(stop('gemini', { session_id: 's' })).toEqual({ decision: 'deny', reason });
  expect(stop('copilot', { sessionId: 's' })).toEqual(BLOCK);
  expect(stop('copilot', { hook_event_name: 'Stop' }).hookSpecificOutput).toEqual({ hookEventName: 'Stop', ...BLOCK });
  expect(stop('cursor', { status: 'completed', loop_count: 0 }).followup_message).toContain('words/bad-word a.txt');
  expect(stop('cursor', { status: 'aborted' })).toEqual({});
});

test('stop sends an agent back three times in a row, and runs nothing when nothing has changed', () => {
  const repo = createProject();
  const stop = (again) => answer(repo, 'stop', 'claude', { session_id: 's', stop_hook_active: again }).decision;
  const endTurn = () => stop(false) ?? 'let go';
  const tryAgain = () => stop(true) ?? 'let go';
  const runs = () => (repo.exists('../runs') ? repo.read('../runs').length : 0);

  expect(endTurn()).toBe('let go');
  expect(runs()).toBe(0);

  repo.write({ 'a.txt': 'bad' });
  expect([endTurn(), tryAgain(), tryAgain()]).toEqual(['block', 'block', 'block']);
  expect([tryAgain(), tryAgain()]).toEqual(['let go', 'let go']);
  // The next turn starts a new count.
  expect(endTurn()).toBe('block');
  expect(runs()).toBe(1);

  // A run by hand may have seen something that git does not, such as an install.
  repo.verify('--only', 'syntax');
  expect(tryAgain()).toBe('block');
  expect(runs()).toBe(2);

  repo.write({ 'a.txt': 'fine' });
  expect([tryAgain(), endTurn()]).toEqual(['let go', 'let go']);
  expect(runs()).toBe(3);
});

test("Gemini's commits are verified as they would be recorded, and its index is left alone", () => {
  const repo = createProject().stage({ 'b.txt': 'fine' }).write({ 'a.txt': 'bad', 'new.txt': 'bad' });
  const before = repo.git('status', '--porcelain');
  const why = (command) => answer(repo, 'pre-tool', 'gemini', tool('run_shell_command', { command })).reason ?? '';
  const blamed = (command) => [...why(command).matchAll(/bad-word (\S+)/g)].map(([, file]) => file);
  expect(why('git commit -m x')).toBe('');
  expect(blamed('git commit -am x')).toEqual(['a.txt']);
  expect(blamed('git add new.txt && git commit -m x')).toEqual(['new.txt']);
  expect(blamed('git add -A && git commit -m x a.txt')).toEqual(['a.txt']);
  expect(why('git add -A && git commit -m x b.txt')).toBe('');
  expect(why('echo bad > b.txt && git add b.txt && git commit -m x')).toContain('a command of its own');
  expect(why('git rm README.md && git commit -am x')).toContain('a command of its own');
  expect(repo.git('status', '--porcelain')).toBe(before);
});
