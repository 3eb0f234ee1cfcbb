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
  private readonly pristine: [object, PropertyDescriptorMap][];
  private readonly cwd = process.cwd();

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
    this.pristine = sharedObjects().map((owner) => [owner, Object.getOwnPropertyDescriptors(owner)]);
    this.restingHandles = handles();
  }

  /** How many timers, sockets and the like are still open. */
  get pendingWork(): number {
    return Math.max(handles() - this.restingHandles, 0);
  }

  /** Whether a test could tell this process from a new one. */
  get isTouched(): boolean {
    return process.cwd() !== this.cwd || this.pristine.some(hasChanged);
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

/** Node's modules, their classes, and what else sandboxes share. */
function sharedObjects(): object[] {
  const modules = SHARED_MODULES.split(/\s+/).map((name) => createRequire(import.meta.url)(name) as object);
  const exported = modules.flatMap((module) => Object.values(Object.getOwnPropertyDescriptors(module)));
  const classes = [...exported.map(({ value }) => value as unknown), URL, URLSearchParams, TextEncoder].filter(
    (value) => typeof value === 'function' && /^[A-Z]/.test(value.name) && value.prototype,
  ) as { prototype: object }[];
  return [...modules, ...classes, ...classes.map(({ prototype }) => prototype), performance];
}

/** Getters do not count, as Node turns some into plain values on first use. */
function hasChanged([owner, before]: [object, PropertyDescriptorMap]): boolean {
  const now: PropertyDescriptorMap = Object.getOwnPropertyDescriptors(owner);
  return Object.keys({ ...before, ...now }).some(
    (name) => !before[name]?.get && !Object.is(before[name]?.value, now[name]?.value),
  );
}
