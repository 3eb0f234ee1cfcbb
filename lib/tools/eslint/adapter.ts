import type { Adapter } from '../../project/checks/types.js';

export const eslint: Adapter = {
  name: 'eslint',
  kind: 'lint',
  step: 'eslint',
  package: 'eslint',
  recognises: ({ program }) => program === 'eslint',
};
