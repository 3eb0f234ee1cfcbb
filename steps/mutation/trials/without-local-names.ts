import type { Node } from 'oxc-parser';
import { append, isFunction } from '../../../lib/internal.js';
import { walk, type ParsedSource } from '../../../lib/step-api.js';
import { namesIn } from '../plan/declared-names.js';
import { applyEdits, bare, bindingOf, isPropertyName } from '../plan/syntax.js';

const BLOCK = /^(?:(?:Block|Switch|For|ForIn|ForOf)Statement|StaticBlock)$/;

/**
 * The text with a number for each variable that a function or block declares. Two versions that agree in this differ
 * in nothing that running them could show. Names that a function or class takes on stay, as does code that may `eval`.
 */
export function withoutLocalNames({ program, text, errors }: ParsedSource): string {
  if (errors.length > 0 || /\b(?:eval|with)\s*\(/.test(text)) return text;
  const scopes = new Map<Node, string[]>();
  const kept = new Set<string>();
  walk(program, (node, ancestors) => {
    const declare = (scope: Node | undefined, patterns: readonly (Node | null)[]): void => {
      if (scope) for (const name of patterns.flatMap(namesIn)) append(scopes, scope, name);
    };
    if (isFunction(node)) declare(node, node.params);
    if (node.type === 'CatchClause') declare(node, [node.param]);
    if (node.type === 'VariableDeclaration') {
      const scope = ancestors.findLast((outer) => (node.kind === 'var' ? isFunction(outer) : BLOCK.test(outer.type)));
      declare(
        scope,
        node.declarations.map(({ id }) => id),
      );
    }
    const { name = '', value } = bindingOf(node) ?? {};
    if (value && !node.type.startsWith('Property') && /Function|Class/.test(bare(value).type)) kept.add(name);
    if (node.type === 'JSXIdentifier') kept.add(node.name);
    const fields = node.type === 'TSParameterProperty' ? namesIn(node) : [];
    const own = /Function|Class|Enum/.test(node.type) && 'id' in node ? namesIn(node.id ?? null) : [];
    for (const each of [...fields, ...own]) kept.add(each);
  });

  const numbers = new Map([...scopes.keys()].map((scope, number) => [scope, number]));
  const edits: { start: number; end: number; text: string }[] = [];
  walk(program, (node, ancestors) => {
    const parent = ancestors.at(-1);
    // The name of `{ a }` stays, beside the number of its variable.
    if (node.type === 'Property' && node.shorthand)
      edits.push({ start: node.start, end: node.start, text: `${text.slice(node.key.start, node.key.end)}: ` });
    if (node.type !== 'Identifier' || kept.has(node.name)) return;
    const isValueToo = parent?.type === 'Property' && parent.value === node;
    const scope = ancestors.findLast((outer) => scopes.get(outer)?.includes(node.name));
    const { start, name } = node;
    if (!scope || (isPropertyName(node, parent) && !isValueToo) || !text.startsWith(name, start)) return;
    edits.push({
      start,
      end: start + name.length,
      text: `\0${numbers.get(scope)}.${scopes.get(scope)?.indexOf(name)}\0`,
    });
  });
  return applyEdits(
    text,
    edits.sort((a, b) => a.start - b.start || a.end - b.end),
  );
}
