import { Step, StepResult, type StepContext } from '../../lib/step-api.js';

/** The project's own checks that no other step runs, as they are written. Only problems that the base lacks block. */
export class ScriptsStep extends Step {
  readonly name = 'scripts';
  override readonly cacheBy = 'code-and-tools';

  /** A script may check documentation too. */
  override cacheKey({ tree }: StepContext): string {
    return tree.id;
  }

  async run(context: StepContext): Promise<StepResult> {
    const { changes, wholeProject } = context;
    if (!wholeProject && changes.files.length + changes.ignored.length === 0)
      return StepResult.skipped('nothing changed');
    return (await import('./check-scripts.js')).checkScripts(context);
  }
}
