import path from 'node:path';
import { findInstalled } from '../../../lib/project/installed-package.js';
import type { Judgement } from '../../../lib/running/open-judgement.js';
import type { PlannedStep } from '../../../lib/running/select-steps.js';
import { runnableProjects } from '../../../lib/testing/runnable-projects.js';
import { detectEslint } from '../../../lib/tools/eslint/detect.js';
import { detectTypes } from '../../../lib/tools/typescript/detect.js';
import { problem, type Check } from './check.js';

/** Where a step would run a tool. `needs` is the package that it takes from the project. */
interface Use {
  label: string;
  dir: string;
  needs?: string;
}

/** Says which steps a change to the code would run. It reads the tree, and runs no tool. */
export async function checkSteps(
  plan: readonly PlannedStep[],
  judgement: Judgement,
  install: string,
): Promise<Check[]> {
  const { tree, policy, repository } = judgement;
  const [lint, types, tests] = await Promise.all([
    detectEslint(tree),
    detectTypes(tree),
    runnableProjects({ config: policy.config, root: repository.root }, tree),
  ]);
  const tsconfigs = [...types.main, ...types.spare].map(({ config }) => config);
  const runners = tests.map(({ dir, runner }) => ({
    label: runner,
    dir,
    needs: runner === 'jest' || runner === 'vitest' ? runner : undefined,
  }));
  const noRunner = 'no test runner was found; name one with "tests" in verify.config.json';
  const tools = new Map<string, [uses: Use[], whyNot: string]>([
    [
      'eslint',
      [
        lint.roots.map(({ dir }) => ({ label: 'eslint', dir, needs: 'eslint' })),
        'the project has no ESLint configuration',
      ],
    ],
    [
      'types',
      [
        tsconfigs.map((file) => ({ label: 'typescript', dir: path.posix.dirname(file), needs: 'typescript' })),
        'the project has no tsconfig.json',
      ],
    ],
    ['tests', [runners, noRunner]],
    ['mutation', [runners, noRunner]],
  ]);

  return plan.map(({ step: { name }, leftOut }): Check => {
    const [uses, whyNot] = tools.get(name) ?? [];
    const unconfigured =
      name === 'boundaries' && !policy.config.boundaries ? 'no "boundaries" in verify.config.json' : undefined;
    const reason = leftOut ?? unconfigured ?? (uses?.length === 0 ? whyNot : undefined);
    if (reason) return { name, status: 'skipped', message: `Will not run: ${reason}.` };
    const found = (uses ?? []).map((use) => ({
      ...use,
      installed: use.needs && findInstalled(use.needs, path.join(repository.root, use.dir)),
    }));
    const missing = found.find(({ needs, installed }) => needs && !installed);
    if (missing)
      return problem(name, `The project uses ${missing.needs}, but it is not installed.`, `Run \`${install}\`.`);
    const labels = new Set(found.map(({ label, installed }) => (installed ? `${label} ${installed.version}` : label)));
    return { name, status: 'ok', message: labels.size > 0 ? `Will run, with ${[...labels].join(', ')}.` : 'Will run.' };
  });
}
