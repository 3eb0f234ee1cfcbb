import { readTscArguments, tscCommand } from '../type-checking/read-arguments.js';
import type { TypeChecker } from '../type-checking/types.js';

export const typescript: TypeChecker = {
  name: 'typescript',
  kind: 'types',
  step: 'types',
  package: 'typescript',
  recognises: ({ program }) => program === 'tsc',
  read: readTscArguments,
  commandFor: tscCommand('tsc'),
  check: async (run) => (await import('./check.js')).checkTypeScript(run),
};
