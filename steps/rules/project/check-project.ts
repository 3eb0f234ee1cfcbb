import { CONFIG_FILE } from '../../../lib/internal.js';
import { VerifyError, type Config, type FindingInput, type Snapshot, type StepContext } from '../../../lib/step-api.js';
import { newMatches } from '../new-matches.js';
import { addRules, parseRules, type ProjectRule } from './parse-rules.js';
import { isRuleFile } from './rule-files.js';
import { appliesTo, runRules } from './run-rules.js';

/** The new matches, and the ids of the judged tree's own rules. */
export async function checkProject(context: StepContext): Promise<{ findings: FindingInput[]; ids: string[] }> {
  // Always loaded: once committed, a broken rule would stop every later change.
  const own = await loadRules(context.tree);
  const rules = (await rulesInForce(context, own)).map((rule) => ({
    ...rule,
    severity: levelOf(rule, context.config),
  }));
  const findings = await newMatches(context, async (snapshot, file) => {
    const applying = rules.filter((rule) => appliesTo(rule, file));
    return applying.length > 0 ? runRules(applying, file, (await snapshot.read(file)) ?? '') : [];
  });
  return { findings, ids: own.map(({ id }) => id) };
}

/** The configuration overrules a rule's own level. To switch on one that is off, it must name that rule. */
export function levelOf(
  rule: Pick<ProjectRule, 'id' | 'severity'>,
  { severity = {} }: Config,
): ProjectRule['severity'] {
  return severity[`rules/${rule.id}`] ?? (rule.severity === 'off' ? 'off' : (severity.rules ?? rule.severity));
}

/** Every rule of a tree. One that does not load is a VerifyError. */
export async function loadRules(snapshot: Snapshot): Promise<ProjectRule[]> {
  const link = [...(await snapshot.links()).keys()].find(isRuleFile);
  if (link !== undefined) {
    throw new VerifyError(
      `${link} does not load: it is a symbolic link.`,
      'Copy the rule in with `npx verify rule add`.',
    );
  }
  const rules = new Map<string, ProjectRule>();
  for (const file of await ruleFiles(snapshot)) addRules(rules, parseRules(file, (await snapshot.read(file)) ?? ''));
  return [...rules.values()];
}

/** The base's rules. The change's own stand in for a file that does not load, or for a base with no policy at all. */
async function rulesInForce({ tree, base }: StepContext, own: ProjectRule[]): Promise<ProjectRule[]> {
  const inherited = await ruleFiles(base);
  const [before, after] = await Promise.all([base.files(), tree.files()]);
  if (inherited.length === 0 && !before.has(CONFIG_FILE)) return own;

  const rules = new Map<string, ProjectRule>();
  for (const file of inherited) {
    const ownVersion = own.filter((rule) => rule.file === file);
    try {
      const isUnchanged = before.get(file) === after.get(file);
      addRules(rules, isUnchanged ? ownVersion : parseRules(file, (await base.read(file)) ?? ''));
    } catch (error) {
      if (!(error instanceof VerifyError)) throw error;
      for (const rule of ownVersion) if (!rules.has(rule.id)) rules.set(rule.id, rule);
    }
  }
  return [...rules.values()];
}

async function ruleFiles(snapshot: Snapshot): Promise<string[]> {
  return [...(await snapshot.files()).keys()].filter(isRuleFile);
}
