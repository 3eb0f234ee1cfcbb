import { VerifyError } from '../../lib/verify-error.js';
import { BUILT_IN } from '../../steps/rules/built-in/catalogue.js';
import { RULE_ID } from '../../steps/rules/project/parse-rules.js';
import { ask, personIsPresent } from '../ask.js';

/** What the user wants a rule for. */
export interface RuleRequest {
  name: string;
  why: string;
  bad: string[];
  good: string[];
}

const USAGE = 'Run `npx verify rule new NAME --bad CODE --why TEXT [--good CODE]`, quoting each value.';

/** Fills in what the flags leave out, by asking at a terminal. */
export async function completeRequest(words: readonly string[], given: Partial<RuleRequest>): Promise<RuleRequest> {
  if (words.length > 1) throw new VerifyError(`Unexpected argument "${words[1]}".`, USAGE);
  let [name] = words;
  let { why, bad = [], good = [] } = given;
  if (personIsPresent() && (!name || !why || bad.length === 0)) {
    name ||= (await ask('Name of the rule: '))?.trim();
    if (bad.length === 0) bad = [await askForCode('Code that it should flag: ')];
    why ||= await ask('Why is that wrong? ');
    if (good.length === 0) good = [await askForCode('Code that it should allow (optional): ')];
  }
  const filled = (examples: string[]): string[] => examples.filter((code) => code.trim() !== '');
  const request = { name: name ?? '', why: why?.trim() ?? '', bad: filled(bad), good: filled(good) };
  const missing = Object.entries({ 'a name': request.name, '--bad': request.bad, '--why': request.why })
    .filter(([, value]) => value.length === 0)
    .map(([label]) => label);
  if (missing.length > 0) throw new VerifyError(`rule new needs ${missing.join(' and ')}.`, USAGE);
  if (!RULE_ID.test(request.name) || Object.hasOwn(BUILT_IN, request.name)) {
    const hint = 'Use letters, digits and dashes, as in no-raw-sql, and not the name of a built-in rule.';
    throw new VerifyError(`"${request.name}" cannot be the name of a rule.`, hint);
  }
  if (request.bad.some((code) => request.good.includes(code))) {
    throw new VerifyError('The same code is given as --bad and as --good.', 'Give examples that differ.');
  }
  return request;
}

/** Reads on while a bracket is open, so that several lines can be pasted. */
async function askForCode(question: string): Promise<string> {
  let code = (await ask(question)) ?? '';
  while (code.split(/[([{]/).length > code.split(/[)\]}]/).length) {
    const more = await ask('... ');
    if (!more) break;
    code += `\n${more}`;
  }
  return code;
}
