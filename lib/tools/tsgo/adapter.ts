import { readTscArguments, tscCommand } from '../type-checking/read-arguments.js';
import type { TypeChecker } from '../type-checking/types.js';

const PACKAGE = '@typescript/native-preview';

export const tsgo: TypeChecker = {
  name: 'tsgo',
  kind: 'types',
  step: 'types',
  package: PACKAGE,
  recognises: ({ program }) => program === 'tsgo',
  read: readTscArguments,
  commandFor: tscCommand('tsgo'),
  suits: (declares) => declares(PACKAGE) && !declares('typescript'),
  check: async (run) => (await import('../typescript/check.js')).checkNatively(run, PACKAGE, 'tsgo'),
};
