import { readTscArguments, tscCommand } from '../type-checking/read-arguments.js';
import type { TypeChecker } from '../type-checking/types.js';

export const vueTsc: TypeChecker = {
  name: 'vue-tsc',
  kind: 'types',
  step: 'types',
  package: 'vue-tsc',
  templates: /\.vue$/,
  recognises: ({ program }) => program === 'vue-tsc',
  read: readTscArguments,
  commandFor: tscCommand('vue-tsc'),
  check: async (run) => (await import('./check.js')).checkVue(run),
};
