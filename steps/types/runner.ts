import {
  hash,
  readTsconfig,
  readyCopy,
  remember,
  withoutScriptEnv,
  workerFile,
  type Check,
  type Checked,
  type TypeChecker,
} from '../../lib/internal.js';
import type { Snapshot, StepContext, ToolWorker } from '../../lib/step-api.js';

/** One tsconfig, and the check that covers it. */
export interface Project {
  check: Check;
  checker: TypeChecker;
  config: string;
  flags: readonly string[];
  /** For a tsconfig that nothing runs: the files that are checked under it. */
  spareFor?: readonly string[];
}

/** Runs type checkers in ready copies, and holds their processes until the step ends. */
export class Runner {
  private readonly workers = new Map<string, ToolWorker>();

  constructor(readonly context: StepContext) {}

  async check(snapshot: Snapshot, project: Project, only?: readonly string[]): Promise<Checked> {
    const { check, checker, config, flags } = project;
    return checker.check({
      ...{ context: this.context, snapshot, check, config, flags, only },
      copy: await this.copyFor(snapshot, project),
      ownCopy: () => this.copyFor(snapshot, project, snapshot === this.context.tree ? 'types' : 'types-base'),
      worker: (name, key) => this.worker(name, key, check),
    });
  }

  /** Only what the tsconfig's own files need is built: output in another package could even land among them. */
  async copyFor(snapshot: Snapshot, { check, config }: Project, name?: string): Promise<string> {
    const [files, plain] = await Promise.all([snapshot.files(), snapshot.checkout()]);
    const { lists } = readTsconfig(plain, config);
    // A generated tsconfig, which may not be there yet, could list anything.
    const needy = { ...check, roots: files.has(config) ? [...files.keys()].filter(lists) : undefined };
    return readyCopy(this.context, snapshot, needy, name);
  }

  release(): void {
    for (const worker of this.workers.values()) worker.release();
  }

  private async worker(name: string, key: string, { env: all, nodeArgs }: Check): Promise<ToolWorker> {
    const { context } = this;
    // No compiler reads npm's variables, and with them each package would need a process of its own.
    const options = { cwd: await context.tree.checkout(), env: withoutScriptEnv(all), nodeArgs };
    const id = `${name} ${hash(key, options)}`;
    const keep = context.wholeProject ? undefined : id;
    return remember(this.workers, id, () => context.startWorker(workerFile(name), { ...options, keep }));
  }
}
