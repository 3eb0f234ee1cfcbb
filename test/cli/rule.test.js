import fs from 'node:fs';
import path from 'node:path';
import { createRepo } from '../support/repo.js';
import { atTerminal, terminalTest } from '../support/terminal.js';

const FILE = '.verify/rules/no-var.yml';
const GOOD = 'id: draft\nlanguage: typescript\nrule:\n  kind: variable_declaration\n';
const TOO_BROAD = GOOD.replace('declaration', 'declarator');
const NEW = ['rule', 'new', 'no-var', '--bad', 'var a = 1;', '--good', 'const a = 1;', '--why', 'Use const.'];
const posixTest = process.platform === 'win32' ? test.skip : test;

/** A script that gives the answers in turn, and keeps its arguments and prompts in `log`. */
const scripted = (log, answers) => `const fs = require('fs');
const calls = fs.existsSync(${JSON.stringify(log)}) ? JSON.parse(fs.readFileSync(${JSON.stringify(log)})) : [];
console.log(${JSON.stringify(answers)}[calls.length]);
calls.push({ args: process.argv.slice(2), prompt: fs.readFileSync(0, 'utf8'), cwd: process.cwd() });
fs.writeFileSync(${JSON.stringify(log)}, JSON.stringify(calls));
`;
const callsOf = (repo) => JSON.parse(repo.read('../calls.json'));

function withDrafter(answers, files) {
  const repo = createRepo(files);
  return repo.write({
    '../draft.cjs': scripted(repo.path('../calls.json'), answers),
    'verify.config.json': { rules: { draftCommand: [process.execPath, '../draft.cjs'] } },
  });
}

/** A PATH with nothing on it but git, so that no real agent can be found. */
function barePath(repo) {
  const dir = repo.path('../bin');
  const git = process.env.PATH.split(path.delimiter).map((entry) => path.join(entry, 'git'));
  fs.mkdirSync(dir);
  fs.symlinkSync(git.find(fs.existsSync), path.join(dir, 'git'));
  return { env: { PATH: dir } };
}

test('failures go back to the drafter, and the rule that passes is kept with its examples and counted', () => {
  const answers = ['Sorry: [no', TOO_BROAD, `Here it is:\n\`\`\`yaml\n${GOOD}\`\`\`\nEnjoy.`];
  const repo = withDrafter(answers, { 'a.js': 'var a;\nvar b;\n', 'b.ts': 'let c;\n' });

  expect(repo.cli(NEW).stdout).toMatch(/2 matches in this repository, in 1 of the 2 files[^]*a\.js:1/);
  const [first, , third] = callsOf(repo).map(({ prompt }) => prompt);
  expect(first).toMatch(/Use const\.[^]*var a = 1;[^]*const a = 1;/);
  expect(third).toMatch(/not valid YAML[^]*flags the good example: const a = 1;/);

  expect(repo.cli(['rule', 'test']).stdout).toMatch(/ok +no-var: 2 of 2/);
  expect(repo.cli(NEW).stderr).toMatch(/exists already/);
  expect(repo.baseline().check('rules', { 'c.js': 'var c;\n' }).findings).toMatchObject([{ message: 'Use const.' }]);
  expect(callsOf(repo)).toHaveLength(3);
});

test('after three bad drafts nothing is written', () => {
  const misses = 'rule: { pattern: debugger }';
  const repo = withDrafter([misses, `${GOOD}severity: off`, `${GOOD}examples: { bad: [let b] }`, GOOD]);
  const { status, stdout } = repo.cli(NEW);
  expect(status).toBe(1);
  expect(repo.exists(FILE)).toBe(false);
  expect(callsOf(repo).length).toBe(3);
  expect(stdout).toMatch(/does not flag the bad example: let b/);
});

posixTest.each([
  ['claude', '-p'],
  ['codex', 'exec'],
  ['gemini', '-p'],
])('a program named %s on the PATH is asked, away from the project', (name, firstArgument) => {
  const repo = createRepo();
  const options = barePath(repo);
  const script = `#!${process.execPath}\n${scripted(repo.path('../calls.json'), [GOOD])}`;
  fs.writeFileSync(repo.path(`../bin/${name}`), script, { mode: 0o755 });
  expect(repo.cli(NEW, options).status).toBe(0);
  const [{ args, cwd }] = callsOf(repo);
  expect([args[0], cwd.startsWith(repo.dir)]).toEqual([firstArgument, false]);
});

posixTest('with no agent the prompt is printed, and --from takes the answer', () => {
  const repo = createRepo();
  const options = barePath(repo);
  expect(repo.cli(NEW, options)).toMatchObject({
    status: 2,
    stdout: expect.stringMatching(/var a = 1;[^]*--from FILE/),
  });
  const from = (draft) => repo.write({ '../draft.yml': draft }).cli([...NEW, '--from', '../draft.yml'], options).status;
  expect([from(TOO_BROAD), from(GOOD)]).toEqual([1, 0]);
  expect(repo.cli(['rule', 'new', 'other'], options).stderr).toMatch(/needs --bad and --why/);
  expect(repo.cli(NEW.with(2, '../escape'), options).stderr).toMatch(/cannot be the name/);
});

terminalTest('a person is asked for what is missing', () => {
  const repo = withDrafter([GOOD]);
  expect(atTerminal(repo, ['rule', 'new'], 'no-var\nif (a) {\n  var b;\n}\nUse const.\n\n').status).toBe(0);
  expect(repo.read(FILE)).toMatch(/message: Use const\.[^]*if \(a\) \{\n +var b;/);
});

test('shared rules are tested, then copied in all together, and never over a different one', () => {
  const rule = (id, bad) => `${GOOD.replace('draft', id)}examples:\n  bad: [${bad}]\n`;
  const repo = createRepo({ 'verify.config.json': { severity: { 'rules/sleep-in-test': 'off' } } }).write({
    'node_modules/@team/rules/rules/no-var.yml': rule('no-var', 'var a'),
    '../mixed/fine.yml': rule('fine', 'var a'),
    '../mixed/wrong.yml': rule('wrong', 'let a'),
    '../no-var.yml': rule('no-var', 'var b'),
  });
  const add = (source) => repo.cli(['rule', 'add', source]).status;

  // One of its two rules fails its example.
  expect(add('../mixed')).toBe(1);
  expect(add('@team/rules')).toBe(0);
  // The same file again is no conflict, but another of that name is.
  expect(add('@team/rules')).toBe(0);
  expect(add('../no-var.yml')).toBe(2);
  expect(add('absent')).toBe(2);
  expect(fs.readdirSync(repo.path('.verify/rules'))).toEqual(['no-var.yml']);
  expect(repo.cli(['rule', 'list']).stdout).toMatch(/sleep-in-test +off[^]*no-var +error/);

  repo.write({ [FILE]: rule('no-var', 'let a') });
  expect(repo.cli(['rule', 'test']).status).toBe(1);

  repo.write({ [FILE]: 'rule: [' });
  expect(repo.cli(['rule', 'test']).status).toBe(2);
});
