import type { ChangeSet, Snapshot } from './change/types.js';
import type { Config } from './policy/config/types.js';
import type { Task } from './policy/task/types.js';
import type { Waiver } from './policy/waivers/types.js';
import type { Shard } from './report/types.js';
import type { ExecOptions, ExecResult, ToolWorker, WorkerOptions } from './running/processes/types.js';
import type { StepOutcome } from './step-result.js';

export type { Shard };

/** Everything a step may use. Paths are relative to the repository root, with forward slashes, unless noted. */
export interface StepContext {
  readonly changes: ChangeSet;
  /** The tree being judged. */
  readonly tree: Snapshot;
  /** The tree it is judged against; empty before the first commit. */
  readonly base: Snapshot;
  /** The configuration in force: the base's, so that a change cannot loosen its own gate. */
  readonly config: Config;
  /** True in `gate`: cover the whole project, let old problems fail too, and cap nothing. */
  readonly wholeProject: boolean;
  readonly shard: Shard | undefined;
  /** False under `--no-cache` and in `gate`: reuse no earlier verdict. */
  readonly cache: boolean;
  /** The user's working tree, as an absolute path. Never write there, and judge `tree` instead. */
  readonly root: string;
  /** Fires on a time-out, at the end of a budget and on Ctrl-C. */
  readonly signal: AbortSignal;

  /** The open task of this worktree. */
  task(): Promise<Task | undefined>;
  /** The open task's own work since its start, committed or not. */
  taskChanges(): Promise<ChangeSet | undefined>;
  /** Waivers that the change adds and that count. */
  approvedWaivers(): Promise<readonly Waiver[]>;
  /** Waivers that the change adds and that do not count. */
  unapprovedWaivers(): Promise<readonly Waiver[]>;
  /** Git-ignored paths of the working tree that the private copies lack. Folders end in a slash. */
  uncarried(): Promise<readonly string[]>;
  /** A hash of what tools see besides the tree: carried files, installed packages and the environment. */
  toolsFingerprint(): Promise<string>;
  /** A private folder, as an absolute path, that usually survives between runs and may be emptied at any time. */
  cacheDir(name: string): Promise<string>;

  /** Runs a program without a shell, by default at the root of the judged tree's private copy. */
  exec(argv: readonly string[], options?: ExecOptions): Promise<ExecResult>;
  /** Loads an ES module (an absolute path) in a new process, whose exported functions can then be called. */
  startWorker(module: string, options: WorkerOptions): ToolWorker;
  /** Waits for a free core and holds it during `work`. Wrap heavy tools in this, and never nest it. */
  withCore<T>(work: () => Promise<T>): Promise<T>;
  /** One value a run for each key, shared between steps. */
  shared<T>(key: string, create: () => T): T;
  /** A few words on what the step is doing now. */
  progress(text: string): void;
  /** @internal What the step knows by now. If a budget ends it, these errors block and `unchecked` says what is left. */
  soFar(outcome: StepOutcome): void;
  /** @internal Settles once that step has ended, however it ended; at once if the run does not have it. */
  finished(step: string): Promise<void>;
  /** @internal A value that, in the daemon, later runs get again. It must check for itself what has gone stale. */
  kept<T>(key: string, create: () => T): T;
  /** @internal A private folder that all worktrees of the repository share, and may write at the same time. */
  commonDir(name: string): string;
}
