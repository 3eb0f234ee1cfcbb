import type { Check } from '../project/checks/types.js';
import { angular } from './angular/adapter.js';
import { astro } from './astro/adapter.js';
import { nuxt } from './nuxt/adapter.js';
import { svelteCheck } from './svelte-check/adapter.js';
import { tsgo } from './tsgo/adapter.js';
import { withImpliedChecks } from './type-checking/implied-checks.js';
import type { TypeChecker } from './type-checking/types.js';
import { typescript } from './typescript/adapter.js';
import { vueTsc } from './vue-tsc/adapter.js';

/** Where no script chooses, a tsconfig goes to the first of these that its package declares, or else to the last. */
export const TYPE_CHECKERS = withImpliedChecks([angular, astro, nuxt, vueTsc, svelteCheck, tsgo, typescript]);

export function checkerOf({ adapter }: Check): TypeChecker | undefined {
  return TYPE_CHECKERS.find(({ name }) => name === adapter);
}

export * from './type-checking/has-compiler.js';
export { existsIn, spareChecks } from './type-checking/implied-checks.js';
export * from './type-checking/known-problems.js';
export * from './type-checking/read-tsconfig.js';
export * from './type-checking/types.js';
