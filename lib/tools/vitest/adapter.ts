import path from 'node:path';
import { findInstalled } from '../../project/installed-package.js';
import { asCommand } from '../../testing/command/as-command.js';
import { CommandRunner } from '../../testing/command/command-runner.js';
import { FallbackRunner } from '../../testing/fallback-runner.js';
import { packagesImplying } from '../../testing/implied-runner.js';
import type { RunnerAdapter, TestProject } from '../../testing/types.js';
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
    const note = `vitest ${installed.version} is run through its command line; from version 1 on it is kept warm, which is faster.`;
    return { ...throughCli(project), note };
  },
  open(project, snapshot, copy) {
    const slow = (name?: string): CommandRunner => new CommandRunner(throughCli(project), snapshot, name);
    return new FallbackRunner(new VitestRunner(project, snapshot, copy), slow, copy);
  },
};

function throughCli(project: TestProject): TestProject {
  return project.check ? asCommand(project) : { ...project, runner: 'command', args: ['vitest', 'run'] };
}
