import { problemsInOutput } from '../../steps/scripts/problems-in-output.ts';
import { ESLINT, manifest } from '../support/project.js';
import { createRepo } from '../support/repo.js';

/** A linter that nothing knows: it objects to each line that says HACK. */
const NO_HACKS = `const fs = require('fs');
const found = fs.readdirSync('src').flatMap((file) =>
  fs.readFileSync('src/' + file, 'utf8').split('\\n').flatMap((text, at) => (text.includes('HACK') ? 'src/' + file + ':' + (at + 1) + ': no hacks' : [])));
console.log([...found, found.length + ' problems in ' + Date.now() + ' ms'].join('\\n'));
process.exit(found.length > 0 && !process.argv.includes('--fix') ? 1 : 0);
`;

const withScripts = (scripts, files = {}) =>
  createRepo({ 'package.json': manifest({ scripts }), 'tools/lint.js': NO_HACKS, 'src/a.js': '1;\n', ...files });

test('an unknown linter blocks a new problem at its place, and not an old one that has moved', () => {
  const repo = withScripts({ lint: 'node tools/lint.js --fix' }, { 'src/old.js': '// HACK\n' });

  const moved = repo.check('scripts', { 'src/old.js': '// A note.\n// HACK\n' });
  expect(moved.errors).toEqual([]);
  expect(moved.warnings).toEqual(['already-failing']);
  expect(moved.report.unchecked).toBeUndefined();

  expect(repo.check('scripts', { 'src/a.js': '1;\n2; // HACK\n' }).errors).toEqual(['script-failed src/a.js:2']);
  expect(repo.verify('gate', '--only', 'scripts').errors).toEqual([
    'script-failed src/a.js:2',
    'script-failed src/old.js:2',
  ]);
});

test('an old failure hides no later command, and one that names no file is named as unchecked', () => {
  const repo = withScripts({ check: 'node -e "process.exit(3)" && node tools/lint.js' });

  const outcome = repo.check('scripts', { 'src/a.js': '// HACK\n' });

  expect(outcome.errors).toEqual(['script-failed src/a.js:1']);
  expect(outcome.report.unchecked).toEqual([
    { what: 'the "check" script', why: expect.stringContaining('names no file') },
  ]);
});

test('a script gets its own copy, what its pre script made, and the variables of npm', () => {
  const seen = "require('assert').equal(require('./made.js') + process.env.npm_lifecycle_event, 'library check')";
  const make = "require('fs').writeFileSync('made.js', `module.exports = '${process.env.npm_package_name} '`)";
  const repo = withScripts({ precheck: 'node make.js', check: 'node seen.js' }, { 'make.js': make, 'seen.js': seen });

  expect(repo.check('scripts', { 'src/a.js': '2;\n' }).step('scripts').status).toBe('success');
  expect(repo.exists('made.js')).toBe(false);
});

test('a missing program cannot verify, until its script is skipped and named', () => {
  const repo = withScripts({ 'lint:sh': 'no-such-linter .' });
  const missing = repo.check('scripts', { 'src/a.js': '2;\n' });
  expect([missing.exitCode, missing.findings[0].hint]).toEqual([2, expect.stringContaining('scripts.skip')]);

  repo.baseline({ 'verify.config.json': { scripts: { skip: ['lint:sh'] } } });
  const { report } = repo.check('scripts', { 'src/a.js': '3;\n' });
  expect([report.ok, report.unchecked[0].what]).toEqual([true, 'the "lint:sh" script']);
});

test("only the changed package's checks run, and those of packages that depend on it", () => {
  const failing = (name, rest) => ({ name, scripts: { check: 'node -e "process.exit(1)"' }, ...rest });
  const repo = createRepo({
    'package.json': manifest({ workspaces: ['*'] }),
    'core/package.json': { name: 'core' },
    'app/package.json': failing('app', { dependencies: { core: '*' } }),
    'far/package.json': failing('far'),
  });
  const { report } = repo.check('scripts', { 'core/index.js': '1;\n' });
  expect(report.unchecked.map(({ what }) => what)).toEqual(['the "check" script in app']);
});

test('what is unchecked shows in every format, and in the closing line', () => {
  const repo = withScripts({ 'test:e2e': 'playwright test' }).stage({ 'src/<tax>.py': 'rate = 2\n' });
  const printed = (format) => repo.cli(['--staged', '--format', format]).stdout;

  expect(repo.verify('--staged').report.unchecked).toEqual([
    { what: 'the "test:e2e" script', why: 'it is an end-to-end suite' },
    { what: 'src/<tax>.py', why: 'no linter, type checker or test covers it' },
  ]);
  expect(printed('pretty')).toContain('Verified, except the "test:e2e" script and 1 more');
  expect(printed('github')).toContain('::notice title=Not checked::src/<tax>.py');
  expect(printed('markdown')).toContain('- [ ] `src/<tax>.py`: no linter');
  expect(printed('sarif')).toContain('Not checked: src/<tax>.py');
  expect(repo.baseline().check('scripts', { 'README.md': 'Words.\n' }).report.unchecked).toBeUndefined();
});

test.each([
  ['unix', 'src/a.js:3:7: no hacks [rule]', 'src/a.js:3 no hacks [rule]'],
  ['tsc', 'src/a.js(3,7): error TS1: no', 'src/a.js:3 error TS1: no'],
  ['stylish', 'web/src/a.js\n  3:7  error  no hacks  rule\n\n✖ 1 problem', 'src/a.js:3 error no hacks rule'],
  ['xo', '  src/a.js:3:7\n  ✖  3:7  no hacks  rule\n\n  1 error', 'src/a.js:3 no hacks rule'],
  ['a code frame', '  × no hacks\n   ╭─[src/a.js:3:7]\n 3 │ src/a.js\n   ╰────', 'src/a.js:3 × no hacks'],
  ['a list of files', 'Checking...\n[warn] src/a.js', 'src/a.js:undefined [warn] src/a.js'],
  ['a route group', 'app/(shop)/[id].js:3: no hacks', 'app/(shop)/[id].js:3 no hacks'],
])('the place of a problem is read from %s', (_, output, expected) => {
  const problems = problemsInOutput(output, 'web', new Set(['web/src/a.js', 'web/app/(shop)/[id].js']));
  expect(problems.map(({ file, line, message }) => `${file}:${line} ${message}`)).toEqual([`web/${expected}`]);
});

test.each([
  (n) => `src/a.js (${n}ms)`,
  (n) => `src/a.js ${n}ms`,
  (n) => `src/a.js:1: is wrong [${n}.5 s]`,
  (n) => `[10:04:${n}] src/a.js:1: is wrong`,
  (n) => `2026-01-02T10:04:${n}.123Z ERROR src/a.js is wrong`,
  (n) => `Failed in 1m ${n}s`,
])('how long a tool took, and when, is no part of a problem (%#)', (printed) => {
  const [first, second] = [11, 59].map((n) => problemsInOutput(printed(n), '', new Set(['src/a.js'])));

  expect(first).toHaveLength(1);
  expect(second).toEqual(first);
});

test('`next lint` is no check until ESLint has a configuration, as in a template made without ESLint', async () => {
  const repo = withScripts({ lint: 'next lint' });

  const declined = await repo.judge('eslint,scripts', { 'src/a.js': 'debugger;\n' });
  expect(declined.errors).toEqual([]);
  expect(declined.report.unchecked).toEqual([expect.objectContaining({ why: 'ESLint has no configuration there' })]);

  expect(repo.check('eslint,scripts', ESLINT).errors).toEqual(['no-debugger src/a.js:1']);
});

test("a test after an application's build sees none of the working tree's older output", () => {
  const repo = withScripts(
    { build: 'node tools/build.js', test: 'npm run build && node tools/count.js' },
    {
      '.gitignore': 'node_modules\ndist\n',
      'build/logo.txt': 'tracked\n',
      'tools/build.js': `const fs = require('fs');
fs.rmSync('dist', { recursive: true, force: true });
fs.mkdirSync('dist');
fs.writeFileSync('dist/main-' + fs.statSync('src/a.js').size + '.js', '');
fs.writeFileSync('build/made.txt', '');\n`,
      'tools/count.js': `const { readdirSync } = require('fs');
require('assert').deepEqual([readdirSync('dist').length, readdirSync('build').length], [1, 2]);\n`,
    },
  );
  repo.stage({ 'src/a.js': '1 + 1;\n' }).write({ 'dist/main-3.js': '' });

  const outcome = repo.verify('--staged', '--only', 'tests');

  expect([outcome.errors, outcome.warnings, outcome.step('tests').status]).toEqual([[], [], 'success']);
});
