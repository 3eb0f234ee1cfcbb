import type { Node } from 'oxc-parser';
import { isFunction } from '../../../lib/internal.js';
import { walk, type ParsedSource } from '../../../lib/step-api.js';
import type { Span } from '../types.js';
import type { AridCode } from './arid/arid-code.js';
import { isPropertyName } from './syntax.js';

export interface Name {
  name: string;
  /** A property may keep its name while a variable of the same name is renamed. */
  isProperty: boolean;
}

/** A statement, a class member or a `case`, less the statements nested in it. */
export interface Unit extends Span {
  /** Its syntax, without layout, comments or types. Names are objects, so that they can be told from the rest. */
  tokens: (string | Name)[];
  /** The branch or loop that it lies directly in. */
  guard: Unit | undefined;
  /** It lies in the `else` of its guard. */
  isAlternative?: boolean;
  /** The outermost function that it lies in or declares. */
  owner?: Node;
  /** It does something at run time, beyond declaring names and what is never mutated. */
  acts?: boolean;
  /** It is there for what it causes, as a call or an assignment is. */
  isCommand?: boolean;
}

const UNIT = /Statement$|Declaration$|^(?:SwitchCase|MethodDefinition|PropertyDefinition|AccessorProperty)$/;
const GUARD = /^(?:If|For|ForIn|ForOf|While|DoWhile)Statement$|^SwitchCase$/;
const ONLY_TYPES =
  /^(?:TS(?:TypeAnnotation|TypeParameter\w+|InterfaceDeclaration|TypeAliasDeclaration|DeclareFunction|ClassImplements|\w+Keyword|\w+Type|TypeReference|TypeLiteral|TypeOperator|TypeQuery)|ImportDeclaration|ExportAllDeclaration|JSX(?:EmptyExpression|Text|Identifier|MemberExpression|NamespacedName)|EmptyStatement)$/;
const TRANSPARENT =
  /^(?:TS(?:As|Satisfies|NonNull)Expression|TSTypeAssertion|TSParameterProperty|ChainExpression|BlockStatement|JSX\w+)$/;
const ACTS = /^(?!Function|ArrowFunction|Class)\w+Expression$|Literal$|^(?:Throw|Break|Continue)Statement$/;
/** A statement this short, such as `return 0`, is the same code only under the same condition. */
const SMALL_UNIT_TOKENS = 8;
/** Ends a node's children, so that the tokens keep the tree's shape. */
const CLOSE = ')';

export function codeUnits(source: ParsedSource, arid: AridCode): Unit[] {
  const units: Unit[] = [];
  const open: { depth: number; unit: Unit; node: Node; closes: boolean }[] = [];
  walk(source.program, (node, ancestors) => {
    for (let last = open.at(-1); last && last.depth >= ancestors.length; last = open.at(-1)) {
      if (last.closes) last.unit.tokens.push(CLOSE);
      open.pop();
    }
    const parent = ancestors.at(-1);
    if (!parent) return true;
    // What is never mutated leaves no token, so that rewording or restyling makes no statement new.
    if (ONLY_TYPES.test(node.type) || arid.hides(node) || isFixedText(node, parent)) return false;
    if (TRANSPARENT.test(node.type)) return true;

    const outer = open.at(-1);
    const isLoopVariable = node.type === 'VariableDeclaration' && /^For/.test(parent.type);
    const startsUnit = !outer || (UNIT.test(node.type) && !isLoopVariable);
    const guard = outer && GUARD.test(outer.node.type) ? outer.unit : undefined;
    const isAlternative = outer?.node.type === 'IfStatement' && node.start >= outer.node.consequent.end;
    const unit: Unit = startsUnit
      ? {
          start: node.start,
          end: node.end,
          tokens: [],
          guard,
          isAlternative,
          owner: ancestors.find(isFunction) ?? functionOf(node),
          isCommand: node.type === 'ExpressionStatement' || node.type === 'ThrowStatement',
        }
      : outer.unit;
    if (startsUnit) units.push(unit);
    unit.acts ||= acts(node, parent);
    const token = tokenOf(node, parent);
    if (token !== undefined) unit.tokens.push(token);
    open.push({ depth: ancestors.length, unit, node, closes: typeof token === 'string' });
    return true;
  });
  for (const { unit, closes } of open) if (closes) unit.tokens.push(CLOSE);
  return units;
}

/** What must match for two units to be the same code. */
export function tokensOf({ tokens, guard, isAlternative }: Unit): Unit['tokens'] {
  if (tokens.length > SMALL_UNIT_TOKENS || !guard) return tokens;
  return [...tokens, isAlternative ? 'unless' : 'if', ...guard.tokens];
}

function functionOf(unit: Node): Node | undefined {
  const inner =
    unit.type === 'VariableDeclaration'
      ? unit.declarations[0]?.init
      : unit.type === 'MethodDefinition'
        ? unit.value
        : unit;
  return inner && isFunction(inner) ? inner : undefined;
}

/** An attribute's text, a module's name or a directive. */
function isFixedText(node: Node, parent: Node): boolean {
  return node.type === 'Literal' && /^(?:JSXAttribute|ExportNamedDeclaration|ExpressionStatement)$/.test(parent.type);
}

function acts(node: Node, parent: Node): boolean {
  if (node.type === 'ReturnStatement') return node.argument === null;
  const { argument, init, test, expression } = parent as unknown as Record<string, unknown>;
  const isValue = node.type === 'Identifier' && [argument, init, test, expression].includes(node);
  return (isValue && parent.type !== 'RestElement') || ACTS.test(node.type);
}

function tokenOf(node: Node, parent: Node): Unit['tokens'][number] | undefined {
  const isProperty = isPropertyName(node, parent);
  switch (node.type) {
    case 'Identifier':
    case 'PrivateIdentifier':
      return { name: node.name, isProperty };
    case 'TemplateLiteral':
      return node.expressions.length > 0 ? node.type : JSON.stringify(node.quasis[0]?.value.cooked);
    case 'Literal':
      // Formatters add and remove the quotes of keys.
      if (isProperty) return { name: String(node.value), isProperty };
      return typeof node.value === 'string'
        ? JSON.stringify(node.value)
        : String('regex' in node ? node.raw : node.value);
    case 'TemplateElement':
      return parent.type === 'TemplateLiteral' && parent.expressions.length === 0
        ? undefined
        : JSON.stringify(node.value.cooked);
    case 'VariableDeclaration':
      return node.type;
    default: {
      const { operator = '', computed, optional, prefix } = node as unknown as Record<string, unknown>;
      return `${node.type}${operator}${computed ? '[' : ''}${optional ? '?' : ''}${prefix ? '<' : ''}`;
    }
  }
}
