import { Step, StepResult, type StepContext } from '../../lib/step-api.js';
import { mutableFiles } from './plan/mutable-files.js';

export interface MutationOptions {
  /** Where to write the standard mutation report, as one offline page. */
  htmlFile?: string;
}

/** Breaks the changed code in small ways, and reports each break that no test notices. */
export class MutationStep extends Step {
  readonly name = 'mutation';
  override readonly dependsOn = ['tests'];
  override readonly shardable = true;
  override readonly cacheBy: Step['cacheBy'];

  constructor(private readonly options: MutationOptions = {}) {
    super();
    this.cacheBy = options.htmlFile === undefined ? 'code-and-tools' : 'nothing';
  }

  override async cacheKey(context: StepContext): Promise<string> {
    const waivers = await context.approvedWaivers();
    return JSON.stringify(waivers.filter(({ step }) => step === 'suppressions').map(({ id }) => id));
  }

  override async prepare(context: StepContext): Promise<void> {
    if (mutableFiles(context).length > 0) void (await import('./prepare-mutation.js')).prepareMutation(context);
  }

  async run(context: StepContext): Promise<StepResult> {
    const { htmlFile } = this.options;
    if (mutableFiles(context).length === 0 && htmlFile === undefined)
      return StepResult.skipped('no source to mutate changed');
    return (await import('./run-mutation.js')).runMutation(context, htmlFile);
  }
}
