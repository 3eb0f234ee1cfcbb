import { readTsconfig } from '../type-checking/read-tsconfig.js';
import { installed } from '../type-checking/run-tool.js';
import { runTsc } from '../type-checking/run-tsc.js';
import type { Checked, TypeRun } from '../type-checking/types.js';
import { checkIncrementally } from '../typescript/check.js';

/** The command line is slower, and takes over wherever the compiler cannot be held in a worker. */
export async function checkVue(run: TypeRun): Promise<Checked> {
  // Version 1 cannot be given a compiler. Only an emitted project shows its components to others.
  const canBeHeld = installed(run, 'vue-tsc').major >= 2 && readTsconfig(run.copy, run.config).references.length === 0;
  const checked = canBeHeld ? await checkIncrementally(run, 'vue-tsc').catch(() => undefined) : undefined;
  return checked ?? runTsc(run, { package: 'vue-tsc', program: 'vue-tsc' });
}
