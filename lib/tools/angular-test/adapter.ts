import type { RunnerAdapter } from '../../testing/types.js';
import { AngularRunner } from './angular-runner.js';
import { readNgArgs } from './ng-args.js';

export const angularTest: RunnerAdapter = {
  name: 'ng test',
  kind: 'tests',
  step: 'tests',
  package: '@angular/cli',
  recognises: ({ program, args }) => program === 'ng' && args[0] === 'test',
  objection({ args }) {
    const { unknown } = readNgArgs(args);
    return unknown && `it is given ${unknown}`;
  },
  open: (project, snapshot, copy) => new AngularRunner(project, snapshot, copy),
};
