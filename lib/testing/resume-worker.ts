import { hash } from '../basics/hash.js';
import type { Snapshot } from '../change/types.js';
import type { ToolWorker, WorkerOptions } from '../running/processes/types.js';
import { fileKind } from '../source/file-kind.js';
import type { StepContext } from '../step-context.js';
import { couldNotStart } from './runner-support.js';

/** Hashes of the names of a tree's files, which change when one comes or goes. */
export interface Layout {
  tests: string;
  others: string;
}

export interface RunnerProcess {
  runner: string;
  module: string;
  options: WorkerOptions;
  snapshot: Snapshot;
  /** What its `open` takes after the layout. */
  args: readonly unknown[];
  mustBeNew?: boolean;
}

/**
 * Has a worker `open`, or one from an earlier run `resume` with the layout and the changed paths. A worker whose
 * `resume` gives no answer is replaced.
 */
export async function resumeWorker<T>(
  context: StepContext,
  { runner, module, options, snapshot, args, mustBeNew }: RunnerProcess,
): Promise<{ worker: ToolWorker; info: T }> {
  const layout = await context.shared(`layout ${snapshot.id}`, () => layoutOf(snapshot));
  for (;;) {
    // Only the judged tree is likely to be needed again.
    const worker = context.startWorker(module, {
      ...options,
      keep: snapshot === context.tree ? options.keep : undefined,
    });
    const { changedSince } = worker;
    if (!changedSince)
      return { worker, info: await worker.call<T>('open', layout, ...args).catch(couldNotStart(runner)) };
    const info = mustBeNew ? undefined : await worker.call<T>('resume', layout, changedSince).catch(() => undefined);
    if (info) return { worker, info };
    worker.kill();
  }
}

async function layoutOf(snapshot: Snapshot): Promise<Layout> {
  const [tests, others]: [string[], string[]] = [[], []];
  for (const file of (await snapshot.files()).keys())
    (/\.(?:snap$|(?:test|spec)\.)/.test(file) && fileKind(file).startsWith('test') ? tests : others).push(file);
  return { tests: hash(tests), others: hash(others) };
}
