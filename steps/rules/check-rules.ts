import { CONFIG_FILE } from '../../lib/internal.js';
import { isScript, parseConfig, StepResult, type FindingInput, type StepContext } from '../../lib/step-api.js';
import { BUILT_IN } from './built-in/catalogue.js';
import { findCompatShims } from './built-in/compat-shim.js';
import { matchTestRules } from './built-in/test-rules.js';
import { newMatches } from './new-matches.js';
import { isRuleFile } from './project/rule-files.js';

export async function checkRules(context: StepContext): Promise<StepResult> {
  const { changes, tree, base } = context;
  const builtIn = [...(await newMatches(context, matchTestRules)), ...(await findCompatShims(context))];
  const paths = (await Promise.all([tree.files(), tree.links(), base.files()])).flatMap((files) => [...files.keys()]);
  // Most of this step's start-up is ast-grep and YAML, which a project with no rules of its own can do without.
  const own = paths.some(isRuleFile)
    ? await (await import('./project/check-project.js')).checkProject(context)
    : { findings: [], ids: [] };
  const unknown = await unknownRules(context, [...Object.keys(BUILT_IN), ...own.ids]);
  const filesChecked = changes.matching().filter(isScript).length;
  return StepResult.of({ filesChecked, findings: [...builtIn, ...own.findings, ...unknown] });
}

/** A warning for each `severity` entry that names no rule, and so does nothing. */
async function unknownRules({ changes, tree, config }: StepContext, ids: readonly string[]): Promise<FindingInput[]> {
  const edited = changes.get(CONFIG_FILE) && ((await tree.read(CONFIG_FILE)) ?? '{}');
  const { severity = {} } = edited ? await parseConfig(edited) : config;
  const known = new Set([...ids, 'unknown-rule'].map((id) => `rules/${id}`));
  return Object.keys(severity)
    .filter((key) => key.startsWith('rules/') && !known.has(key))
    .map((key) => ({
      rule: 'unknown-rule',
      severity: 'warning',
      file: CONFIG_FILE,
      message: `The severity of "${key}" has no effect, since there is no such rule.`,
      hint: 'Correct or remove it. `npx verify rule list` shows the names.',
    }));
}
