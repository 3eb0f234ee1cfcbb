import type { Node } from 'oxc-parser';
import { isCall, isText, lastName } from '../syntax.js';

const ERROR_CLASS = /(?:Error|Exception)$/;
const TAKES_MESSAGE = /^(?:assert|invariant|ok)$/;
const SCHEMA_CHECK = /^(?:refine|regex|min|max|minLength|maxLength)$/;
const HOLDS_ERRORS = /^(?:err|\w*(?:error|warning)s?)$/i;
const PROSE = /^\p{Lu}\p{Ll}+,? \p{Ll}/u;
const SHOWS = /^(?:set|show)(?:[A-Z]\w*)?(?:Error|Message|Text|Notice|Toast)$/;
const MESSAGE_NAME = /err(?:or)?_?(?:message|msg|text)s?$/i;

/** The parts of a node that only word an error. */
export function wordingIn(node: Node, ancestors: readonly Node[]): Node[] {
  if (node.type === 'VariableDeclarator' || node.type === 'Property') {
    const [name, value] = node.type === 'Property' ? [node.key, node.value] : [node.id, node.init];
    if (!value) return [];
    const isWording = MESSAGE_NAME.test(lastName(name))
      ? isText(value)
      : HOLDS_ERRORS.test(lastName(name)) && isSentence(value);
    return isWording ? [value] : [];
  }
  if (node.type === 'ThrowStatement') return [node.argument].filter(isSentence);
  if (node.type === 'AssignmentExpression') {
    const isMessageOfError =
      node.left.type === 'MemberExpression' &&
      lastName(node.left) === 'message' &&
      /^e$|err/i.test(lastName(node.left.object));
    return (isMessageOfError || MESSAGE_NAME.test(lastName(node.left))) && isText(node.right) ? [node.right] : [];
  }
  if (node.type !== 'NewExpression' && node.type !== 'CallExpression') return [];
  const name = lastName(node.callee);
  const isMessage = (argument: Node): boolean => isText(argument) || argument.type === 'Identifier';
  if (TAKES_MESSAGE.test(name)) return node.arguments.slice(1, 2).filter(isMessage);
  if (SCHEMA_CHECK.test(name)) return node.arguments.slice(1, 2).filter(isSentence);
  const isCollected =
    name === 'push' && node.callee.type === 'MemberExpression' && HOLDS_ERRORS.test(lastName(node.callee.object));
  if (isCollected || name === 'reject') return node.arguments.filter(isSentence);
  const owner =
    node.callee.type === 'Super'
      ? ancestors.findLast(({ type }) => type.startsWith('Class') && type !== 'ClassBody')
      : undefined;
  const extendsError =
    owner && 'superClass' in owner && owner.superClass && ERROR_CLASS.test(lastName(owner.superClass));
  const makesError =
    /^(?:[A-Z]\w*|create\w*|make\w*)?(?:Error|Exception)$/.test(name) || ancestors.at(-1)?.type === 'ThrowStatement';
  if (!makesError && !extendsError) return [];
  return node.arguments.flatMap((argument): Node[] => {
    if (argument.type !== 'ObjectExpression') return isMessage(argument) && !isCode(argument) ? [argument] : [];
    return argument.properties.flatMap((property) =>
      property.type === 'Property' && /message$/i.test(lastName(property.key)) && isMessage(property.value)
        ? [property.value]
        : [],
    );
  });
}

/** A sentence that is only stored in a field, or handed to what shows it. */
export function isCopy(node: Node, parent: Node | undefined): boolean {
  if (node.type !== 'Literal' || !PROSE.test(String(node.value)) || !parent) return false;
  return isCall(parent) ? SHOWS.test(lastName(parent.callee)) : parent.type.startsWith('Property');
}

/** Such as NOT_FOUND, which callers may rely on. */
function isCode(node: Node): boolean {
  return node.type === 'Literal' && /^[A-Z][A-Z\d]*(?:_[A-Z\d]+)+$/.test(String(node.value));
}

function isSentence(node: Node): boolean {
  if (node.type === 'TemplateLiteral') return node.quasis.some(({ value }) => /\w \w/.test(value.raw));
  return node.type === 'Literal' && typeof node.value === 'string' && node.value.includes(' ');
}
