import type { Problem } from '../../change/new-problems.js';
import type { Snapshot } from '../../change/types.js';
import type { Adapter, Check } from '../../project/checks/types.js';
import type { ExecResult, ToolWorker } from '../../running/processes/types.js';

/** A tool that finds problems file by file. Which files to ask about, and what blocks, is decided for it. */
export interface Linter extends Adapter {
  /** Its name in a sentence. */
  readonly title: string;
  readonly package: string;
  /** The files that configure it. A change to one, or to what it names or imports, has everything linted. */
  readonly settings: RegExp;
  /** The keys of a package.json that configure it. */
  readonly manifestKeys?: readonly string[];
  /** None of its rules looks into another file. */
  readonly readsOneFile?: boolean;
  /** Whether it may read plain documentation. */
  readsDocs?(snapshot: Snapshot): Promise<boolean>;
  /** Lints those of the files that the check covers. Problems in other files are dropped. */
  lint(job: LintJob): Promise<LintRun>;
}

export interface Candidate {
  file: string;
  /**
   * The file is unchanged, and matters only to rules that look into other files: to any of them if it imports a
   * changed file itself, and only to those that read types if the change is further away.
   */
  onlyFor?: 'imports' | 'types';
  /** The changed files that may affect it, where they are known. */
  through?: readonly string[];
}

/** One check in one tree. Paths are relative to the repository root. */
export interface LintJob {
  check: Check;
  snapshot: Snapshot;
  /** What the change is judged against. */
  base: Snapshot;
  /** The root of the private copy, as an absolute path. */
  copy: string;
  files: readonly Candidate[];
  /** The call as a whole may have broken, so the tool must start even if it covers none of the files. */
  mustStart: boolean;
  installed: { dir: string; version: string; major: number };
  /** Runs the check's program, in its folder and environment, with these arguments. */
  run(args: readonly string[]): Promise<ExecResult>;
  /** The process for NAME.worker.ts, in the check's folder. It may be one that an earlier run used. */
  worker(name: string, env?: Record<string, string>): ToolWorker;
  /** The repository path of a file that the tool names. */
  pathOf(printed: string): string;
  progress(text: string): void;
}

export interface LintProblem extends Problem {
  severity: 'error' | 'warning';
  /** What to do, where the tool knows. */
  hint?: string;
  /** The tool's bulk suppressions cover it. */
  suppressed?: boolean;
  /** For a warning, how many of them the check puts up with. */
  limit?: number;
}

export interface LintRun {
  /** The files that the tool looked at. */
  linted: string[];
  /** One without a file is about the call as a whole. */
  problems: LintProblem[];
  /** The check fails with more warnings than this. */
  maxWarnings?: number;
}

export const PARSE_ERROR = 'parse-error';
