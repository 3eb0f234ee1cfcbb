import type { CallExpression, NewExpression, Node } from 'oxc-parser';
import { isFunction } from '../../../../lib/internal.js';
import { bare, bindingOf, holds, isCall, isEmpty, isText, lastName, namesInChain } from '../syntax.js';
import type { Marks } from './marks.js';

const STYLE_NAME =
  /^(?:class|classes|classList|style|css|sx|tw|width|height|size|color|variant|fill|stroke|transform)$|[cC]lassNames?$|[a-z](?:Class|Styles?)$/;
const MAKES_STYLE =
  /^(?:clsx|cn|cx|classnames|classNames|twMerge|twJoin|cva|tv|css|styled|keyframes|makeStyles|createStyles|createTheme|createGlobalStyle|StyleSheet|stylex)$/;
const LABEL_NAME =
  /^(?:label|title|subtitle|heading|headline|description|example|placeholder|tooltip|caption|alt|icon|displayName|aria-?[lL]abel)$|[a-z](?:Label|Title|Placeholder|Tooltip)$|^(?:help|helper|empty|button|confirm|cancel)Text$/;
/** A picture, a media query or a length. */
const OF_LOOKS = /^\s*(?:<(?:svg|path)\s|data:image\/|\((?:min|max|prefers)-[\w-]+:|var\(--|\d+(?:px|r?em|v[hw])$)/;
const COLOUR = /^(?:#[\da-f]{3,8}$|(?:rgb|hsl|oklch)a?\()/i;
const HOLDS_STATE = /^(?:useState|ref|\$state|signal)$/;
const HANDLER = /^on[A-Z:]|^(?:action|formAction|ref)$/;
const TAKES_DEPENDENCIES = /^use(?:\w*Effect|Memo|Callback|ImperativeHandle)$/;
const NOTIFIES = /^(?:toast|alert|notify|notification|snackbar|(?:show|enqueue)(?:Toast|Notification|Snackbar))$/;

/** Markup, class names, styles and labels. The conditions and handlers among them count. */
export function markPresentation(node: Node, ancestors: readonly Node[], marks: Marks): void {
  const parent = ancestors.at(-1);
  if (node.type === 'JSXExpressionContainer' && node.expression.type !== 'JSXEmptyExpression') {
    const name = parent?.type === 'JSXAttribute' ? attributeName(parent.name) : undefined;
    if (HANDLER.test(name ?? '')) return;
    if (isCall(node.expression)) for (const each of node.expression.arguments.filter(isText)) marks.leave(each, 'text');
    if (name === undefined) marks.leave(node.expression, 'text');
    else
      marks.leave(
        node.expression,
        STYLE_NAME.test(name) || namesElement(name, ancestors.at(-2)) ? 'style' : 'attribute',
      );
  } else if (node.type === 'JSXSpreadAttribute') {
    marks.leave(node.argument, 'attribute');
  } else if (node.type === 'ConditionalExpression' && isMarkup(node)) {
    marks.conditions.add(node.test);
  } else if (node.type === 'ArrowFunctionExpression' && isMarkup(node.body)) {
    marks.shells.push(node);
  } else if (node.type === 'ReturnStatement' && node.argument && isMarkup(node.argument)) {
    // Emptying a component asks only that some test renders it.
    if (parent?.type === 'BlockStatement' && (isFunction(ancestors.at(-2)) || parent.body.length === 1))
      marks.shells.push(parent);
  } else if (node.type === 'TaggedTemplateExpression') {
    if (MAKES_STYLE.test(namesInChain(node.tag)[0] ?? '')) marks.hide(node, 'style');
  } else if (node.type === 'Literal' || node.type === 'TemplateLiteral') {
    const text = String(node.type === 'Literal' ? node.value : node.quasis[0]?.value.raw);
    const isColour =
      COLOUR.test(text) && !!parent && /colou?r|background|fill|stroke/i.test(bindingOf(parent)?.name ?? '');
    if (isColour || OF_LOOKS.test(text)) marks.leave(node, 'text');
  } else if (isCall(node)) {
    markCall(node, marks);
  } else if (node.type === 'ObjectExpression') {
    if (node.properties.length > 0 && node.properties.every(isLabel)) marks.hide(node, 'text');
  } else {
    markNamed(node, marks);
  }
}

function markCall(node: CallExpression | NewExpression, marks: Marks): void {
  const [root = '', ...rest] = namesInChain(node.callee);
  const isStyle = MAKES_STYLE.test(root) && rest.every((name) => /^(?:create|attrs|default)$/.test(name));
  if (isStyle) for (const argument of node.arguments) marks.leave(argument, 'style');
  const isShown = NOTIFIES.test(root) || /^\$?t$/.test(lastName(node.callee));
  if (isShown) for (const argument of node.arguments.filter(isText)) marks.leave(argument, 'text');
  // `notify` may as well send a mail, and then its further arguments count.
  if (/toast|snackbar/i.test(root) && isShown)
    for (const options of node.arguments.slice(1)) marks.leave(options, 'attribute');
  if (rest.includes('classList') && /^(?:add|remove)$/.test(rest.at(-1) ?? '')) marks.leave(node, 'style');
  const dependencies = TAKES_DEPENDENCIES.test(lastName(node.callee)) ? node.arguments.at(-1) : undefined;
  if (dependencies?.type === 'ArrayExpression') marks.shells.push(dependencies);
  // That a field starts empty goes without saying.
  const [initial] = HOLDS_STATE.test(lastName(node.callee)) ? node.arguments : [];
  if (initial && isEmpty(initial)) marks.hide(initial, 'text');
}

function markNamed(node: Node, marks: Marks): void {
  const { name = '', value } = bindingOf(node) ?? {};
  const isField = node.type.startsWith('Property') || (node.type === 'AssignmentExpression' && isMember(node.left));
  if (!value || !isField) return;
  const isStyleRule = node.type === 'AssignmentExpression' && namesInChain(node.left).at(-2) === 'style';
  if (isStyleRule || /^className$|ClassName$/.test(name)) marks.leave(value, 'style');
  if (isLabel(node)) marks.hide(value, 'text');
}

function isLabel(field: Node): boolean {
  const { name = '', value } = bindingOf(field) ?? {};
  const label = isCall(value) && lastName(value.callee) === 'signal' ? value.arguments[0] : value;
  // A title that is put together from data may well be what the code is for.
  return LABEL_NAME.test(name) && !!label && isText(label) && !holds(label, ({ type }) => type === 'Identifier');
}

function isMember({ type }: Node): boolean {
  return type === 'MemberExpression';
}

function attributeName(name: Node): string {
  if (name.type === 'JSXNamespacedName') return `${name.namespace.name}:${name.name.name}`;
  return name.type === 'JSXIdentifier' ? name.name : '';
}

/** The `id` of an `<input>`, unlike that of a component, only ties markup together. */
function namesElement(attribute: string, tag: Node | undefined): boolean {
  const isPlainTag = tag?.type === 'JSXOpeningElement' && /^[a-z]/.test(attributeName(tag.name));
  return isPlainTag && /^(?:id|htmlFor|data-testid)$/.test(attribute);
}

export function isMarkup(expression: Node): boolean {
  const node = bare(expression);
  if (node.type === 'ConditionalExpression') return isMarkup(node.consequent) || isMarkup(node.alternate);
  if (node.type === 'LogicalExpression') return isMarkup(node.right);
  return node.type === 'JSXElement' || node.type === 'JSXFragment';
}
