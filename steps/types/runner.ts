import {
  hash,
  readTsconfig,
  readyCopy,
  remember,
  TYPE_CHECKERS,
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

  /** A tsconfig in another package than its check needs that package's generated types too. */
  async copyFor(snapshot: Snapshot, { check, config }: Project, name?: string): Promise<string> {
    const [packages, plain] = await Promise.all([snapshot.packages(), snapshot.checkout(name)]);
    const before = check.before.filter((earlier) => !onlyChecks(plain, earlier));
    const owner = packages.ownerOf(config);
    if (owner && owner !== packages.ownerOf(check.dir)) {
      await readyCopy(this.context, snapshot, { ...check, dir: owner.dir, before: [] }, name);
    }
    return readyCopy(this.context, snapshot, { ...check, before }, name);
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

/** In `tsc -p a && tsc -p b`, the first prepares nothing for the second if its tsconfig says not to emit. */
function onlyChecks(copy: string, check: Check): boolean {
  const request = checkerOf(check)?.read(check, () => true);
  return typeof request === 'object' && request.configs.every((config) => readTsconfig(copy, config).options.noEmit);
}

export function checkerOf({ adapter }: Check): TypeChecker | undefined {
  return TYPE_CHECKERS.find(({ name }) => name === adapter);
}

/** Whether a script of the project makes this call, be it only its build. */
export function isScripted({ env }: Check): boolean {
  return env.npm_lifecycle_event !== undefined;
}
