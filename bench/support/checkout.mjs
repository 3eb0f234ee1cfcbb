// A checkout of somebody else's project, which the benchmarks edit and always put back.
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { VERIFY } from './generated-project.mjs';

export class Checkout {
  constructor(dir, env = {}) {
    this.dir = path.resolve(dir);
    const PATH = path.join(this.dir, 'node_modules', '.bin') + path.delimiter + process.env.PATH;
    this.env = { ...process.env, PATH, ...env };
  }

  git(...args) {
    const identity = ['-c', 'user.name=Bench', '-c', 'user.email=bench@example.com'];
    return execFileSync('git', [...identity, ...args], {
      cwd: this.dir,
      env: this.env,
      encoding: 'utf8',
      maxBuffer: 1 << 28,
    }).trim();
  }

  has(file) {
    return fs.existsSync(path.join(this.dir, file));
  }

  read(file) {
    return fs.readFileSync(path.join(this.dir, file), 'utf8');
  }

  write(file, text) {
    fs.mkdirSync(path.dirname(path.join(this.dir, file)), { recursive: true });
    fs.writeFileSync(path.join(this.dir, file), text);
  }

  run(program, args, options = {}) {
    const started = performance.now();
    const result = spawnSync(program, args, {
      cwd: this.dir,
      env: this.env,
      encoding: 'utf8',
      maxBuffer: 1 << 30,
      ...options,
    });
    return { ...result, ms: performance.now() - started };
  }

  verify(...args) {
    const { stdout, stderr, status, ms } = this.run(process.execPath, [VERIFY, ...args, '--json']);
    if (!stdout.startsWith('{')) throw new Error(`verify ${args.join(' ')} gave no report: ${stderr}`);
    return { report: JSON.parse(stdout), status, ms };
  }

  /** What the daemon and its workers hold now. */
  daemonMegabytes() {
    return Math.round(
      this.verify('daemon', 'status').report.processes.reduce((sum, { bytes }) => sum + bytes, 0) / 1e6,
    );
  }

  /** Returns a function that gives a local variable a name that no run has seen. The file is restored on exit. */
  renamer(file, variable) {
    const original = this.read(file);
    const uses = new RegExp(`(?<![\\w$.])${variable}\\b`, 'g');
    if (!uses.test(original)) throw new Error(`${file} has no variable named ${variable}.`);
    process.on('exit', () => this.write(file, original));
    let count = 0;
    // The same length keeps a formatter content.
    return () => {
      const suffix = (Date.now() + count++).toString(36).slice(-3);
      this.write(file, original.replace(uses, variable.slice(0, Math.max(variable.length - 3, 1)) + suffix));
    };
  }
}
