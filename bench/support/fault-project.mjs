// A small workspace for the fault benchmarks, in which the verdict due from each step is known. Linux only.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';

const PACKAGE_ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const VERIFY = path.join(PACKAGE_ROOT, 'dist', 'bin', 'verify.js');

const GOOD = (round) => `export const value = ${round};\n`;
const BAD = (round) => `debugger;\nexport const value = missing${round};\n`;
/** It reads the output of a build, so one runs before it. */
const MARKER =
  "process.exit(Number(fs.readFileSync('node_modules/values/built/value.js', 'utf8').includes('debugger')))";
const FILES = {
  '.gitignore': 'node_modules\n.env\nbuilt\n',
  'package.json': {
    type: 'module',
    workspaces: ['src'],
    scripts: { test: 'vitest run' },
    dependencies: { values: '*' },
  },
  'src/package.json': {
    name: 'values',
    type: 'module',
    main: 'built/value.js',
    scripts: { build: 'mkdir -p built && cp value.js built' },
  },
  'tsconfig.json': {
    compilerOptions: { checkJs: true, allowJs: true, noEmit: true, lib: ['es5'], types: [] },
    include: ['src/*.js'],
  },
  'eslint.config.js': "export default [{ rules: { 'no-debugger': 'error' } }];\n",
  'verify.config.json': { commands: [{ name: 'marker', run: ['node', '-e', MARKER] }] },
  'src/value.js': GOOD(-1),
  'test/value.test.js': `import { expect, test } from 'vitest';
import { value } from '../src/value.js';
test('the value is a number', () => expect(value).toBeTypeOf('number'));\n`,
  ...Object.fromEntries(Array.from({ length: 200 }, (_, n) => [`src/module${n}.js`, GOOD(n)])),
};

/** A number from 0 to 1 that depends only on its labels. */
export function random(...labels) {
  return createHash('sha256').update(labels.join()).digest().readUInt32BE() / 2 ** 32;
}

export class FaultProject {
  /** With `quick`, only a build and a command run: no ESLint, TypeScript or vitest. */
  static create({ quick, parent = os.tmpdir() } = {}) {
    const scratch = fs.realpathSync(fs.mkdtempSync(path.join(parent, 'verify-faults-')));
    process.on('exit', () => fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 3 }));
    const env = { PATH: process.env.PATH, HOME: scratch, TMPDIR: scratch };
    const steps = quick ? ['marker'] : ['eslint', 'types', 'tests', 'marker'];
    const project = new FaultProject(path.join(scratch, 'repository'), env, steps);
    project.write(FILES);
    project.install();
    project.git('init', '-q');
    project.git('add', '-A');
    project.git('commit', '-qm', 'Start');
    return project;
  }

  constructor(root, env, steps) {
    Object.assign(this, { root, env, steps });
    this.options = { cwd: root, env, encoding: 'utf8' };
  }

  addWorktree(name) {
    const worktree = new FaultProject(path.join(this.root, '..', name), this.env, this.steps);
    this.git('worktree', 'add', '-q', worktree.root);
    worktree.install();
    return worktree;
  }

  install() {
    this.write({ '.env': 'SECRET=1\n', 'node_modules/plain/index.js': 'module.exports = 1;\n' });
    for (const name of ['eslint', 'typescript', 'vitest'])
      fs.symlinkSync(path.join(PACKAGE_ROOT, 'node_modules', name), path.join(this.root, 'node_modules', name));
    fs.symlinkSync('../src', path.join(this.root, 'node_modules', 'values'));
  }

  git(...args) {
    execFileSync('git', ['-c', 'user.name=Bench', '-c', 'user.email=b@example.com', ...args], this.options);
  }

  write(files) {
    for (const [file, content] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(path.join(this.root, file)), { recursive: true });
      fs.writeFileSync(path.join(this.root, file), typeof content === 'string' ? content : JSON.stringify(content));
    }
  }

  /** Stages one version and leaves the opposite unstaged. Returns the run's arguments and the status due from each step. */
  prepare(seed, round) {
    const isStaged = random(seed, round, 'mode') < 0.5;
    const stagesBad = random(seed, round, 'verdict') < 0.5;
    this.write({ 'src/value.js': (stagesBad ? BAD : GOOD)(round) });
    this.git('add', 'src/value.js');
    this.write({ 'src/value.js': (stagesBad ? GOOD : BAD)(round), 'untracked.txt': `${round}\n` });
    const args = [VERIFY, '--json', '--only', this.steps.join(), ...(isStaged ? ['--staged'] : [])];
    return { args, due: isStaged === stagesBad ? 'failure' : 'success' };
  }

  async judge({ args, due }) {
    const child = spawn(process.execPath, args, { ...this.options, stdio: ['ignore', 'pipe', 'ignore'] });
    const [stdout, [status]] = await Promise.all([text(child.stdout), once(child, 'exit')]);
    const report = JSON.parse(stdout || '{ "steps": [] }');
    const ran = report.steps.filter((step) => this.steps.includes(step.name) && step.status === due);
    return { status, report, isRight: status === Number(due === 'failure') && ran.length === this.steps.length };
  }

  async isRight(run) {
    const { isRight, report } = await this.judge(run);
    if (!isRight) console.error(`Expected ${run.due}: ${JSON.stringify(report)}`);
    return isRight;
  }

  cli(...args) {
    return spawnSync(process.execPath, [VERIFY, ...args], this.options).stdout;
  }

  /** Every name, mode and byte of the working tree and .git, less our own state. */
  fingerprint() {
    const hash = createHash('sha256');
    const add = (entry) => {
      if (entry === path.join(this.root, '.git', 'verify')) return;
      const stats = fs.lstatSync(entry);
      hash.update(`${entry}\0${stats.mode}\0`);
      if (stats.isDirectory()) for (const name of fs.readdirSync(entry).sort()) add(path.join(entry, name));
      else hash.update(stats.isSymbolicLink() ? fs.readlinkSync(entry) : fs.readFileSync(entry));
    };
    add(this.root);
    return hash.digest('hex');
  }

  /** Every process that was started for this project or its worktrees, which its HOME shows. */
  processes() {
    return fs.readdirSync('/proc').flatMap((pid) => {
      const read = (file) => fs.readFileSync(`/proc/${pid}/${file}`, 'latin1');
      try {
        if (!/^\d+$/.test(pid) || !read('environ').includes(`HOME=${this.env.HOME}\0`)) return [];
        const megabytes = Number(/^VmRSS:\s*(\d+)/m.exec(read('status'))?.[1] ?? 0) / 1024;
        return { pid: Number(pid), isDaemon: read('cmdline').includes('daemon.js'), megabytes };
      } catch {
        return [];
      }
    });
  }
}
