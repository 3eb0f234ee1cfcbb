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
  tasks?: Task[];
  result?: { state: string; duration?: number; errors?: VitestError[] };
}

export interface VitestConfig {
  name?: string;
  setupFiles: string[];
  globalSetup?: string | string[];
  fileParallelism?: boolean;
  maxWorkers?: number;
  poolOptions?: { threads?: { singleThread?: boolean }; forks?: { singleFork?: boolean } };
  dangerouslyIgnoreUnhandledErrors?: boolean;
  related?: string[];
  runner?: string;
  typecheck?: { checker?: string; tsconfig?: string };
  snapshotOptions: { updateSnapshot: string };
}

export interface Project {
  config: VitestConfig;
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
  close(): Promise<void>;
}

export interface VitestNode {
  parseCLI?(argv: string[]): { filter: string[]; options: object };
  createVitest(mode: 'test', options: object): Promise<Vitest>;
}

export function testsIn(task: Task): Task[] {
  return task.tasks ? task.tasks.flatMap(testsIn) : [task];
}

export function fullName({ name, suite }: Task): string {
  return suite?.name && !suite.filepath ? `${fullName(suite)} > ${name}` : name;
}
