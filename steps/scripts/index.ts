import { Step, StepResult } from '../../lib/step-api.js';

export class ScriptsStep extends Step {
  readonly name = 'scripts';

  async run(): Promise<StepResult> {
    return StepResult.skipped('no script is left to run');
  }
}
