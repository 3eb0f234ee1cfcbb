import { Step, type StepResult, type StepContext } from '../../lib/step-api.js';

/** Code and JSON that does not parse, conflict markers in any text, and imports that the change breaks. */
export class SyntaxStep extends Step {
  readonly name = 'syntax';
  override readonly cacheBy = 'change';

  override async cacheKey(context: StepContext): Promise<string> {
    return JSON.stringify(await (await import('./broken-imports.js')).notAdded(context));
  }

  async run(context: StepContext): Promise<StepResult> {
    return (await import('./check-syntax.js')).checkSyntax(context.changes.matching(), context);
  }
}
