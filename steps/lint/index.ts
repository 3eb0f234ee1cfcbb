import { changedCode } from '../../lib/internal.js';
import { Step, StepResult, type StepContext } from '../../lib/step-api.js';

export class OxlintStep extends Step {
  readonly name = 'oxlint';

  async run(): Promise<StepResult> {
    return StepResult.skipped('oxlint is run by the scripts step');
  }
}

export class BiomeStep extends Step {
  readonly name = 'biome';

  async run(): Promise<StepResult> {
    return StepResult.skipped('Biome is run by the scripts step');
  }
}

/** The project's own ESLint, with its own configuration. Only errors that the base lacks block. */
export class EslintStep extends Step {
  readonly name = 'eslint';
  override readonly cacheBy = 'code-and-tools';

  async run(context: StepContext): Promise<StepResult> {
    if (!context.wholeProject && changedCode(context).length === 0) return StepResult.skipped('no code changed');
    return (await import('./check-lint.js')).checkLint(context);
  }
}
