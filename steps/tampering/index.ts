import { fileKind, Step, StepResult, type StepContext } from '../../lib/step-api.js';

/** Ways of passing the gate by weakening it: its tests, its settings or its waivers. */
export class TamperingStep extends Step {
  readonly name = 'tampering';
  override readonly cacheBy = 'change';

  /** Where it runs the tests, what is installed counts too. */
  override cacheKey(context: StepContext): Promise<string> {
    return context.toolsFingerprint();
  }

  async run(context: StepContext): Promise<StepResult> {
    const { files, ignored } = context.changes;
    const paths = [...files, ...ignored].flatMap(({ path, basePath = path }) => [path, basePath]);
    if (paths.every((path) => fileKind(path) === 'docs')) return StepResult.skipped('no code or settings changed');
    return (await import('./check-tampering.js')).checkTampering(context);
  }
}
