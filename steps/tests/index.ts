import { changedCode } from '../../lib/internal.js';
import { Step, StepResult, type StepContext } from '../../lib/step-api.js';

/** Runs the tests that the change could affect. Only failures that the base does not have block. */
export class TestsStep extends Step {
  readonly name = 'tests';
  override readonly cacheBy = 'code-and-tools';
  override readonly shardable = true;

  async run(context: StepContext): Promise<StepResult> {
    if (!context.wholeProject && changedCode(context).length === 0) {
      return StepResult.skipped(context.changes.files.length > 0 ? 'only documentation changed' : 'nothing changed');
    }
    return (await import('./run-tests.js')).runTests(context);
  }
}
