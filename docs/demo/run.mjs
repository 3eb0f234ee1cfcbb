// Makes a throwaway project, and shows a real commit blocked by a surviving mutant and then accepted.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const BIN = path.join(ROOT, 'dist', 'verify.js');

const SHIPPING = `exports.shippingCost = function shippingCost(total) {
  return total >= 100 ? 0 : 5;
};
`;
const WEAK_TESTS = `const { shippingCost } = require('../src/shipping');

test('a small order pays for shipping', () => {
  expect(shippingCost(20)).toBe(5);
});

test('a large order ships free', () => {
  expect(shippingCost(500)).toBe(0);
});
`;
const BOUNDARY_TEST = `
test('free shipping starts at exactly 100', () => {
  expect(shippingCost(100)).toBe(0);
});
`;

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'verify-demo-')));
const project = path.join(scratch, 'shop');
// The user's git settings and hooks stay out of it, and the private copies go when the project does.
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('GIT_'))),
  GIT_CONFIG_GLOBAL: path.join(scratch, 'gitconfig'),
  GIT_CONFIG_NOSYSTEM: '1',
  TMPDIR: scratch,
  TEMP: scratch,
  // A hook that writes to a pipe would answer in JSON.
  VERIFY_FORMAT: 'pretty',
  VERIFY_DAEMON: '0',
};

function say(text) {
  console.log(`\n━━ ${text}\n`);
}

function run(program, args, options) {
  const { status, stderr, error } = spawnSync(program, args, { cwd: project, env, encoding: 'utf8', ...options });
  if (status !== 0) throw new Error(`${program} ${args.join(' ')} failed. ${error?.message ?? stderr ?? ''}`);
}

function write(file, text) {
  fs.mkdirSync(path.dirname(path.join(project, file)), { recursive: true });
  fs.writeFileSync(path.join(project, file), text);
}

function build() {
  const inRoot = { cwd: ROOT, env: process.env, stdio: 'inherit' };
  if (!fs.existsSync(path.join(ROOT, 'node_modules', 'jest'))) {
    say('Installing dependencies, the first time only.');
    // Only a shell finds npm.cmd on Windows.
    run('npm', ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund'], {
      ...inRoot,
      shell: process.platform === 'win32',
    });
  }
  run(process.execPath, ['build.config.mjs'], inRoot);
}

function createProject() {
  fs.writeFileSync(env.GIT_CONFIG_GLOBAL, '[user]\nname = Demo\nemail = demo@example.com\n');
  const manifest = {
    name: 'shop',
    private: true,
    scripts: { test: 'jest' },
    devDependencies: { jest: '*', verifybuild: '*' },
  };
  write('package.json', `${JSON.stringify(manifest, null, 2)}\n`);
  write('.gitignore', 'node_modules\n');
  fs.mkdirSync(path.join(project, 'node_modules'));
  fs.symlinkSync(ROOT, path.join(project, 'node_modules', 'verifybuild'), 'junction');
  fs.symlinkSync(path.join(ROOT, 'node_modules', 'jest'), path.join(project, 'node_modules', 'jest'), 'junction');
  const launcher = `#!/bin/sh\nexec node "$(dirname "$0")/../verifybuild/dist/verify.js" "$@"\n`;
  write('node_modules/.bin/verify', launcher);
  fs.chmodSync(path.join(project, 'node_modules', '.bin', 'verify'), 0o755);
  run('git', ['init', '--quiet', '--initial-branch=main']);
}

/** Whether git made the commit. */
function commit(message) {
  run('git', ['add', '--all']);
  console.log(`$ git commit -m "${message}"`);
  // Git sends its hooks' output to stderr, and the story belongs on stdout.
  return spawnSync('git', ['commit', '-m', message], { cwd: project, env, stdio: ['ignore', 1, 1] }).status === 0;
}

function lastFindings() {
  const reports = path.join(project, '.git', 'verify', 'reports');
  const newest = fs.readdirSync(reports).sort().at(-1);
  return JSON.parse(fs.readFileSync(path.join(reports, newest), 'utf8')).steps.flatMap((step) => step.findings ?? []);
}

function demonstrate() {
  say('1. A new project with jest. One command installs the gate.');
  createProject();
  console.log('$ npx verify init');
  run(process.execPath, [BIN, 'init'], { stdio: ['ignore', 'inherit', 'inherit'] });
  run('git', ['add', '--all']);
  run('git', ['commit', '-m', 'Start the shop']);

  say('2. Free shipping from 100. Its tests pass and cover every line, but never try 100 itself.');
  console.log(SHIPPING);
  write('src/shipping.js', SHIPPING);
  write('test/shipping.test.js', WEAK_TESTS);
  if (commit('Ship large orders free') || !lastFindings().some(({ rule }) => rule === 'survived')) {
    throw new Error('The commit was not blocked by a surviving mutant.');
  }

  say('3. Blocked: the tests cannot tell >= from >. Add the missing one, and commit again.');
  console.log(BOUNDARY_TEST.trimStart());
  write('test/shipping.test.js', WEAK_TESTS + BOUNDARY_TEST);
  if (!commit('Ship large orders free')) throw new Error('The well-tested commit was refused.');
  say('Accepted. The throwaway project is now removed.');
}

try {
  build();
  demonstrate();
} catch (error) {
  console.error(`The demo failed: ${error.message}`);
  process.exitCode = 1;
} finally {
  fs.rmSync(scratch, { recursive: true, force: true });
}
