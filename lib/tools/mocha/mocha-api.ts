// The parts of mocha 8 to 12 that are used here.

export interface Runnable {
  type: 'test' | 'hook' | undefined;
  title: string;
  file: string | undefined;
  parent: MochaSuite | undefined;
  duration: number | undefined;
  titlePath(): string[];
  timeout(ms?: number): number;
  /** Each retry runs a clone. */
  retriedTest?(): Runnable | undefined;
}

export interface MochaSuite {
  root: boolean;
  file: string | undefined;
  tests: Runnable[];
  suites: MochaSuite[];
}

export interface MochaRun {
  on(event: string, listener: (runnable: Runnable, error: unknown) => void): void;
  abort(): void;
}

export interface Mocha {
  files: string[];
  suite: MochaSuite;
  options: { failZero?: boolean };
  bail(enabled: boolean): void;
  reporter(reporter: (run: MochaRun) => void): void;
  loadFilesAsync(): Promise<void>;
  run(done: (failures: number) => void): unknown;
}

export interface MochaModule {
  prototype: Mocha;
  Suite: { prototype: { addTest(this: MochaSuite, test: Runnable): unknown } };
}
