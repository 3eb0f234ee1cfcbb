import type { Adapter } from '../../project/checks/types.js';

export const typescript: Adapter = {
  name: 'typescript',
  kind: 'types',
  step: 'types',
  package: 'typescript',
  recognises: ({ program }) => program === 'tsc',
};
