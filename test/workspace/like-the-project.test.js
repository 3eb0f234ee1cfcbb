import fs from 'node:fs';
import path from 'node:path';
import { createRepo } from '../support/repo.js';

/** A repository whose one step runs `body` in the private copy. `answer()` gives what that returns. */
function askingRepo(body, files = {}) {
  const script = `const fs = require('fs'), path = require('path');
    const read = (file) => fs.readFileSync(file, 'utf8');
    const sh = (text) => { const { stdout, status } = require('child_process').spawnSync(text, { shell: true });
      return status === 0 ? String(stdout).trim() : 'refused'; };
    fs.writeFileSync(process.env.ANSWER, JSON.stringify((() => { ${body} })()));`;
  const commands = [{ name: 'ask', run: ['node', 'ask.cjs'] }];
  const repo = createRepo({ 'verify.config.json': { commands }, 'ask.cjs': script, ...files });
  repo.env.ANSWER = path.join(repo.env.TMPDIR, 'answer');
  let runs = 0;
  repo.answer = (...flags) => {
    repo.stage({ run: String(runs++) });
    expect(repo.verify('--staged', '--only', 'ask', ...flags).errors).toEqual([]);
    return JSON.parse(fs.readFileSync(repo.env.ANSWER, 'utf8'));
  };
  return repo;
}

function link(repo, file, target) {
  fs.mkdirSync(path.dirname(repo.path(file)), { recursive: true });
  fs.symlinkSync(target, repo.path(file));
}

test('git tells the copy what it tells the project, and nothing written there gets out', () => {
  const repo = askingRepo(`return {
    told: ['describe --tags', 'branch --show-current', 'remote get-url origin', 'config shop.motto',
      'log -1 --format=%s origin/HEAD', 'rev-parse --abbrev-ref @{upstream}'].map((args) => sh('git ' + args)),
    written: ['tag v2', 'config shop.motto none', 'commit -qm inside', 'gc -q --prune=now'].map((args) => sh('git ' + args)),
    pushed: ['push', 'push origin v2', 'push ../remote.git HEAD:other'].map((args) => sh('git ' + args)),
  };`);
  repo.git('init', '-q', '--bare', '../remote.git');
  repo.git('remote', 'add', 'origin', '../remote.git');
  repo.git('switch', '-qc', 'shop/new');
  repo.git('push', '-qu', 'origin', 'shop/new');
  repo.git('remote', 'set-head', 'origin', 'shop/new');
  repo.git('tag', '-am', 'First', 'v1');
  repo.git('config', 'shop.motto', 'say "hi" \\ # twice');
  const state = () => [
    repo.git('for-each-ref'),
    repo.read('.git/config'),
    repo.at('../remote.git').git('for-each-ref'),
  ];
  const before = state();

  for (let run = 0; run < 2; run++) {
    expect(repo.answer()).toEqual({
      told: ['v1', 'shop/new', '../remote.git', 'say "hi" \\ # twice', 'baseline', 'origin/shop/new'],
      written: ['', '', '', ''],
      pushed: ['refused', 'refused', 'refused'],
    });
  }
  expect(state()).toEqual(before);
});

test('what lies beside the repository can be read, and what the code names there is safe from its writes', () => {
  const repo = askingRepo(`
    const seen = {
      named: read('../catalogue/prices'),
      speltApart: read(path.join('..', 'spelt', 'apart')),
      leftOver: fs.existsSync('../site/out'),
    };
    fs.writeFileSync('../catalogue/prices', 'spoilt');
    fs.mkdirSync('../site/out');
    return seen;`);
  repo.write({ '../catalogue/prices': '2', '../spelt/apart': '3', '../site/index.html': '' });

  expect(repo.answer()).toEqual({ named: '2', speltApart: '3', leftOver: false });
  expect(repo.read('../catalogue/prices')).toBe('2');
  expect(repo.exists('../site/out')).toBe(false);

  repo.write({ '../catalogue/prices': '4' });
  expect(repo.answer()).toEqual({ named: '4', speltApart: '3', leftOver: false });
});

test("the copy's path adds no word to the project's own", () => {
  const repo = askingRepo('return process.cwd();');
  const added = path.relative(repo.env.TMPDIR, repo.answer());
  const ending = repo.dir.split(path.sep).slice(-3).join('/');
  expect(added.replace(ending, '')).toMatch(/^vfy-[\d/]+$/);
});

test("pnpm's packages and shims lie inside the copy", () => {
  const repo = askingRepo(`const inside = (file) => path.relative(process.cwd(), file);
    return [inside(require.resolve('till')), inside(require('till')), inside(sh('till'))];`);
  const store = 'node_modules/.pnpm';
  repo.write({
    [`${store}/till@1/node_modules/till/index.js`]: "module.exports = require.resolve('core');",
    [`${store}/core@1/node_modules/core/index.js`]: '',
    'node_modules/.bin/till': `#!/bin/sh\necho "${repo.path(store)}/node_modules"\n`,
  });
  fs.chmodSync(repo.path('node_modules/.bin/till'), 0o755);
  link(repo, 'node_modules/till', '.pnpm/till@1/node_modules/till');
  link(repo, `${store}/till@1/node_modules/core`, repo.path(`${store}/core@1/node_modules/core`));
  expect(repo.answer()).toEqual([
    `${store}/till@1/node_modules/till/index.js`,
    `${store}/core@1/node_modules/core/index.js`,
    `${store}/node_modules`,
  ]);
});

describe.each([['the same disk', undefined], ...(fs.existsSync('/dev/shm') ? [['another disk', '/dev/shm']] : [])])(
  'with the temp folder on %s',
  (_, disk) => {
    const temp = disk && fs.mkdtempSync(path.join(disk, 'verify-test-'));
    afterAll(() => temp && fs.rmSync(temp, { recursive: true }));

    test("a tool's writes do not reach the installed packages, and the user's changes reach the copy", () => {
      const written = ['.prisma/client/index.js', 'old/state.json', 'patched/index.js', 'old/new.js', '.cache/x'];
      const repo = askingRepo(`
        const seen = {
          generated: read('node_modules/.prisma/client/index.js'),
          patched: read('node_modules/patched/index.js'),
          old: read('node_modules/old/deep/0.js'),
        };
        fs.mkdirSync('node_modules/.cache', { recursive: true });
        for (const file of ${JSON.stringify(written)}) fs.writeFileSync('node_modules/' + file, 'spoilt');
        fs.rmSync('node_modules/old/deep/1.js');
        return seen;`);
      if (temp) repo.env.TMPDIR = temp;
      const install = (files) => repo.at('node_modules').write(files);
      // Only the files of the newest packages are copied. Enough of those leave `old` to be linked.
      for (let file = 0; file < 900; file++) install({ [`${file < 450 ? 'old/deep' : 'newer'}/${file}.js`]: 'old' });
      const modules = install({
        'old/state.json': '{}',
        '.prisma/client/index.js': 'client',
        'patched/index.js': 'patch',
      });
      for (const [age, name] of ['newer', 'old'].entries()) fs.utimesSync(modules.path(name), 9 - age, 9 - age);

      expect(repo.answer()).toEqual({ generated: 'client', patched: 'patch', old: 'old' });
      expect(repo.answer()).toEqual({ generated: 'client', patched: 'patch', old: 'old' });
      expect(modules.read('.prisma/client/index.js')).toBe('client');
      expect(modules.read('old/state.json')).toBe('{}');
      expect(modules.read('patched/index.js')).toBe('patch');
      expect(modules.read('old/deep/1.js')).toBe('old');
      expect(modules.exists('old/new.js')).toBe(false);
      expect(modules.exists('.cache/x')).toBe(false);

      install({ '.prisma/client/index.js': 'new client', old: null });
      install({ 'old/deep/0.js': 'installed anew', 'old/deep/1.js': '' });
      expect(repo.answer()).toEqual({ generated: 'new client', patched: 'patch', old: 'installed anew' });
    });
  },
);

test('a file that a sparse checkout leaves out, and whose content is absent, is left out of the copy', () => {
  const repo = askingRepo("return ['fonts/absent', 'fonts/present'].map(fs.existsSync);", {
    'fonts/absent': 'never fetched',
    'fonts/present': 'fetched',
  });
  const blob = repo.git('rev-parse', 'HEAD:fonts/absent');
  repo.git('sparse-checkout', 'set', 'src');
  fs.rmSync(repo.path(`.git/objects/${blob.slice(0, 2)}/${blob.slice(2)}`));
  for (let run = 0; run < 2; run++) expect(repo.answer()).toEqual([false, true]);
});

test('in the daemon, a large copy gets each edit and loses what tools did to it', () => {
  const many = Object.fromEntries(Array.from({ length: 2000 }, (_, file) => [`many/${file}`, '']));
  const repo = askingRepo(
    `const order = read('order');
    const seen = { order, tracked: read('many/1'), hasLitter: fs.existsSync('left/file'), writtenAt: fs.statSync('many/0').mtimeMs };
    if (order === 'spoil') fs.writeFileSync('many/1', 'spoilt');
    if (order === 'litter') { fs.mkdirSync('left'); fs.writeFileSync('left/file', ''); }
    return seen;`,
    many,
  );
  repo.warm();
  try {
    const { writtenAt } = repo.write({ order: 'rest' }).answer();
    for (const order of ['litter', 'spoil', 'rest', 'litter']) {
      expect(repo.write({ order }).answer()).toEqual({ order, tracked: '', hasLitter: false, writtenAt });
    }

    // What the last run left behind is now a part of the change.
    repo.write({ order: 'rest', 'left/file': '' });
    expect(repo.answer()).toEqual({ order: 'rest', tracked: '', hasLitter: true, writtenAt });
  } finally {
    repo.cli(['daemon', 'stop']);
  }
});
