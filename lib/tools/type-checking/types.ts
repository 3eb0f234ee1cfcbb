import type { Problem } from '../../change/new-problems.js';
import type { Snapshot } from '../../change/types.js';
import type { Adapter, Check } from '../../project/checks/types.js';
import type { ToolWorker } from '../../running/processes/types.js';
import type { StepContext } from '../../step-context.js';

/** A command of a type checker, and the folder that it runs in. */
export type TypeCall = Pick<Check, 'dir' | 'program' | 'args'>;

/** What a command asks for. */
export interface TypeRequest {
  /** The repository paths of its tsconfigs. */
  configs: string[];
  /** The arguments to run the tool with for each of them. Paths are relative to the check's folder. */
  flags: string[];
  /** The projects that these refer to are checked too. */
  followsReferences: boolean;
}

/** One project of one tree, to be checked. */
export interface TypeRun {
  context: StepContext;
  snapshot: Snapshot;
  check: Check;
  config: string;
  flags: readonly string[];
  /** Other files need not be checked. */
  only?: readonly string[];
  /** The root of the private copy, with what the check needs built and generated. */
  copy: string;
  /** The same for a copy that no other step sees, which the tool may write to. */
  ownCopy(): Promise<string>;
  /** The process of a NAME.worker.ts, one for all projects that give the same `key`. The daemon keeps it. */
  worker(name: string, key: string): Promise<ToolWorker>;
}

export interface Checked {
  /** The repository's files that were checked. */
  files: string[];
  problems: Problem[];
  /** The request's `only`, if the tool made use of it. */
  only?: readonly string[];
  /** An error at which the tool gave up, before it had looked at any type. */
  stoppedAt?: Problem;
}

export interface TypeChecker extends Adapter {
  readonly package: string;
  /** The files that it reads besides scripts and JSON. */
  readonly templates?: RegExp;
  /** What a command asks for, or why that cannot be honoured. */
  read(call: TypeCall, exists: (file: string) => boolean): TypeRequest | string;
  /** The command that checks a tsconfig from the folder that holds it. */
  commandFor(name: string, hasReferences: boolean): string[];
  /** Whether it suits a tsconfig, given which packages are declared for it. By default, if its own package is. */
  suits?(declares: (name: string) => boolean, tsconfigText: string): boolean;
  /** The tsconfigs that the framework's build checks, by the folder of the file that says so. */
  builtProjects?(snapshot: Snapshot): Promise<{ dir: string; config: string }[]>;
  check(run: TypeRun): Promise<Checked>;
}
