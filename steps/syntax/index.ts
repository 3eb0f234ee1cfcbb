import { Step, StepResult, type StepContext } from '../../lib/step-api.js';

/** Code and JSON that does not parse, conflict markers in any text, and imports of a file that was not added. */
export class SyntaxStep extends Step {
  readonly name = 'syntax';
  override readonly cacheBy = 'change';

  override async cacheKey(context: StepContext): Promise<string> {
    return JSON.stringify(await (await import('./check-syntax.js')).missingFiles(context));
  }

  async run(context: StepContext): Promise<StepResult> {
    const files = context.changes.matching();
    if (files.length === 0) return StepResult.skipped('no files were added or edited');
    return (await import('./check-syntax.js')).checkSyntax(files, context);
  }
}
