import type { Severity, StepStatus } from '../../step-result.js';
import type { Scope } from '../types.js';

export interface RuleRecord {
  rule: string;
  level: Severity | 'waived';
  count: number;
  /** The first few, to tell a new finding from one seen again. */
  ids: string[];
}

export interface StepRecord {
  name: string;
  status: StepStatus;
  /** Absent if the result came from the cache. */
  durationMs?: number;
  rules: RuleRecord[];
}

/** One line of the history. It holds no file name, message or code. */
export interface RunRecord {
  version: 1;
  at: string;
  worktree: string;
  /** Such as "verify --staged" or "verify loop", less any names. */
  command: string;
  /** Whether every step had its turn. */
  whole: boolean;
  mode: Scope['mode'];
  head: string | null;
  baseTree: string;
  tree: string;
  files: number;
  exitCode: 0 | 1 | 2;
  durationMs: number;
  task: boolean;
  /** Those that were not skipped. */
  steps: StepRecord[];
}
