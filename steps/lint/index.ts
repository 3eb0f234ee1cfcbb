import { changedCode } from '../../lib/internal.js';
import { Step, type StepContext, type StepResult } from '../../lib/step-api.js';

/** The project's own linter, as its scripts call it. Only problems that the base lacks block. */
abstract class LintStep extends Step {
  override readonly cacheBy = 'code-and-tools';

  override async cacheKey(context: StepContext): Promise<string> {
    const { files, ignored } = context.changes;
    if (changedCode(context).length === files.length + ignored.length) return '';
    return (await import('./check-lint.js')).documentsKey(context, this.name);
  }

  async run(context: StepContext): Promise<StepResult> {
    return (await import('./check-lint.js')).checkLint(context, this.name);
  }
}

export class OxlintStep extends LintStep {
  readonly name = 'oxlint';
}

export class BiomeStep extends LintStep {
  readonly name = 'biome';
}

export class EslintStep extends LintStep {
  readonly name = 'eslint';
}
