import type { Task } from '../../policy/task/types.js';
import type { Waiver } from '../../policy/waivers/types.js';

export interface Size {
  files: number;
  added: number;
  removed: number;
}

/** What a reviewer needs to know of a change, besides its report. */
export interface Review {
  /** By kind of file, such as source or tests. */
  sizes: (Size & { kind: string })[];
  riskyFiles: (Size & { path: string; reason: string })[];
  /** Those that the change adds or edits. */
  waivers: Pick<Waiver, 'id' | 'step' | 'rule' | 'file' | 'reason'>[];
  /** The "step/rule" keys that `severity` switches off, where no findings prove nothing. */
  switchedOff: string[];
  task?: Omit<Task, 'startedAt' | 'startCommit'>;
}
