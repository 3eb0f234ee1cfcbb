import { pathsOf } from '../../lib/internal.js';
import { fileKind, globMatcher, Step, StepResult, type StepContext } from '../../lib/step-api.js';
import type { Command } from './command-lines.js';
import { programStamp } from './program.js';

/** Any program as a step: it passes if it exits with 0. */
export class CommandStep extends Step {
  readonly name: string;
  override readonly cacheBy = 'code-and-tools';

  constructor(private readonly command: Command) {
    super();
    this.name = command.name;
  }

  /** A command may check documentation, and its program is seldom among the installed packages. */
  override async cacheKey(context: StepContext): Promise<string> {
    const touched = this.touched(context);
    if (touched.length === 0) return JSON.stringify(this.command);
    // Code is in the key already, and listing the tree would slow every cached run.
    const others = touched.filter((path) => fileKind(path) === 'docs' || path.startsWith('.verify/'));
    const files = others.length > 0 ? await context.tree.files() : undefined;
    const versions = others.map((path) => [path, files?.get(path)]);
    return JSON.stringify([this.command, versions, await programStamp(context, this.command.run[0] ?? '')]);
  }

  async run(context: StepContext): Promise<StepResult> {
    if (!context.wholeProject && this.touched(context).length === 0) {
      return StepResult.skipped('no matching file changed');
    }
    return (await import('./run-command.js')).runCommand(context, this.command);
  }

  private touched({ changes }: StepContext): string[] {
    const { files } = this.command;
    return files === undefined ? pathsOf(changes.files) : pathsOf(changes.files).filter(globMatcher(files));
  }
}
