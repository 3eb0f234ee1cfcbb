import { createRequire } from 'node:module';
import { setTimeout } from 'node:timers/promises';
import { stripVTControlCharacters } from 'node:util';
import { toFailure } from '../../testing/suite-result.js';
import type { Failure } from '../../testing/types.js';

/** Jest hands tests the real ones, so what a test does to them outlives its sandbox. */
const SHARED_MODULES = `assert buffer child_process crypto dns events fs fs/promises http https net os path perf_hooks
  querystring stream timers timers/promises tty url util v8 vm worker_threads zlib`;
const MAX_WAIT_MS = 2000;

/** What tests leave in this process once their file has ended. */
export class Leftovers {
  /** Exceptions and rejections that no test was waiting for. */
  strayErrors: unknown[] = [];
  /** Jest's complaints about code that ran after its file had ended. They only set its exit code. */
  private late: string[] = [];
  private readonly restingHandles: number;
  private readonly pristine: unknown[];

  constructor() {
    for (const event of ['uncaughtException', 'unhandledRejection'])
      process.on(event, (error) => this.strayErrors.push(error));
    process.exit = (code) => {
      const error = new Error(`process.exit(${code ?? ''}) was called before the tests had finished.`);
      this.strayErrors.push(error);
      throw error;
    };
    const write = process.stderr.write.bind(process.stderr);
    process.stderr.write = (text: string, ...rest: never[]) => {
      queueMicrotask(() => {
        if (process.exitCode) this.late.push(stripVTControlCharacters(String(text)));
        process.exitCode = undefined;
      });
      return write(text, ...rest);
    };
    // Reading it creates its handle, which must not pass for work that a test left behind.
    void process.stdout;
    this.pristine = sharedState();
    this.restingHandles = handles();
  }

  /** How many timers, sockets and the like are still open. */
  get pendingWork(): number {
    return Math.max(handles() - this.restingHandles, 0);
  }

  /** Whether a test could tell this process from a new one. */
  get isTouched(): boolean {
    const state = sharedState();
    return state.length !== this.pristine.length || state.some((value, at) => !Object.is(value, this.pristine[at]));
  }

  /** Lets pending work end, as jest does before it exits, and gives what went wrong late. */
  async settle(): Promise<Failure[]> {
    for (let waited = 0; this.pendingWork > 0 && waited < MAX_WAIT_MS; waited += 10) await setTimeout(10);
    const complaints = this.late.map((stack) => {
      const message = stack.replace(/^[\s●]*/, '').split(/\n\s*\n|\n\s+at /)[0];
      return toFailure({ message, stack });
    });
    return [...complaints, ...this.strayErrors.map(toFailure)];
  }

  get hasLateFailures(): boolean {
    return this.late.length + this.strayErrors.length > 0;
  }

  forgetFailures(): void {
    this.late = [];
    this.strayErrors = [];
  }
}

/** Requests to the file system end by themselves, and the runner makes some. */
function handles(): number {
  return process.getActiveResourcesInfo().filter((kind) => !/Req|^Immediate$/.test(kind)).length;
}

/** The properties of Node's modules, of their classes and of what else sandboxes share. */
function sharedState(): unknown[] {
  const modules = SHARED_MODULES.split(/\s+/).map(createRequire(import.meta.url)) as object[];
  const valuesOf = (owner: object): unknown[] =>
    Object.entries(Object.getOwnPropertyDescriptors(owner)).flatMap(([name, { value, get }]) =>
      get || lazy.has(name) ? (lazy.add(name), []) : [value as unknown],
    );
  const classes = [...modules.flatMap(valuesOf), Buffer, URL, URLSearchParams, TextEncoder].filter(
    (value) => typeof value === 'function' && /^[A-Z]/.test(value.name) && value.prototype,
  ) as { prototype: object }[];
  const owners = [...modules, ...classes, ...classes.map(({ prototype }) => prototype), performance];
  return [process.cwd(), ...owners.flatMap(valuesOf)];
}

/** Node turns some getters into plain values on first use. */
const lazy = new Set<string>();
