import type { RunnerAdapter } from '../../testing/types.js';
import { NodeRunner } from './node-runner.js';

export const nodeTest: RunnerAdapter = {
  name: 'node',
  kind: 'tests',
  step: 'tests',
  recognises: ({ program, args }) => (program === 'node' || program === 'tsx') && args.includes('--test'),
  refine: (project) => (project.check?.program === 'tsx' ? { ...project, nodeArgs: ['--import', 'tsx'] } : project),
  open: (project, snapshot, copy) => new NodeRunner(project, snapshot, copy),
};
