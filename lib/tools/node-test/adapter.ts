import { filesWithin } from '../../testing/runner-support.js';
import type { RunnerAdapter } from '../../testing/types.js';
import { NodeRunner } from './node-runner.js';
import { nodeTestFiles, readNodeTestArgs, unknownNodeTestArg } from './node-test-args.js';

export const nodeTest: RunnerAdapter = {
  name: 'node',
  kind: 'tests',
  step: 'tests',
  recognises: ({ program, args }) => (program === 'node' || program === 'tsx') && args.includes('--test'),
  async objection({ args, dir, before }, snapshot) {
    const unknown = unknownNodeTestArg(args);
    if (unknown !== undefined) return `it is given ${unknown}`;
    // Tests that a build writes are not in the tree, so nothing tells which of them a change reaches.
    const files = filesWithin(dir, await snapshot.files());
    const read = readNodeTestArgs(args);
    const isBuilt = (patterns: string[]): boolean => nodeTestFiles(files, { ...read, patterns }).length === 0;
    const lists = read.patterns.length > 0 ? read.patterns.map((pattern) => [pattern]) : [[]];
    return before.length > 0 && lists.some(isBuilt) ? 'its test files are written by a build' : undefined;
  },
  refine: (project) => (project.check?.program === 'tsx' ? { ...project, nodeArgs: ['--import', 'tsx'] } : project),
  open: (project, snapshot, copy) => new NodeRunner(project, snapshot, copy),
};
