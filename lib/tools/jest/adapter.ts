import path from 'node:path';
import { findInstalled } from '../../project/installed-package.js';
import { FallbackRunner } from '../../testing/fallback-runner.js';
import { packagesImplying } from '../../testing/implied-runner.js';
import type { RunnerAdapter } from '../../testing/types.js';
import { JestCliRunner, throughJestCli } from './jest-cli-runner.js';
import { JestRunner } from './jest-runner.js';

const OLDEST_WARM = 27;
/** Their `test` command sets jest up, and passes its flags on. */
const WRAPPERS = /^(?:react-scripts|craco|react-app-rewired|rescripts|tsdx|dts)$/;
const LOADS_VARIABLES = /^(?:dotenvx?|env-cmd)$/;

export const jest: RunnerAdapter = {
  name: 'jest',
  kind: 'tests',
  step: 'tests',
  package: 'jest',
  recognises: ({ program, args }) =>
    program === 'jest' ||
    (WRAPPERS.test(program) ? args[0] === 'test' : LOADS_VARIABLES.test(program) && args.includes('jest')),
  implied: async (snapshot, found) =>
    (await packagesImplying(snapshot, found, 'jest', ['jest.config'])).map((dir) => ({ dir, program: 'jest' })),
  refine(project, root) {
    const { check, args, dir } = project;
    if (check && check.program !== 'jest') return { ...project, viaCli: true, args: [check.program, ...args] };
    const installed = findInstalled('jest', path.join(root, dir));
    if (!installed || !(installed.major < OLDEST_WARM)) return project;
    const note = `jest ${installed.version} is run through its command line; from version ${OLDEST_WARM} on it is kept warm, which is faster.`;
    return { ...throughJestCli(project, installed.dir), note };
  },
  swapsInMemory: ({ viaCli }) => !viaCli,
  open(project, snapshot, copy) {
    if (project.viaCli) return new JestCliRunner(project, snapshot, copy);
    const warm = new JestRunner(project, snapshot, copy);
    const slow = (name?: string): JestCliRunner =>
      new JestCliRunner(throughJestCli(project, warm.jestDir), snapshot, name);
    return new FallbackRunner(warm, slow, copy);
  },
};
