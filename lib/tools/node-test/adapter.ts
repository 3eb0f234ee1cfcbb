import { filesWithin } from '../../testing/runner-support.js';
import type { RunnerAdapter } from '../../testing/types.js';
import { NodeRunner } from './node-runner.js';
import { nodeTestFiles, readNodeTestArgs, startsTestRunner, unknownNodeTestArg } from './node-test-args.js';

export const nodeTest: RunnerAdapter = {
  name: 'node',
  kind: 'tests',
  step: 'tests',
  recognises: ({ program, args }) => (program === 'node' || program === 'tsx') && startsTestRunner(args),
  async objection({ args, dir, before }, snapshot) {
    const unknown = unknownNodeTestArg(args);
    if (unknown !== undefined) return `it is given ${unknown}`;
    const files = filesWithin(dir, await snapshot.files());
    const read = readNodeTestArgs(args);
    const findsNone = (patterns: string[]): boolean => nodeTestFiles(files, { ...read, patterns }).length === 0;
    const lists = read.patterns.length > 0 ? read.patterns.map((pattern) => [pattern]) : [[]];
    // Tests that a build writes are not in the tree, so nothing tells which of them a change reaches.
    if (before.length > 0 && lists.some(findsNone)) return 'its test files are written by a build';
    // Whether Node minds that depends on its version.
    const absent = read.patterns.find((pattern) => !pattern.includes('*') && findsNone([pattern]));
    return absent && `${absent} holds no test`;
  },
  refine: (project) => (project.check?.program === 'tsx' ? { ...project, nodeArgs: ['--import', 'tsx'] } : project),
  open: (project, snapshot, copy) => new NodeRunner(project, snapshot, copy),
};
