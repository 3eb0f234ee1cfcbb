import { joinPath } from '../../basics/repository-paths.js';
import { readOptions, requestIn } from '../type-checking/read-arguments.js';
import type { TypeChecker } from '../type-checking/types.js';

const FOR_DISPLAY = ['output', 'threshold', 'color', 'no-color', 'preserveWatchOutput'];
const OPTIONS = {
  switches: ['fail-on-warnings', 'no-tsconfig', 'incremental', 'tsgo', 'color', 'no-color', 'preserveWatchOutput'],
  valued: [
    'tsconfig',
    'workspace',
    'config',
    'ignore',
    'compiler-warnings',
    'diagnostic-sources',
    'output',
    'threshold',
  ],
};

export const svelteCheck: TypeChecker = {
  name: 'svelte-check',
  kind: 'types',
  step: 'types',
  package: 'svelte-check',
  templates: /\.svelte$/,
  recognises: ({ program }) => program === 'svelte-check',
  read({ dir, args }, exists) {
    const options = readOptions(args, OPTIONS);
    if (typeof options === 'string') return options;
    // A warning that `--threshold error` hides still fails `--fail-on-warnings`.
    for (const name of FOR_DISPLAY) options.delete(name);
    return requestIn(joinPath(dir, options.get('workspace') ?? ''), options, exists);
  },
  commandFor: (name) => ['svelte-check', '--tsconfig', `./${name}`],
  check: async (run) => (await import('./check.js')).checkSvelte(run),
};
