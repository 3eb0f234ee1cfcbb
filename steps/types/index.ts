import { changedCode } from '../../lib/internal.js';
import { Step, StepResult, type StepContext } from '../../lib/step-api.js';

/** The project's own type checkers. Only errors that the base lacks block. */
export class TypesStep extends Step {
  readonly name = 'types';
  override readonly cacheBy = 'code-and-tools';

  async run(context: StepContext): Promise<StepResult> {
    if (!context.wholeProject && changedCode(context).length === 0) return StepResult.skipped('no code changed');
    return (await import('./check-types.js')).checkTypes(context);
  }
}
