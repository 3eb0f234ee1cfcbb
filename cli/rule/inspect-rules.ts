import { VerifyError } from '../../lib/verify-error.js';
import { BUILT_IN } from '../../steps/rules/built-in/catalogue.js';
import { levelOf, loadRules } from '../../steps/rules/project/check-project.js';
import type { ProjectRule } from '../../steps/rules/project/parse-rules.js';
import { RULES_DIR } from '../../steps/rules/project/rule-files.js';
import { exampleFailures } from '../../steps/rules/project/run-rules.js';
import { didYouMean, parseFlags } from '../parse-flags.js';
import { printAnswer } from '../print-answer.js';
import { withWorkingTree } from '../working-tree.js';

const FLAGS = { json: { type: 'boolean' } } as const;

/** `rule list` */
export async function listRules(args: string[]): Promise<number> {
  const { values } = parseFlags(args, FLAGS);
  const [own, config] = await withWorkingTree(async ({ tree, config }) => [await loadRules(tree), config] as const);
  const rules = [
    ...Object.entries(BUILT_IN).map(([id, { severity, about }]) => ({ id, severity, source: 'built in', about })),
    ...own.map(({ id, severity, file, message }) => ({ id, severity, source: file, about: message })),
  ].map((rule) => ({ ...rule, severity: levelOf(rule, config) }));
  const width = Math.max(...rules.map(({ id }) => id.length));
  const lines = rules.map(
    ({ id, severity, source, about }) =>
      `${id.padEnd(width)}  ${severity.padEnd(7)}  ${about.split('\n')[0]} (${source})`,
  );
  printAnswer(values.json, { ok: true, rules }, lines);
  return 0;
}

/** `rule test [NAME...]` */
export async function testRules(args: string[]): Promise<number> {
  const { values, positionals: names } = parseFlags(args, FLAGS);
  const rules = await withWorkingTree(({ tree }) => loadRules(tree));
  const ids = rules.map(({ id }) => id);
  const unknown = names.find((name) => !ids.includes(name));
  if (unknown !== undefined) {
    const message = `${RULES_DIR} has no rule named "${unknown}".${didYouMean(unknown, ids)}`;
    throw new VerifyError(message, 'See the rules with `npx verify rule list`.');
  }
  const { lines, ...outcome } = runExamples(rules.filter(({ id }) => names.length === 0 || names.includes(id)));
  printAnswer(values.json, outcome, lines.length > 0 ? lines : [`There are no rules in ${RULES_DIR}.`]);
  return outcome.ok ? 0 : 1;
}

interface RuleResult {
  id: string;
  file: string;
  examples: number;
  failures: string[];
}

export function runExamples(rules: readonly ProjectRule[]): { ok: boolean; rules: RuleResult[]; lines: string[] } {
  const results = rules.map((rule) => {
    const { id, file, examples } = rule;
    return { id, file, examples: examples.bad.length + examples.good.length, failures: exampleFailures(rule) };
  });
  const lines = results.flatMap(({ id, file, examples, failures }) => {
    if (failures.length > 0) return [`FAIL      ${id} (${file})`, ...failures.map((failure) => `  ${failure}`)];
    return examples === 0
      ? `untested  ${id}: it has no examples`
      : `ok        ${id}: ${examples} of ${examples} examples`;
  });
  return { ok: results.every(({ failures }) => failures.length === 0), rules: results, lines };
}
