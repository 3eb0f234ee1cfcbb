import { isMap, parseAllDocuments, type YAMLMap } from 'yaml';
import { VerifyError } from '../../lib/verify-error.js';
import { parseRules, type ProjectRule } from '../../steps/rules/project/parse-rules.js';
import { exampleFailures } from '../../steps/rules/project/run-rules.js';
import type { RuleRequest } from './rule-request.js';

export type Verdict = { rule: ProjectRule; text: string } | { failures: string[] };

const FENCED = /^```[\w-]*[ \t]*\n([^]*?)^```/gm;
const FIRST_KEY = /^(?:id|language|message|rule|severity|utils|files|version):/m;

/** Accepts a draft only if the file that we would write passes the user's examples and its own. */
export function checkDraft(answer: string, request: RuleRequest, source: string): Verdict {
  try {
    const text = finish(yamlIn(answer.replaceAll('\r\n', '\n')), request, source);
    const [rule] = parseRules(source, text) as [ProjectRule];
    const failures = rule.severity === 'off' ? ['Its severity is off.'] : exampleFailures(rule);
    return failures.length > 0 ? { failures } : { rule, text };
  } catch (error) {
    if (error instanceof VerifyError) return { failures: [error.message] };
    throw error;
  }
}

/** Models wrap their answer in a code fence or a greeting, however they are asked. */
function yamlIn(answer: string): string {
  const fenced = Array.from(answer.matchAll(FENCED), ([, body = '']) => body).findLast((body) => /^rule:/m.test(body));
  if (fenced !== undefined) return fenced;
  const start = Math.max(answer.search(FIRST_KEY), 0);
  const hasGreeting = /^[A-Z]/m.test(answer.slice(0, start));
  return hasGreeting ? answer.slice(start) : answer;
}

/** The draft under the user's name for it, with the user's reason and examples. */
function finish(draft: string, { name, why, bad, good }: RuleRequest, source: string): string {
  const [document, ...others] = parseAllDocuments(draft).filter(({ contents }) => isMap(contents));
  if (!document || others.length > 0 || document.errors.length > 0) {
    parseRules(source, draft);
    throw new VerifyError(`${source} must be a single YAML document with one rule.`, 'Join them with `any`.');
  }
  const { items } = document.contents as YAMLMap;
  if (document.has('id')) document.set('id', name);
  else items.unshift(document.createPair('id', name));
  const [{ examples }] = parseRules(source, document.toString()) as [ProjectRule];
  if (!document.get('message')) document.set('message', why);
  else if (!document.has('hint') && !document.has('note') && document.get('message') !== why) document.set('hint', why);
  document.set('examples', {
    bad: [...new Set([...bad, ...examples.bad])],
    good: [...new Set([...good, ...examples.good])],
  });
  document.set('version', 1);
  return document.toString({ lineWidth: 0 });
}
