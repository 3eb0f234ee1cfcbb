import { joinPath } from '../../basics/repository-paths.js';
import { readOptions, requestIn } from '../type-checking/read-arguments.js';
import type { TypeChecker } from '../type-checking/types.js';

const OPTIONS = {
  switches: ['noSync', 'preserveWatchOutput'],
  valued: ['root', 'tsconfig', 'config', 'minimumFailingSeverity', 'minimumSeverity'],
};

export const astro: TypeChecker = {
  name: 'astro',
  kind: 'types',
  step: 'types',
  package: '@astrojs/check',
  templates: /\.astro$/,
  recognises: ({ program, args }) => program === 'astro' && args[0] === 'check',
  read({ dir, args }, exists) {
    const options = readOptions(args.slice(1), OPTIONS);
    if (typeof options === 'string') return options;
    // It then prints just what fails it.
    options.set('minimumSeverity', options.get('minimumFailingSeverity') ?? 'error');
    return requestIn(joinPath(dir, options.get('root') ?? ''), options, exists);
  },
  commandFor: () => ['astro', 'check'],
  check: async (run) => (await import('./check.js')).checkAstro(run),
};
