import type { Snapshot } from '../../change/types.js';

/** `build` prepares for the commands after it. `other` is a command of a check script that nothing recognises. */
export type CheckKind = 'lint' | 'types' | 'format' | 'tests' | 'build' | 'other';

/** One command of a script, with `cross-env`, `npx` and their like taken off. */
export interface Command {
  /** The bare name, such as `jest` for `node node_modules/jest/bin/jest.js`. */
  program: string;
  /** The installed package, where the script names a file of it. */
  takenFrom?: string;
  /** As the program gets them: variables and unquoted globs are expanded. */
  args: string[];
  /** What the script and the package manager set. */
  env: Record<string, string>;
  /** Node's own flags, where the script starts the program through `node`. */
  nodeArgs: string[];
  /** The coverage tool that wraps it, such as `c8`. */
  measuredBy?: string;
  /** As written, for a shell. */
  text: string;
  /** It has a pipe, a substitution or the like, so `program` and `args` are only its likeliest part. */
  needsShell?: boolean;
}

/** One thing that a project runs to judge its code. Flags that fix problems have been taken out. */
export interface Check extends Command {
  /** The same in any tree that has this check. */
  id: string;
  kind: CheckKind;
  /** The folder that it runs in; the empty string at the root. */
  dir: string;
  /** The script that holds it. Undefined where only a tool's configuration implies the check. */
  script?: string;
  /** What its script runs first, and it may need: builds, generators, and a compiler that may emit. */
  before: Check[];
  /** The adapters of the tools that it starts, whether or not one claims it. */
  tools: string[];
  /** The adapter that runs it. Without one, it runs as written. */
  adapter?: string;
  /** What its tool's adapter does not understand. */
  objection?: string;
  /** Why it is never run. */
  notRun?: string;
  /** It reads the coverage that this earlier command measures, so it means nothing after part of the tests. */
  afterCoverage?: Check;
}

export type ImpliedCheck = Pick<Check, 'dir' | 'program'> & Partial<Command>;

/** What every outside tool's adapter tells the list of checks. */
export interface Adapter {
  readonly name: string;
  readonly kind: CheckKind;
  /** The step that reports what it finds. */
  readonly step: string;
  /** The package that the project must have installed. */
  readonly package?: string;
  /** Whether a command starts this tool to judge code. */
  recognises(command: Command): boolean;
  /** Why a command that it recognises is no check in this tree. */
  whyNotRun?(check: Check, snapshot: Snapshot): Promise<string | undefined>;
  /** An argument or setting that bears on the verdict and that the adapter cannot honour. It reads only the tree. */
  objection?(check: Check, snapshot: Snapshot): string | undefined | Promise<string | undefined>;
  /** The calls that configuration implies where no script makes them. `found` holds every check so far. */
  implied?(snapshot: Snapshot, found: readonly Check[]): Promise<ImpliedCheck[]>;
}
