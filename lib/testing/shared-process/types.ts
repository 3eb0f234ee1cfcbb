import type { ExecResult } from '../../running/processes/types.js';
import type { Outcome } from '../runner-support.js';
import type { Failure, SuiteResult, Trial } from '../types.js';

/** What one process is to run. Paths are relative to the repository root. */
export interface FilesRequest {
  files: readonly string[];
  /** These run too, in the runner's usual order, for the sake of what they leave behind. */
  company: readonly string[];
  trial?: Trial;
}

export interface FilesReport {
  /** The files that ran to their end, or to a failure. */
  files: ReadonlyMap<string, Outcome>;
  /** Why the other files did not, or a failure that is no file's own. Without one, they have no tests to run. */
  error?: Failure;
  /** No file can run while `error` stands, so none is tried again. */
  failsAll?: boolean;
  hasSideEffects?: boolean;
}

export interface Launch {
  argv: string[];
  env: Record<string, string>;
  read(ended: ExecResult): FilesReport;
}

export interface Execution {
  reported: FilesReport['files'];
  /** What is known of the process as a whole. */
  whole: SuiteResult;
}
