import type { Problem } from '../../change/new-problems.js';
import type { Snapshot } from '../../change/types.js';
import type { TsProject } from './detect.js';

export const OUTSIDE_ROOT_DIR = 'TS6059';

/** What a tsconfig lists, as repository paths. */
export interface Outline {
  files: string[];
  references: string[];
}

export interface Checked {
  /** The repository's files that were checked, imported ones included. */
  files: string[];
  problems: Problem[];
}

/** One installed TypeScript. */
export interface Compiler {
  outline(snapshot: Snapshot, project: TsProject): Promise<Outline>;
  /** With `only`, other files need not be checked. */
  check(snapshot: Snapshot, project: TsProject, only?: readonly string[]): Promise<Checked>;
  close(): void;
}

export interface CompilerRequest extends TsProject {
  /** These three are absolute paths. */
  copy: string;
  typescriptDir: string;
  buildInfo?: string;
  only?: readonly string[];
}
