// The parts of vitest that the worker uses. Vitest belongs to the project, so its own types are not at hand.

export interface VitestError {
  cause?: { message?: string };
  message?: string;
  name?: string;
  stack?: string;
  stacks?: { file: string; line: number; column: number }[];
  expected?: unknown;
  actual?: unknown;
  VITEST_TEST_PATH?: string;
}

export interface Task {
  name: string;
  mode: string;
  concurrent?: boolean;
  suite?: Task;
  filepath?: string;
  projectName?: string;
  meta?: { typecheck?: boolean };
  tasks?: Task[];
  prepareDuration?: number;
  environmentLoad?: number;
  setupDuration?: number;
  collectDuration?: number;
  result?: { state: string; duration?: number; errors?: VitestError[] };
}

export interface VitestConfig {
  name?: string;
  setupFiles: string[];
  snapshotSerializers?: string[];
  includeSource?: string[];
  pool: string;
  isolate?: boolean;
  shard?: unknown;
  browser?: { enabled?: boolean };
  coverage: { enabled?: boolean; thresholds?: object };
  reporters: unknown[];
  silent?: unknown;
  onConsoleLog?(content: string, type: string): unknown;
  sequence: { sequencer: new () => { sort(files: unknown[]): Promise<unknown[]> } };
  globalSetup?: string | string[];
  fileParallelism?: boolean;
  maxWorkers?: number;
  poolOptions?: Record<string, { singleThread?: boolean; singleFork?: boolean; isolate?: boolean } | undefined>;
  dangerouslyIgnoreUnhandledErrors?: boolean;
  related?: string[];
  runner?: string;
  typecheck?: { checker?: string; tsconfig?: string };
  snapshotOptions: { updateSnapshot: string };
}

interface ModuleGraph {
  fileToModulesMap: Map<string, unknown>;
  onFileChange(file: string): void;
}

interface ViteServer {
  config: { server: { fs: { allow: string[] } } };
  /** From vite 6. */
  environments?: Record<string, { moduleGraph: ModuleGraph }>;
  moduleGraph: ModuleGraph;
}

export interface Project {
  config: VitestConfig;
  /** Where transformed modules are left for test processes. */
  tmpDir?: string;
  typechecker?: unknown;
  vite?: ViteServer;
  /** Its name before vitest 3. */
  server?: ViteServer;
}

/** Before vitest 3, a pair of the project and the file. */
export interface Specification {
  project?: Project;
  moduleId?: string;
  pool?: string;
  0?: Project;
  1?: string;
}

export interface Vitest {
  config: VitestConfig;
  projects: Project[];
  reporters: unknown[];
  state: {
    getFiles(): Task[];
    getUnhandledErrors(): VitestError[];
    clearErrors(): void;
    filesMap: Map<string, unknown>;
  };
  standalone?(): Promise<void>;
  init?(): Promise<void>;
  globTestSpecifications?(filters: string[]): Promise<Specification[]>;
  globTestFiles(filters: string[]): Promise<Specification[]>;
  getRelevantTestSpecifications?(filters: string[]): Promise<Specification[]>;
  filterTestsBySource(specifications: Specification[]): Promise<Specification[]>;
  runTestSpecifications?(specifications: Specification[]): Promise<unknown>;
  runFiles(specifications: Specification[], allTestsRun: boolean): Promise<unknown>;
  invalidateFile?(file: string): void;
  updateLastChanged?(file: string): void;
  close(): Promise<void>;
}

export interface VitestNode {
  BaseSequencer: unknown;
  parseCLI?(argv: string[]): {
    filter: string[];
    options: { exclude?: string | string[]; typecheck?: { only?: boolean; enabled?: boolean } };
  };
  createVitest(mode: 'test', options: object): Promise<Vitest>;
}

/** The runner inside a test process. */
export interface TestRunner {
  config: { testTimeout: number; hookTimeout: number };
  onBeforeCollect?(paths: string[]): unknown;
  onCollected?(files: Task[]): unknown;
  onBeforeRunTask?(test: Task): unknown;
  onAfterRunTask?(test: Task): unknown;
  onAfterRunFiles?(files: Task[]): unknown;
}

export type TestRunnerClass = new (config: object) => TestRunner;

type EvaluatedModules = Map<string, { evaluated?: boolean; promise?: unknown }>;

export interface WorkerState {
  /** Vitest runs these in turn, and resets its modules and mocks before each. */
  ctx: { files: (string | object)[] };
  filepath: string;
  config: VitestConfig;
  environment: { name: string };
  rpc: { getCountOfFailedTests(): Promise<number> };
  evaluatedModules?: { idToModuleMap: EvaluatedModules };
  /** Its name before vitest 4. */
  moduleCache?: EvaluatedModules;
}

/** Whether each test file loads its modules afresh, outside a vm context. */
export function isIsolated({ pool, isolate, poolOptions }: VitestConfig): boolean {
  return ['forks', 'threads'].includes(pool) && isolate !== false && poolOptions?.[pool]?.isolate !== false;
}

/** One project may both run a file and check its types. */
export function variantOf(project: string, typesOnly = false): string {
  return typesOnly ? `${project} (types)` : project;
}

export function testsIn(task: Task): Task[] {
  return task.tasks ? task.tasks.flatMap(testsIn) : [task];
}

export function fullName({ name, suite }: Task): string {
  return suite?.name && !suite.filepath ? `${fullName(suite)} > ${name}` : name;
}
