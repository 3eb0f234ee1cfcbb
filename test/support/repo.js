import { spawn, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { BARE } from './project.js';

export const PACKAGE_ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const BIN = path.join(PACKAGE_ROOT, 'dist', 'bin', 'verify.js');

/** Another node_modules can be named, to run the same scenarios against other versions of the tools. */
const TOOLS = process.env.VERIFY_TEST_TOOLS ?? path.join(PACKAGE_ROOT, 'node_modules');
const LINKED = [
  'jest',
  'vitest',
  'eslint',
  'typescript',
  'typescript-eslint',
  'ts-jest',
  'babel-jest',
  'jest-environment-jsdom',
  'lefthook',
  '@swc',
  '@types',
  '@jest',
];
const INHERITED = /^(?:PATH|Path|SystemRoot|ComSpec|PATHEXT|LANG)$/;

const open = [];
afterEach(() => {
  for (const scratch of open.splice(0)) fs.rmSync(scratch, { recursive: true, force: true });
});

/** A real git repository whose first commit holds `files`, with the built product and the real tools installed. */
export function createRepo(files = {}) {
  const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'verify-test-')));
  open.push(scratch);
  const repo = new Repo(scratch, path.join(scratch, 'the library'));
  fs.mkdirSync(repo.dir);
  repo.git('init', '-q', '-b', 'main');
  return repo.install().baseline({ ...BARE, ...files });
}

export class Repo {
  constructor(scratch, dir) {
    this.scratch = scratch;
    this.dir = dir;
    const temp = path.join(scratch, 'temp');
    fs.mkdirSync(temp, { recursive: true });
    this.env = {
      ...Object.fromEntries(Object.entries(process.env).filter(([name]) => INHERITED.test(name))),
      HOME: scratch,
      USERPROFILE: scratch,
      TMPDIR: temp,
      TEMP: temp,
      VERIFY_DAEMON: '0',
      GIT_CONFIG_NOSYSTEM: '1',
      GIT_AUTHOR_NAME: 'Test',
      GIT_AUTHOR_EMAIL: 'test@example.com',
      GIT_COMMITTER_NAME: 'Test',
      GIT_COMMITTER_EMAIL: 'test@example.com',
    };
  }

  /** The same helpers for another folder of the scratch space, such as a clone or a linked worktree. */
  at(dir) {
    return new Repo(this.scratch, path.resolve(this.dir, dir));
  }

  install() {
    fs.mkdirSync(this.path('node_modules/.bin'), { recursive: true });
    for (const name of LINKED.filter((tool) => fs.existsSync(path.join(TOOLS, tool)))) {
      if (/^(?:@|lefthook)/.test(name))
        fs.symlinkSync(path.join(TOOLS, name), this.path(`node_modules/${name}`), 'junction');
      else this.use(name);
    }
    fs.symlinkSync(PACKAGE_ROOT, this.path('node_modules/verifybuild'), 'junction');
    for (const name of ['verify', 'verifybuild']) fs.symlinkSync(BIN, this.path(`node_modules/.bin/${name}`));
    return this;
  }

  /** Installs more of this repository's own tools, with their programs. `older/jest` is from test/versions/older. */
  use(...tools) {
    for (const tool of tools) {
      const [, age, name] = /^(?:(older|oldest|first)\/)?(.*)$/.exec(tool);
      const link = (target, file) => {
        fs.mkdirSync(path.dirname(this.path(file)), { recursive: true });
        fs.rmSync(this.path(file), { force: true });
        fs.symlinkSync(target, this.path(file), 'junction');
      };
      const dir = path.join(age ? path.join(PACKAGE_ROOT, 'test/versions', age, 'node_modules') : TOOLS, name);
      const { bin = {} } = JSON.parse(fs.readFileSync(path.join(dir, 'package.json'), 'utf8'));
      link(dir, `node_modules/${name}`);
      const programs = typeof bin === 'string' ? { [path.posix.basename(name)]: bin } : bin;
      for (const [program, file] of Object.entries(programs))
        link(path.join(dir, file), `node_modules/.bin/${program}`);
    }
    return this;
  }

  /** Lets runs use the daemon, which ends by itself once the repository is gone. */
  warm() {
    delete this.env.VERIFY_DAEMON;
    return this;
  }

  path(file) {
    return path.join(this.dir, file);
  }

  read(file) {
    return fs.readFileSync(this.path(file), 'utf8');
  }

  exists(file) {
    return fs.existsSync(this.path(file));
  }

  /** Strings and buffers are written as they are, null deletes, and anything else is written as JSON. */
  write(files) {
    for (const [file, content] of Object.entries(files)) {
      if (content === null) {
        fs.rmSync(this.path(file), { recursive: true, force: true });
        continue;
      }
      const isRaw = typeof content === 'string' || Buffer.isBuffer(content);
      fs.mkdirSync(path.dirname(this.path(file)), { recursive: true });
      // A link there leads to this repository's own tools.
      if (file.startsWith('node_modules/.bin/')) fs.rmSync(this.path(file), { force: true });
      fs.writeFileSync(this.path(file), isRaw ? content : `${JSON.stringify(content, null, 2)}\n`);
    }
    return this;
  }

  edit(file, from, to) {
    if (!this.read(file).includes(from)) throw new Error(`${file} does not contain ${from}`);
    return this.write({ [file]: this.read(file).replace(from, () => to) });
  }

  stage(files = {}) {
    this.write(files).git('add', '-A');
    return this;
  }

  /** Commits everything, past any hook. */
  baseline(files = {}) {
    this.stage(files).git('commit', '-q', '--no-verify', '--allow-empty', '-m', 'baseline');
    return this;
  }

  run(program, args, { env, ...options } = {}) {
    const defaults = { cwd: this.dir, encoding: 'utf8', timeout: 110_000, maxBuffer: 1 << 28 };
    return spawnSync(program, args, { ...defaults, env: { ...this.env, ...env }, ...options });
  }

  git(...args) {
    const { status, stdout, stderr } = this.run('git', args);
    if (status !== 0) throw new Error(`git ${args.join(' ')}: ${stderr}`);
    return stdout.trim();
  }

  /** Runs the binary; returns status, stdout and stderr. */
  cli(args, options) {
    return this.run(process.execPath, [BIN, ...args], options);
  }

  /** Starts the binary in a process group of its own, without waiting for it. */
  start(args) {
    const child = spawn(process.execPath, [BIN, ...args], { cwd: this.dir, env: this.env, detached: true });
    let stdout = '';
    child.stdout.on('data', (chunk) => (stdout += chunk));
    child.stderr.resume();
    child.ended = new Promise((resolve) => child.on('close', (status) => resolve({ status, stdout })));
    return child;
  }

  verify(...args) {
    const { status, stdout, stderr } = this.cli([...args, '--json']);
    return new Outcome(stdout || stderr, status);
  }

  /** Stages `files` and runs the named steps on the staged change. */
  check(steps, files) {
    return this.stage(files).verify('--staged', '--only', steps);
  }

  /** Like `check`, but runs the source in this process, where our own gate can mutate it. */
  judge(steps, files) {
    return this.stage(files).judgeStaged(steps);
  }

  async judgeStaged(steps) {
    const { VerifyBuild } = await import('../../cli/index.ts');
    const options = { cwd: this.dir, staged: true, only: steps.split(',') };
    const result = await this.inProcess(() => new VerifyBuild(options).run());
    return new Outcome(JSON.stringify(result), result.exitCode);
  }

  /** Calls the source directly, with this repository's environment. */
  async inProcess(work) {
    const outer = process.env;
    process.env = this.env;
    try {
      return await work();
    } finally {
      process.env = outer;
    }
  }

  /** What the project's own script says of the working tree. */
  passes(script) {
    return this.run('npm', ['run', script]).status === 0;
  }

  /** Installs a bare hook that runs the named steps. */
  hook(steps, name = 'pre-commit') {
    const file = path.resolve(this.dir, this.git('rev-parse', '--git-path', `hooks/${name}`));
    fs.mkdirSync(path.dirname(file), { recursive: true });
    const command = `exec node "${BIN.replaceAll('\\', '/')}" --staged --json --only ${steps}`;
    fs.writeFileSync(file, `#!/bin/sh\n${command}\n`, { mode: 0o755 });
    return this;
  }

  /** A real `git commit`, through whatever hook is installed. */
  commit(...args) {
    const { status, stdout, stderr } = this.run('git', ['commit', '-m', 'change', ...args]);
    return new Outcome(`${stdout}\n${stderr}`, status);
  }
}

export class Outcome {
  constructor(output, exitCode) {
    const line = output.split('\n').findLast((text) => text.startsWith('{"'));
    if (!line) throw new Error(`No report in: ${output}`);
    this.report = JSON.parse(line);
    this.exitCode = exitCode;
  }

  step(name) {
    const step = this.report.steps.find((candidate) => candidate.name === name);
    if (!step) throw new Error(`No step ${name} in: ${JSON.stringify(this.report)}`);
    return step;
  }

  /** Every finding of the run, unabridged. */
  get findings() {
    if (this.report.error) throw new Error(this.report.error.message);
    return JSON.parse(fs.readFileSync(this.report.reportPath, 'utf8')).steps.flatMap((step) => step.findings ?? []);
  }

  /** The findings of one severity as "rule file:line", for exact comparison. A tool error shows its message. */
  brief(severity) {
    return this.findings
      .filter((finding) => finding.severity === severity)
      .map(({ rule, file, line, message }) =>
        rule === 'tool-error' ? `tool-error ${message}` : `${rule}${file ? ` ${file}` : ''}${line ? `:${line}` : ''}`,
      );
  }

  get errors() {
    return this.brief('error');
  }

  get warnings() {
    return this.brief('warning');
  }
}
