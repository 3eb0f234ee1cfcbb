import fs from 'node:fs';
import path from 'node:path';
import { decodeText } from '../../lib/basics/decode-text.js';
import { writeAtomic } from '../../lib/basics/write-atomic.js';
import { terminalText } from '../../lib/report/terminal-text.js';
import { VerifyError } from '../../lib/verify-error.js';
import { loadRules } from '../../steps/rules/project/check-project.js';
import { RULES_DIR } from '../../steps/rules/project/rule-files.js';
import { parseFlags } from '../parse-flags.js';
import { printAnswer } from '../print-answer.js';
import { withWorkingTree, type WorkingTree } from '../working-tree.js';
import { checkDraft, type Verdict } from './check-draft.js';
import { countMatches, describeCount } from './count-matches.js';
import { draftPrompt, type Rejection } from './draft-prompt.js';
import { askDrafter, findDrafter } from './drafter.js';
import { completeRequest, type RuleRequest } from './rule-request.js';

const FLAGS = {
  bad: { type: 'string', multiple: true },
  good: { type: 'string', multiple: true },
  why: { type: 'string' },
  from: { type: 'string' },
  json: { type: 'boolean' },
} as const;
const ATTEMPTS = 3;
const MAX_DRAFT_SHOWN = 4000;
const NO_DRAFTER = {
  message: 'No coding agent was found to draft the rule: none of claude, codex and gemini is on the PATH.',
  hint: 'Give the prompt to any model, save its answer, and run this command again with --from FILE.',
};

/** `rule new` */
export async function newRule(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, FLAGS);
  const { from, json } = values;
  const request = await completeRequest(positionals, values);
  const file = `${RULES_DIR}/${request.name}.yml`;

  return withWorkingTree(async (here) => {
    const rules = await loadRules(here.tree);
    const target = path.join(here.root, file);
    const taken = fs.existsSync(target) ? file : rules.find(({ id }) => id === request.name)?.file;
    if (taken)
      throw new VerifyError(
        `The rule ${request.name} exists already, in ${taken}.`,
        'Edit it, or choose another name.',
      );

    const verdict = from === undefined ? await draft(request, here) : checkDraft(readDraft(from), request, from);
    if (!verdict) {
      const prompt = draftPrompt(request);
      printAnswer(json, { ok: false, error: NO_DRAFTER, prompt }, [
        prompt,
        '-----',
        NO_DRAFTER.message,
        NO_DRAFTER.hint,
      ]);
      return 2;
    }
    if ('failures' in verdict) {
      const advice = 'Give clearer examples, or correct a draft and pass it with --from FILE.';
      printAnswer(json, { ok: false, ...verdict }, ['No rule was written.', ...verdict.failures, advice]);
      return 1;
    }
    writeAtomic(target, verdict.text);
    const count = await countMatches(verdict.rule, here);
    const lines = [`Wrote ${file}. Commit it to switch it on.`, '', verdict.text, ...describeCount(count)];
    printAnswer(json, { ok: true, file, ...count }, lines);
    return 0;
  });
}

function readDraft(file: string): string {
  if (fs.statSync(file, { throwIfNoEntry: false })?.isDirectory() === false) return decodeText(fs.readFileSync(file));
  throw new VerifyError(`${file} is not a file.`, 'Pass --from the path of a YAML draft.');
}

/** Undefined if there is nothing to draft with. */
async function draft(request: RuleRequest, here: WorkingTree): Promise<Verdict | undefined> {
  const drafter = findDrafter(here);
  if (!drafter) return undefined;
  const rejections: Rejection[] = [];
  for (let attempt = 1; ; attempt++) {
    process.stderr.write(terminalText(`Asking ${drafter.name} for a draft (attempt ${attempt} of ${ATTEMPTS})...\n`));
    const answer = await askDrafter(drafter, draftPrompt(request, rejections), here.config.timeoutSeconds);
    const verdict = checkDraft(answer, request, 'The draft');
    if (!('failures' in verdict) || attempt === ATTEMPTS) return verdict;
    process.stderr.write(terminalText(`Rejected. ${verdict.failures.join('\n')}\n`));
    rejections.push({ draft: answer.slice(0, MAX_DRAFT_SHOWN), failures: verdict.failures });
  }
}
