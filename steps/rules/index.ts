import { CONFIG_FILE } from '../../lib/internal.js';
import { isScript, Step, StepResult, type CacheBy, type StepContext } from '../../lib/step-api.js';
import { isRuleFile } from './project/rule-files.js';

/** Built-in rules about tests, and the project's own from .verify/rules. Only new matches are reported. */
export class RulesStep extends Step {
  readonly name = 'rules';
  override readonly cacheBy: CacheBy = 'change';

  async run(context: StepContext): Promise<StepResult> {
    const { changes } = context;
    const touchesRules = [...changes.files, ...changes.ignored].some(
      ({ path }) => isRuleFile(path) || path === CONFIG_FILE,
    );
    if (!touchesRules && !changes.matching().some(isScript)) {
      return StepResult.skipped('no JavaScript, TypeScript or rule files changed');
    }
    return (await import('./check-rules.js')).checkRules(context);
  }
}
