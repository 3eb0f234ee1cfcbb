import fs from 'node:fs';
import path from 'node:path';
import { createRepo, PACKAGE_ROOT } from '../support/repo.js';

test('the packed product runs on its declared dependencies alone, and has no script that runs on install', () => {
  const { scripts, ...manifest } = JSON.parse(fs.readFileSync(path.join(PACKAGE_ROOT, 'package.json'), 'utf8'));
  expect(Object.keys(scripts).filter((name) => /install$|^prepare$/.test(name))).toEqual([]);
  expect(manifest.dependencies).not.toHaveProperty('lefthook');

  // A copy without scripts is packed, since `prepack` would rebuild dist under the other tests.
  const repo = createRepo().write({ node_modules: null, '../source/package.json': manifest });
  const source = repo.at('../source');
  for (const dir of ['dist', 'hooks']) fs.cpSync(path.join(PACKAGE_ROOT, dir), source.path(dir), { recursive: true });
  const tarball = source.run('npm', ['pack', '--silent']).stdout.trim();
  source.run('tar', ['-xzf', tarball]);
  for (const name of Object.keys(manifest.dependencies)) {
    const link = repo.path(`node_modules/${name}`);
    fs.mkdirSync(path.dirname(link), { recursive: true });
    fs.symlinkSync(path.join(PACKAGE_ROOT, 'node_modules', name), link, 'junction');
  }
  fs.renameSync(source.path('package'), repo.path('node_modules/verifybuild'));

  const bin = path.join('node_modules/verifybuild', manifest.bin.verify);
  expect(repo.run(process.execPath, [bin, 'init', '--ci', 'github'])).toMatchObject({ status: 0, stderr: '' });
  expect(repo.baseline().stage({ 'a.js': 'export const a = 1;\n' }).commit().exitCode).toBe(0);
});

test("an agent's pre-tool hook and the daemon's client load neither execa nor simple-git", () => {
  const repo = createRepo().warm();
  const loaded = (args, input) => {
    const coverage = fs.mkdtempSync(path.join(repo.scratch, 'loaded-'));
    repo.cli(args, { input, env: { NODE_V8_COVERAGE: coverage } });
    const { result } = JSON.parse(fs.readFileSync(path.join(coverage, fs.readdirSync(coverage)[0]), 'utf8'));
    const files = result.flatMap(({ url }) => (url.startsWith('file:') ? new URL(url) : []));
    return files.map((file) => fs.readFileSync(file, 'utf8')).join('');
  };
  repo.cli(['daemon', 'start']);

  const hook = loaded(['hook', 'pre-tool', '--agent', 'claude'], '{"tool_input":{"command":"git commit"}}');
  const client = loaded(['--only', 'syntax']);

  expect([hook, client].map((code) => /ExecaError|allowEnvironment/.test(code))).toEqual([false, false]);
  expect(loaded(['stats'])).toMatch(/allowEnvironment/);
});
