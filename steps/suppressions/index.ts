import { isComponent } from '../../lib/internal.js';
import { isScript, Step, StepResult, type StepContext } from '../../lib/step-api.js';

/** Comments that switch a checker off, and `any`, where the change adds them. */
export class SuppressionsStep extends Step {
  readonly name = 'suppressions';
  override readonly cacheBy = 'change';

  async run({ changes }: StepContext): Promise<StepResult> {
    const files = changes.files.filter(({ path, type }) => type === 'file' && (isScript(path) || isComponent(path)));
    if (files.length === 0) return StepResult.skipped('no JavaScript or TypeScript changed');
    return (await import('./check-suppressions.js')).checkSuppressions(files, changes);
  }
}
