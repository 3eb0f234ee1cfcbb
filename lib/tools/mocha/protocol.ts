import type { Outcome } from '../../testing/runner-support.js';
import type { Failure, Trial } from '../../testing/types.js';

export const REQUEST_VARIABLE = 'VERIFY_MOCHA_REQUEST';

/** What mocha makes of its arguments and configuration. Paths are absolute. */
export interface MochaOptions {
  /** In the order in which they load. */
  specs: string[];
  /** Those of `specs` that `--file` names. */
  first: string[];
  /** What `--require` and Node's own flags preload, as they name it. */
  preloads: string[];
  /** With `--delay`, no test belongs to a file; `--pass-on-failing-test-suite` changes the verdict. */
  needsWholeRun: boolean;
}

/** Paths are absolute. */
export interface MochaRequest {
  mochaDir: string;
  resultFile: string;
  files: string[];
  /** They load too, and their tests run, unreported. */
  company: string[];
  trial: Trial | undefined;
}

export interface MochaReport {
  files: Record<string, Outcome>;
  error: Failure | undefined;
  /** Something failed, if only in a file that is company, or the run was stopped. */
  explainsExit: boolean;
  hasSideEffects: boolean;
}
