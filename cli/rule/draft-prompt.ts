import type { RuleRequest } from './rule-request.js';

export interface Rejection {
  draft: string;
  failures: readonly string[];
}

/** Each attempt is a new conversation, so the prompt carries the earlier ones. */
export function draftPrompt({ name, why, bad, good }: RuleRequest, rejections: readonly Rejection[] = []): string {
  const shown = (label: string, examples: string[]): string[] => examples.map((code) => `${label}\n${indented(code)}`);
  return [
    'Write one ast-grep rule, in YAML, for a JavaScript and TypeScript project.',
    `The mistake that it must catch:\n${indented(why)}`,
    ...shown('It must flag this code:', bad),
    ...shown('It must not flag this code:', good),
    'Catch the kind of mistake, not only this spelling of it, and leave correct code alone. Use this form:',
    indented(form(name)),
    '`rule` may use pattern, kind, regex, inside, has, precedes, follows, all, any and not. Node kinds are those of ' +
      "tree-sitter's TypeScript grammar; use `language: tsx` for JSX. Add `stopBy: end` to search beyond the nearest " +
      'node. `constraints` and `utils` may stand beside `rule`. Every example is run, so each must be valid code.',
    ...rejections.map(
      ({ draft, failures }) =>
        `This draft was rejected:\n${indented(draft)}\nBecause:\n${indented(failures.join('\n'))}`,
    ),
    'Print only the YAML. Do not use tools or write files.\n',
  ].join('\n\n');
}

function form(name: string): string {
  return `id: ${name}
language: typescript
message: <what is wrong, in one sentence>
hint: <what to write instead>
rule:
  pattern: <code, with $NAME for any one node and $$$ for any number>
examples:
  bad:
    - <other code that it flags>
  good:
    - <similar code that it allows>`;
}

function indented(text: string): string {
  return text.trimEnd().replace(/^/gm, '    ');
}
