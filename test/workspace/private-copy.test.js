import fs from 'node:fs';
import path from 'node:path';
import { probedRepo, scriptedRepo, seen } from '../support/probe.js';
import { BIN, createRepo, Outcome } from '../support/repo.js';

const print = (expression) => `console.log(${expression}); process.exit(1)`;
const printed = (outcome) => outcome.findings[0].message;

test('ignored files that tools need are carried, and nothing a tool leaves survives', () => {
  const carried = ['.env', 'generated/a.js', 'downloads/a.dat', 'empty', 'asked/1'];
  const notCarried = ['large/1', 'logs/a', 'left'];
  const script = `const present = ${JSON.stringify([...carried, ...notCarried])}.filter(fs.existsSync);
    const seen = { present, ignored: fs.readFileSync('.env', 'utf8'), tracked: fs.readFileSync('a', 'utf8') };
    for (const file of ['left', '.env', 'a']) fs.writeFileSync(file, 'spoilt');
    ${print('JSON.stringify(seen)')}`;
  const ignore = 'node_modules\n.env\ngenerated\ndownloads\nempty\nasked\nlarge\nlogs\n';
  const repo = scriptedRepo(script, { '.gitignore': ignore }, { carry: ['asked/**'] });
  repo.stage({ '.env': 'env', 'generated/a.js': '', 'downloads/a.dat': '', 'logs/a': '', a: 'a' });
  fs.mkdirSync(repo.path('empty'));
  // Both are too large to be carried unasked.
  for (let file = 0; file <= 1000; file++) repo.write({ [`asked/${file}`]: '', [`large/${file}`]: '' });

  const firstRun = JSON.parse(printed(repo.check('script')));
  const secondRun = JSON.parse(printed(repo.check('script')));

  expect(firstRun).toEqual({ present: carried, ignored: 'env', tracked: 'a' });
  expect(secondRun).toEqual(firstRun);
  expect(repo.read('.env')).toBe('env');
});

test('npm and pnpm workspace links, in a subfolder, lead to the staged package', () => {
  const script = print("require('./web/app/index.js')");
  const repo = scriptedRepo(script, {
    'web/package.json': { workspaces: ['*'] },
    'web/rates/package.json': { name: 'rates' },
    'web/rates/index.js': 'module.exports = 1;',
    'web/app/package.json': { name: 'app' },
    'web/app/index.js': "module.exports = require('hoisted') + ' ' + require('@own/rates');",
  });
  for (const link of ['web/node_modules/hoisted', 'web/app/node_modules/@own/rates']) {
    fs.mkdirSync(path.dirname(repo.path(link)), { recursive: true });
    fs.symlinkSync(path.relative(path.dirname(link), 'web/rates'), repo.path(link));
  }
  repo.stage({ 'web/rates/index.js': 'module.exports = 2;' });
  repo.write({ 'web/rates/index.js': 'module.exports = 3;' });

  const outcome = repo.at('web/app').verify('--staged', '--only', 'script');

  expect(printed(outcome)).toBe('2 2');
});

test("a worktree that uses the main checkout's packages is judged with its own workspace packages", () => {
  const repo = scriptedRepo(print("require('rates')"), { 'rates/index.js': "module.exports = 'main';" });
  fs.symlinkSync('../rates', repo.path('node_modules/rates'));
  for (const folder of ['inside', '../beside']) repo.git('worktree', 'add', '-q', folder);
  fs.symlinkSync(repo.path('node_modules'), repo.path('../beside/node_modules'));

  for (const folder of ['inside', '../beside']) {
    const worktree = repo.at(folder).edit('rates/index.js', "'main'", "'own'");
    expect(printed(worktree.check('script'))).toBe('own');
  }
});

test('tracked links lead where they do in the working tree, but never into it', () => {
  const repo = scriptedRepo(print("fs.readFileSync('outward') + ' ' + fs.readFileSync('absolute')"));
  fs.symlinkSync('../beside', repo.path('outward'));
  fs.symlinkSync(repo.path('a'), repo.path('absolute'));
  repo.stage({ '../beside': 'beside', a: 'staged' }).write({ a: 'unstaged' });
  for (let run = 0; run < 2; run++) expect(printed(repo.verify('--staged', '--only', 'script'))).toBe('beside staged');
});

test('code that was generated after a schema changed stays out of the base', () => {
  const plugin = `import fs from 'node:fs';
    export default { name: 'base', async run({ base }) {
      const notes = [String(fs.existsSync((await base.checkout()) + '/generated/i.js'))];
      return { status: 'success', findings: [], notes };
    } };`;
  const repo = createRepo({
    '.gitignore': 'node_modules\ngenerated\n',
    'verify.config.json': { plugins: ['./plugin.mjs'] },
    'plugin.mjs': plugin,
  });
  const isInBase = (files) => repo.check('base', files).step('base').notes;
  expect(isInBase({ 'a.js': '', 'generated/i.js': '' })).toEqual(['true']);
  expect(isInBase({ 'schema.graphql': '', 'generated/i.js': '' })).toEqual(['false']);
});

test('a linked .env and a package in an ignored folder reach the tools, and a new version ends the cache', () => {
  const script = "process.exit(require('local') + Number(fs.readFileSync('.env-test')))";
  const repo = scriptedRepo(script, { '.gitignore': 'node_modules\n.env*\n.yalc\n' });
  repo.write({ '../secrets': '0', '.yalc/local/index.js': 'module.exports = 0;' });
  fs.symlinkSync('../secrets', repo.path('.env-test'));
  fs.symlinkSync('../.yalc/local', repo.path('node_modules/local'));
  expect(repo.check('script', { a: '' }).exitCode).toBe(0);

  repo.write({ '../secrets': '1' });
  expect(repo.check('script').exitCode).toBe(1);

  repo.write({ '../secrets': '0' });
  expect(repo.check('script').exitCode).toBe(0);

  repo.write({ 'node_modules/local': null });
  expect(repo.check('script').exitCode).toBe(1);
});

test('a success is remembered by content, carried files and environment, and survives damage', () => {
  const repo = probedRepo({ '.gitignore': 'node_modules\n.env\n' }).write({ 'a.js': '1', '.env': 'A=1' });
  const isCached = (env) => new Outcome(repo.cli(['--only', 'probe', '--json'], { env }).stdout).step('probe').cached;
  expect(isCached()).toBeUndefined();

  repo.write({ 'README.md': 'Edited.' });
  expect(isCached()).toBe(true);
  expect(isCached({ TZ: 'Asia/Tokyo' })).toBeUndefined();

  repo.write({ '.env': 'A=2' });
  expect(isCached()).toBeUndefined();

  const cache = repo.path('.git/verify/cache');
  for (const name of fs.readdirSync(cache)) fs.truncateSync(path.join(cache, name), 50);
  expect(isCached()).toBeUndefined();
  expect(repo.stage().commit().step('probe').cached).toBe(true);

  const homes = path.join(repo.env.TMPDIR, `vfy-${process.getuid()}`);
  expect(fs.statSync(homes).mode & 0o077).toBe(0);
  expect(repo.cli(['clean']).status).toBe(0);
  expect(fs.existsSync(cache)).toBe(false);
});

test('a temp directory inside the project is no part of the change', () => {
  const repo = probedRepo().write({ a: '' });
  repo.env.TMPDIR = repo.path('temp');

  expect(seen(repo.verify('--only', 'probe'))).toEqual(['added a ""']);
  expect(repo.git('status', '--short')).toBe('?? a');
});

test('a .git that cannot hold our state, and writes that fail, spoil nothing', () => {
  const repo = probedRepo()
    .write({ '.git/verify': 'in the way', big: 'x'.repeat(300_000) })
    .stage();

  const withSmallFilesOnly = repo.run('sh', ['-c', 'ulimit -f 100; exec node "$0" --staged --json --only probe', BIN]);
  expect(withSmallFilesOnly.status).toBe(2);
  expect(withSmallFilesOnly.stdout).toMatch(/disk space/);

  expect(seen(repo.commit())).toEqual([expect.stringMatching(/^added big "x+/)]);
});
