import childProcess, { type ChildProcess } from 'node:child_process';
import { syncBuiltinESMExports } from 'node:module';

const TEST_PROCESS = /[\\/]vitest[\\/]dist[\\/]workers[\\/]forks\.js$/;
const MAX_SPARES = 4;

type ForkCall = Parameters<typeof childProcess.fork>;

/**
 * Vitest 4 starts a process for each test file, and most of a small file's time goes on loading vitest there. These
 * are started between runs, so they have run no test and have nothing to wait for.
 */
export class SpareForks {
  private readonly fork = childProcess.fork;
  private spares: ChildProcess[] = [];
  private last: { call: ForkCall; key: string } | undefined;
  private used = 0;

  constructor() {
    childProcess.fork = ((...call: ForkCall) =>
      TEST_PROCESS.test(String(call[0])) ? this.take(call) : this.fork(...call)) as typeof childProcess.fork;
    syncBuiltinESMExports();
  }

  /** Has as many ready as the last run needed. */
  refill(): void {
    while (this.last && this.spares.length < Math.min(this.used, MAX_SPARES))
      this.spares.push(this.fork(...this.last.call).on('error', () => {}));
    this.used = 0;
  }

  private take(call: ForkCall): ChildProcess {
    const key = JSON.stringify(call);
    if (key !== this.last?.key) for (const spare of this.spares.splice(0)) spare.kill('SIGKILL');
    this.last = { call, key };
    this.used++;
    this.spares = this.spares.filter(({ connected }) => connected);
    return this.spares.shift() ?? this.fork(...call);
  }
}
