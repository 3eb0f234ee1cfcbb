import { parse, type SgNode } from '@ast-grep/napi';
import { remember } from '../../../lib/internal.js';
import { fileKind, isScript } from '../../../lib/step-api.js';
import type { Match } from '../match.js';
import type { Grammar, ProjectRule } from './parse-rules.js';

/** Nested matches each hold their inner ones' text, so keeping it all would take quadratic memory. */
const MAX_CODE = 2000;

export function appliesTo({ files, ignores, severity }: ProjectRule, path: string): boolean {
  if (severity === 'off' || !isScript(path) || ignores(path)) return false;
  return files ? files(path) : fileKind(path) !== 'generated';
}

/** The matches of some rules in a file's text. The path only chooses the grammar. */
export function runRules(rules: readonly ProjectRule[], path: string, text: string): Match[] {
  const roots = new Map<Grammar, SgNode>();
  return rules.flatMap((rule) => {
    const grammar = grammarOf(rule, path);
    const root = remember(roots, grammar, () => parse(grammar, text).root());
    return root.findAll(rule.matcher).map((node): Match => {
      const { start, end } = node.range();
      const code = text.slice(start.index, Math.min(end.index, start.index + MAX_CODE));
      return {
        rule: rule.id,
        severity: rule.severity === 'error' ? 'error' : 'warning',
        message: withCaptures(rule.message, node),
        hint: rule.hint ?? `Rewrite it so that it follows ${rule.file}.`,
        line: start.line + 1,
        column: start.column + 1,
        code,
        // Editing the body of an old match, such as a function, does not make it new.
        label: end.line > start.line ? code.split('\n', 1)[0] : undefined,
      };
    });
  });
}

/** The grammars name some nodes differently, so JavaScript is read with the one that the rule was written for. */
function grammarOf({ language, grammars }: ProjectRule, path: string): Grammar {
  const isJavaScript = /\.[cm]?jsx?$/.test(path) && language === 'JavaScript';
  const best: Grammar = /\.[cm]?ts$/.test(path) ? 'TypeScript' : isJavaScript ? 'JavaScript' : 'Tsx';
  return [best, ...grammars].find((grammar) => grammars.includes(grammar)) ?? best;
}

function withCaptures(message: string, node: SgNode): string {
  return message.replace(/\$(\$\$)?([A-Z_][A-Z0-9_]*)/g, (written, many: string | undefined, name: string) => {
    const captured = many
      ? node
          .getMultipleMatches(name)
          .map((part) => part.text())
          .join('')
      : (node.getMatch(name)?.text() ?? node.getTransformed(name));
    return captured?.replace(/\s+/g, ' ').slice(0, 60) ?? written;
  });
}

/** What a rule gets wrong about its examples, as sentences. An example may be in any dialect. */
export function exampleFailures(rule: ProjectRule): string[] {
  const { bad, good } = rule.examples;
  const flags = (code: string): boolean => runRules([rule], dialectOf(code, rule), code).length > 0;
  return [
    ...bad.filter((code) => !flags(code)).map((code) => `It does not flag the bad example: ${code.trim()}`),
    ...good.filter(flags).map((code) => `It flags the good example: ${code.trim()}`),
  ];
}

function dialectOf(code: string, { language }: ProjectRule): string {
  const parses = (grammar: Grammar): boolean =>
    !parse(grammar, code)
      .root()
      .find({ rule: { kind: 'ERROR' } });
  if (language === 'JavaScript' && parses('JavaScript')) return 'example.js';
  return parses('TypeScript') || !parses('Tsx') ? 'example.ts' : 'example.tsx';
}
