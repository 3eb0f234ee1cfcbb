import { addSharedRules } from '../rule/add-rules.js';
import { listRules, testRules } from '../rule/inspect-rules.js';
import { newRule } from '../rule/new-rule.js';
import { runSubcommand } from '../run-subcommand.js';

export function run(args: string[]): Promise<number> {
  return runSubcommand('rule', { new: newRule, test: testRules, list: listRules, add: addSharedRules }, args);
}
