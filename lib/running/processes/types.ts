export interface ExecOptions {
  /** Absolute, or relative to the root of the judged tree's private copy. */
  cwd?: string;
  /** Added to the environment; undefined removes a variable. */
  env?: Readonly<Record<string, string | undefined>>;
  input?: string;
  /** Ends the program and all that it started; `exec` then rejects. */
  signal?: AbortSignal;
}

export interface ExecResult {
  /** Null if a signal ended the program. */
  exitCode: number | null;
  stdout: string;
  stderr: string;
}

export interface WorkerOptions {
  /** An absolute path, usually inside a private copy. */
  cwd: string;
  env?: ExecOptions['env'];
  nodeArgs?: readonly string[];
  /**
   * @internal In the daemon, a released worker of this name is handed to the next run, unless its options, the
   * installed packages, the tools' configuration or a module that Node loaded into it has changed.
   */
  keep?: string;
}

/** A module in a process of its own. It ends with the run, or when the step that started it is cut short. */
export interface ToolWorker {
  readonly alive: boolean;
  /** Calls an exported function with JSON arguments. Rejects if it throws or if the process dies. */
  call<T>(name: string, ...args: unknown[]): Promise<T>;
  /** Ends the process and all that it started. */
  kill(): void;
  /** @internal Done with it for this run: it is kept if it may be, and ended otherwise. */
  release(): void;
  /** @internal For a worker that an earlier run used: the repository paths that have changed since. */
  readonly changedSince?: readonly string[];
}
