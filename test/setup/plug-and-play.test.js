import { manifest } from '../support/project.js';
import { createRepo } from '../support/repo.js';

test("under Yarn Plug'n'Play, init writes nothing, and it and a run say how to get a node_modules folder", () => {
  const repo = createRepo({ '.pnp.cjs': '', 'package.json': manifest({ scripts: { lint: 'oxlint' } }) });
  const refused = repo.cli(['init']);
  expect([refused.status, refused.stdout + refused.stderr]).toEqual([2, expect.stringContaining('nodeLinker')]);
  expect([repo.git('status', '--porcelain'), repo.exists('.git/hooks/pre-commit')]).toEqual(['', false]);

  const outcome = repo.check('oxlint', { 'a.js': 'export {};\n' });
  expect([outcome.exitCode, outcome.errors]).toEqual([2, [expect.stringContaining("Plug'n'Play")]]);
});
