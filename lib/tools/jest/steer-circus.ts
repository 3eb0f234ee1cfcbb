import type { Probe } from '../../testing/probe.js';
import type { Trial } from '../../testing/types.js';

interface CircusNode {
  name: string;
  parent?: CircusNode;
  children?: CircusNode[];
  mode?: string;
  concurrent?: boolean;
  timeout?: number;
  errors: unknown[];
  invocations?: number;
}

interface CircusEvent {
  name: string;
  test?: CircusNode;
}

interface CircusState {
  rootDescribeBlock: CircusNode;
  testTimeout: number;
}

export interface Environment {
  global: Record<symbol, unknown>;
  handleTestEvent?(event: CircusEvent, state: CircusState): unknown;
}

/** Follows jest-circus through one file: tells the probe which test runs, and skips those that a trial leaves out. */
export class CircusSteering {
  /** Whether an exception or a rejection arrived that no test was waiting for. */
  sawUncaught = false;
  /** The index of each test in the order of results, which differs when tests are shuffled. */
  order: number[] = [];
  private indexes = new Map<CircusNode, number>();
  private overlapping = false;
  private bailed = false;

  constructor(
    private readonly trial: Trial,
    private readonly probe: Probe | undefined,
  ) {}

  attach(environment: Environment): void {
    const own = environment.handleTestEvent?.bind(environment);
    environment.handleTestEvent = (event, state) => {
      this.handle(event, state, environment);
      return own?.(event, state);
    };
  }

  private handle({ name, test }: CircusEvent, state: CircusState, environment: Environment): void {
    if (name === 'error') this.sawUncaught = true;
    else if (name === 'run_start') this.select(testsIn(state.rootDescribeBlock), state);
    else if (name === 'run_finish')
      this.order = testsIn(state.rootDescribeBlock).map((each) => this.indexes.get(each) ?? -1);
    else if (name === 'test_start' && test) {
      if (this.bailed) test.mode = 'skip';
      else if (this.probe && !this.overlapping) this.probe.test = this.indexes.get(test);
    } else if (test && ['test_done', 'test_skip', 'test_todo'].includes(name)) {
      if (this.probe) this.probe.test = undefined;
      const mayRetry = Number(environment.global[Symbol.for('RETRY_TIMES')]) > 0;
      if (test.errors.length > 0 && !mayRetry)
        this.bailed ||= this.trial.bailExcept?.includes(fullName(test)) === false;
    }
  }

  private select(tests: readonly CircusNode[], state: CircusState): void {
    const { minTimeoutMs = 0 } = this.trial;
    // Hooks, and tests without a time-out of their own, get this one.
    state.testTimeout = Math.max(state.testTimeout, minTimeoutMs);
    const only = this.trial.only && new Set(this.trial.only);
    this.indexes = new Map(tests.map((test, index) => [test, index]));
    // Code that concurrent tests reach cannot be put down to one of them.
    this.overlapping = tests.some(({ concurrent }) => concurrent);
    for (const [index, test] of tests.entries()) {
      if (only && !only.has(index)) test.mode = 'skip';
      test.timeout &&= Math.max(test.timeout, minTimeoutMs);
    }
  }
}

function testsIn(node: CircusNode): CircusNode[] {
  return node.children ? node.children.flatMap(testsIn) : [node];
}

function fullName({ name, parent }: CircusNode): string {
  return parent?.parent ? `${fullName(parent)} > ${name}` : name;
}
