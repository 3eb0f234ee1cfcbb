import type { Snapshot } from '../change/types.js';
import type { Adapter, Check } from '../project/checks/types.js';
import type { StepContext } from '../step-context.js';
import type { Unchecked } from '../step-result.js';

/** A folder whose tests one runner runs. */
export interface TestProject {
  /** Tells apart the runners of one folder, whose `test` script may start several. */
  id: string;
  /** Relative to the repository root; the empty string at the root. */
  dir: string;
  /** The name of its adapter, or `command`. */
  runner: string;
  /** Undefined where the configuration names the runner and no script does. */
  check?: Check;
  /** The adapter drives the runner's command line, and keeps no process of it. */
  viaCli?: boolean;
  /** The runner's arguments; for `command` and with `viaCli`, the program too. */
  args: string[];
  nodeArgs: string[];
  env: Record<string, string>;
  /** No script runs it. Its configuration may be only a part of an outer project's. */
  isImplied?: boolean;
  /** For the report, if it is not run in the usual way. */
  note?: string;
}

/** The unit that a runner runs: a test file, or all of a `command`. */
export interface Suite {
  /** Relative to the repository root. Undefined for a `command`. */
  file: string | undefined;
  /** Which of the runner's own projects it belongs to. */
  variant: string;
  /** Checks types and runs no code. */
  typesOnly?: boolean;
  /** It only runs the compiler on the folder's tsconfig.json. */
  repeatsTypeCheck?: boolean;
  /** Why mutants cannot be switched on in it, as in "it runs in a browser". It must not be given to `trial`. */
  cannotMutate?: string;
}

export interface Listing {
  suites: Suite[];
  /** Files that the runner loads for every suite, without an import that says so. */
  setupFiles: string[];
  /** Those of `setupFiles` that run once, around all suites. */
  globalHooks?: string[];
  /** Tests of another tree may run at the same time, unless they have side effects. */
  mayRunBeside?: boolean;
  /** Its results can have a `trace`. */
  canTrace?: boolean;
  /** Compiling a file can fail on the types of another. */
  checksTypes?: boolean;
  /** As the project runs it, the runner fails when too little code is covered. */
  hasThresholds?: boolean;
  /** Why the runner is not driven in the usual way, if that shows only once it has started. */
  note?: string;
  /** Tests that it cannot run here. */
  unchecked?: Unchecked[];
}

export interface TestResult {
  /** Its position in the file, by which a trial selects it. */
  index: number;
  name: string;
  status: 'passed' | 'failed' | 'skipped';
  durationMs: number;
  failure?: Failure;
}

export interface Failure {
  message: string;
  stack: string;
}

/** A failure that fails the runner, but is in the result of no suite. */
export interface RunFailure extends Failure {
  /** The repository file that it is about. */
  file?: string;
}

/** How often each mutant's code was reached. */
export type Hits = Record<string, number>;

/** By test index; `outside` is code that ran at import or in hooks. */
export interface Coverage {
  outside: Hits;
  byTest: Record<number, Hits>;
}

export interface SuiteResult {
  tests: TestResult[];
  /** A failure outside any test: the file did not load, a hook threw, the process died. */
  error?: Failure;
  durationMs: number;
  /** The process died or was stopped, or a test timed out. A busy machine can cause that too. */
  cutShort?: boolean;
  /** An error came from outside the tests' own code path, in a process where an earlier run had left work pending. */
  strayError?: boolean;
  /** It wrote files, opened a fixed port, connected somewhere or started a process, so two runs may collide. */
  hasSideEffects?: boolean;
  /** The same process has run this file before, and may hold state from that in Node's own modules. */
  ranBefore?: boolean;
  /** The repository files that it loaded, where the runner can tell. */
  loaded?: string[];
  /** All that its outcome depends on, where that was asked for and is beyond doubt. */
  trace?: Trace;
  coverage?: Coverage;
  /** How often the active mutant was reached, where the runner can tell. */
  mutantHits?: number;
  /** The mutant passed its hit limit, whether or not a test saw the error that it then threw. */
  loopedEndlessly?: boolean;
}

/** What one run of a suite depended on. Paths are relative to the root of the copy. */
export interface Trace {
  /** Tells apart the ways in which one runner compiles the same file. */
  flavour: string;
  /** Modules of which only some functions ran. */
  partly: Record<string, Footprint>;
  /** Other modules, and files that it read or looked for. A folder that it listed ends in a slash. */
  wholly: string[];
  /** It loaded a module that is no file, which a plugin may have made from the names of files. */
  hasVirtualModules?: boolean;
}

/** The id of a module's outline, which of its functions ran, and a hash of their code. */
export type Footprint = [outline: string, entered: string, digest: string];

export interface RunOptions {
  /** A runner that can may report suites as they finish. What `runAll` returns has the last word. */
  onResult?(suite: Suite, result: SuiteResult): void;
  /** Asks for traces, and names the folder that holds outlines. */
  traceDir?: string;
}

/** A run of instrumented code. */
export interface Trial {
  /** Without one, the run measures coverage. */
  mutant?: string;
  /** Past this many hits, the mutant is in an endless loop. */
  hitLimit?: number;
  /** The indexes of the tests to run. Default: all. */
  only?: number[];
  /** Stop at the first failure of a test that is not named here. */
  bailExcept?: string[];
  /** Tests get at least this long. */
  minTimeoutMs?: number;
  deadlineMs?: number;
  /** The runner may try a test process that it would not normally use again, if it checks the outcome. */
  mayReuse?: boolean;
  /** Use a process that has run nothing yet. */
  fresh?: boolean;
}

/** Calls take the context of the step that makes them, since steps share a runner. */
export interface Runner {
  readonly project: TestProject;
  list(context: StepContext): Promise<Listing>;
  /** The runner's own opinion of which test files depend on these files. */
  related(context: StepContext, files: readonly string[]): Promise<string[]>;
  /** One result for each suite, in order. They should start in that order too. */
  runAll(context: StepContext, suites: readonly Suite[], options?: RunOptions): Promise<SuiteResult[]>;
  /** Ends a series of `runAll` calls, which may be empty, with what else would fail the runner: a teardown, a late log. */
  conclude?(context: StepContext): Promise<RunFailure[]>;
  /** Starts a second process ahead of trials, where the runner keeps any. */
  warmUp?(context: StepContext): Promise<void>;
  /** Sets the code, by repository path, that trials run in place of the real files. */
  instrument(context: StepContext, sources: ReadonlyMap<string, string>): Promise<void>;
  /**
   * Lets `runAll` run instrumented code, and so measure coverage along the way, for test files other than `near`.
   * A failure there is always judged again on the real code.
   */
  measureAlong?(near: ReadonlySet<string>): void;
  trial(context: StepContext, suite: Suite, trial: Trial): Promise<SuiteResult>;
  /** Runs the project's global teardown. With `stop`, idle processes are released too. The runner can be used again. */
  finish(stop: boolean): Promise<void>;
}

export interface RunnerAdapter extends Adapter {
  /** The same project as the installed version can run it. `root` is the user's working tree. */
  refine?(project: TestProject, root: string): TestProject;
  /** Trials need no copy of their own, as the runner swaps code in without writing it. */
  swapsInMemory?(project: TestProject): boolean;
  /** `copy` names the private copy of a runner that is for trials. */
  open(project: TestProject, snapshot: Snapshot, copy?: string): Runner;
}
