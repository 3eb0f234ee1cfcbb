/** Success criteria, recorded before the work begins. */
export interface Task {
  readonly title?: string;
  readonly startedAt: string;
  /** HEAD when the task began; null before the first commit. */
  readonly startCommit: string | null;
  readonly allow: readonly string[];
  readonly maxFiles?: number;
  readonly maxLines?: number;
  readonly noNewDependencies: boolean;
  readonly checks: readonly string[];
}

/** What it takes to tell the task's own work from what was there before, or came from elsewhere. */
export interface TaskStart {
  /** Null on a detached HEAD. */
  readonly branch: string | null;
  /** The newest entry of HEAD's reflog. */
  readonly reflogEntry: string | null;
  readonly dirty: readonly DirtyFile[];
}

/** A file that differed from HEAD. Each version is "<mode> <id>", and empty if the file was absent. */
export interface DirtyFile {
  readonly path: string;
  readonly working: string;
  readonly staged: string;
}

export interface TaskRecord {
  readonly version: 1;
  readonly task: Task;
  readonly start: TaskStart;
}
