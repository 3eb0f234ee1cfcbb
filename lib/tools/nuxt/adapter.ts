import { joinPath } from '../../basics/repository-paths.js';
import { readOptions } from '../type-checking/read-arguments.js';
import type { TypeChecker } from '../type-checking/types.js';
import { vueTsc } from '../vue-tsc/adapter.js';

const OPTIONS = { switches: ['build', 'incremental', 'no-incremental'], valued: ['logLevel'] };
const GOLAR_CONFIGS = ['js', 'ts', 'mjs', 'mts', 'cjs', 'cts'].map((ending) => `golar.config.${ending}`);

/** `nuxt typecheck` is `nuxt prepare`, which a ready copy has had, and then vue-tsc. */
export const nuxt: TypeChecker = {
  ...vueTsc,
  name: 'nuxt',
  recognises: ({ program, args }) => /^nux[it]$/.test(program) && args[0] === 'typecheck',
  read({ dir, args }, exists) {
    const options = readOptions(args.slice(1), OPTIONS);
    if (typeof options === 'string') return options;
    if (GOLAR_CONFIGS.some((name) => exists(joinPath(dir, name)))) return 'it may use Golar in place of vue-tsc';
    return vueTsc.read({ dir, program: 'vue-tsc', args: ['-b', '--noEmit'] }, exists);
  },
  commandFor: () => ['nuxt', 'typecheck'],
  suits: (declares, text) => declares('nuxt') && declares('vue-tsc') && text.includes('.nuxt/'),
};
