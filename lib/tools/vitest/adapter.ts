import path from 'node:path';
import { findInstalled } from '../../project/installed-package.js';
import { packagesImplying } from '../../testing/implied-runner.js';
import type { RunnerAdapter } from '../../testing/types.js';
import { VitestRunner } from './vitest-runner.js';

export const vitest: RunnerAdapter = {
  name: 'vitest',
  kind: 'tests',
  step: 'tests',
  package: 'vitest',
  recognises: ({ program }) => program === 'vitest',
  implied: async (snapshot, found) =>
    (await packagesImplying(snapshot, found, 'vitest', ['vitest.config', 'vitest.workspace'])).map((dir) => ({
      dir,
      program: 'vitest',
    })),
  refine(project, root) {
    const installed = findInstalled('vitest', path.join(root, project.dir));
    if (installed?.major !== 0) return project;
    const flags = project.args.filter((arg) => !/^(?:run|watch|dev|-u|--update|--watch|--coverage)$/.test(arg));
    const note = `vitest ${installed.version} is run through its command line; from version 1 on it is kept warm, which is faster.`;
    return { ...project, runner: 'command', args: ['vitest', 'run', ...flags], note };
  },
  open: (project, snapshot, copy) => new VitestRunner(project, snapshot, copy),
};
