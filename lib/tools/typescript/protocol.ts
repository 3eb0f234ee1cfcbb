import type { Complaint } from '../type-checking/run-tool.js';

/** Paths are absolute. */
export interface CompilerRequest {
  /** The installed package to load. */
  packageDir: string;
  /** The package is vue-tsc, whose own TypeScript is wanted. */
  isVue?: boolean;
  /** The folder that paths in `flags` are relative to. */
  cwd: string;
  config: string;
  flags: readonly string[];
  only?: readonly string[];
  /** Where the incremental state is saved. Without it, all is checked from nothing. */
  buildInfo?: string;
  /** The project is likely to be asked about again. */
  holds?: boolean;
  /** The process outlives the run, so it can save after it has answered. */
  savesLater?: boolean;
}

export interface CompilerAnswer {
  files: string[];
  complaints: Complaint[];
}
