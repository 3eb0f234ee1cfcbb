import type { Node } from 'oxc-parser';
import { isFunction } from '../../../../lib/internal.js';
import { walk } from '../../../../lib/step-api.js';
import { bare, bindingOf, holds, isCall, namesInChain, wordsIn } from '../syntax.js';
import { onlyLogs } from './logging.js';
import { isSetting, type Marks } from './marks.js';
import { hasWiringType, isPageSetting, isTable } from './tables.js';

const MAKES_APP =
  /^(?:express|Router|Koa|Hono|Elysia|Fastify|polka|NestFactory|create(?:App|SSRApp|Root|Server|Pinia|I18n|\w*Router|(?:Lazy)?FileRoute|RootRoute\w*|Route)|hydrateRoot|bootstrap(?:Application|Module)|platformBrowser\w*|ReactDOM|configureStore|combineReducers|QueryClient|DocumentBuilder|SwaggerModule|useHead|useSeoMeta|for(?:Root|Feature|Child)(?:Async)?|forRoutes|lazy|defineAsyncComponent)$/;
const APP_NAME = /\b(?:app|router|server|fastify)$/;
const SETS_UP =
  /^(?:use|use(?:Global|Static)\w+|listen|mount|render|register|route|get|post|put|patch|delete|head|options|all|set|setGlobalPrefix|enable\w*|disable|engine|provide|component|directive|init|addHook|decorate\w*|withTypeProvider)$/;
const MOUNTS = /^(?:mount|hydrate|render|serve)$/;
const ADDRESS = /\b(?:port|host|hostname|url|origin)$/;
const FINDS_ELEMENT = /^document\.(?:getElementById|querySelector)$/;
const IS_ENTRY = /^(?:require\.main|import\.meta\.(?:main|hot|vitest)|module\.(?:hot|parent))$/;

/** Code that starts an application or tells a framework what is where. The decisions and handlers in it count. */
export class Wiring {
  private readonly apps = new Set<string>();
  /** Functions that do nothing else, such as Nest's `bootstrap`. */
  private readonly starters = new Set<string>();
  /** What the module looks up in the page as it loads. */
  private readonly mountPoints = new Set<string>();

  constructor(
    program: Node,
    private readonly marks: Marks,
  ) {
    walk(program, (node, ancestors) => {
      const { name = '', value } = bindingOf(node) ?? {};
      if (value && FINDS_ELEMENT.test(namesInChain(value).join('.')) && !ancestors.some(isFunction)) {
        this.mountPoints.add(name);
        marks.leave(value, 'wiring');
      }
      if (value && isCall(bare(value)) && namesInChain(value).some(isMaker)) this.apps.add(name);
      if (node.type === 'FunctionDeclaration' && this.onlyWires(node.body)) this.starters.add(node.id?.name ?? '');
      if (isFunction(value) && this.onlyWires(value.body)) this.starters.add(name);
    });
  }

  mark(node: Node, ancestors: readonly Node[]): void {
    const { marks } = this;
    if (node.type === 'BlockStatement' && this.onlyWires(node)) {
      marks.shells.push(node);
      for (const statement of node.body)
        if (isExit(statement) || returnsName(statement)) marks.hide(statement, 'wiring');
    } else if (node.type === 'IfStatement' && (isEntryGuard(node.test) || this.checksMountPoint(node.test))) {
      marks.hide(node.test, 'wiring');
      if (this.checksMountPoint(node.test)) marks.shells.push(node.consequent);
    } else if (isCall(node) && this.isSetUp(node, ancestors)) {
      marks.leave(node, 'wiring');
    } else if (isTable(node) || (node.type === 'TSSatisfiesExpression' && hasWiringType(node))) {
      marks.leave(node, 'wiring');
    } else if (node.type === 'FunctionDeclaration') {
      if (isPageSetting(node.id?.name ?? '', node, ancestors)) marks.leaveResult(node, 'wiring');
    } else {
      const { name = '', value } = bindingOf(node) ?? {};
      if (!value) return;
      const isTyped = node.type === 'VariableDeclarator' && hasWiringType(node.id);
      const isAddress = ADDRESS.test(wordsIn(name)) && bare(value).type !== 'ConditionalExpression' && isSetting(value);
      if (isTyped || isAddress || name === 'useFactory' || isPageSetting(name, value, ancestors))
        marks.leaveResult(value, 'wiring');
    }
  }

  private checksMountPoint(test: Node): boolean {
    const subject =
      test.type === 'UnaryExpression' ? test.argument : test.type === 'BinaryExpression' ? test.left : test;
    return subject.type === 'Identifier' && this.mountPoints.has(subject.name);
  }

  private isSetUp(call: Node, ancestors: readonly Node[]): boolean {
    if (!isCall(call)) return false;
    const names = namesInChain(call.callee);
    const [root = '', ...methods] = names[0] === '' ? names.slice(1) : names;
    if (names.some(isMaker) || names.join() === 'fastify' || (root !== '' && this.starters.has(root))) return true;
    if (root === 'process') return /^on(?:ce)?$/.test(methods.join()) && holds(call, isSignal);
    if (methods.length === 0 || root === 'Bun' || root === 'Deno')
      return MOUNTS.test(names.at(-1) ?? '') && !ancestors.some(isFunction);
    const isApp = this.apps.has(root) || APP_NAME.test(wordsIn(root));
    // With one argument, `get` reads a setting or a service.
    const reads = methods.at(-1) === 'get' && call.arguments.length < 2 && methods[0] !== 'route';
    return isApp && !reads && methods.every((method) => SETS_UP.test(method));
  }

  private onlyWires(block: Node | null): boolean {
    if (block?.type !== 'BlockStatement') return false;
    const wires = (statement: Node): boolean => {
      const values = valuesOf(statement);
      return values.length > 0 && values.every((value) => this.isSetUp(bare(value), []));
    };
    const isAside = (statement: Node): boolean =>
      statement.type === 'VariableDeclaration' || onlyLogs(statement) || returnsName(statement);
    const isFarewell = block.body.some(onlyLogs) && block.body.every((each) => onlyLogs(each) || isExit(each));
    return isFarewell || (block.body.some(wires) && block.body.every((each) => wires(each) || isAside(each)));
  }
}

function isMaker(name: string): boolean {
  return MAKES_APP.test(name);
}

function isSignal(node: Node): boolean {
  return node.type === 'Literal' && /^SIG[A-Z]+$/.test(String(node.value));
}

function valuesOf(statement: Node): Node[] {
  if (statement.type === 'VariableDeclaration') return statement.declarations.flatMap(({ init }) => init ?? []);
  if (statement.type === 'ReturnStatement') return statement.argument ? [statement.argument] : [];
  return statement.type === 'ExpressionStatement' ? [statement.expression] : [];
}

function returnsName(statement: Node): boolean {
  return statement.type === 'ReturnStatement' && statement.argument?.type === 'Identifier';
}

function isExit(statement: Node): boolean {
  if (statement.type !== 'ExpressionStatement') return false;
  const { expression } = statement;
  const names = namesInChain(expression.type === 'AssignmentExpression' ? expression.left : expression);
  return /^process\.exit(?:Code)?$/.test(names.join('.'));
}

/** As in `require.main === module`. */
function isEntryGuard(test: Node): boolean {
  if (test.type === 'LogicalExpression') return false;
  const has = (pattern: RegExp): boolean =>
    holds(test, (node) => node.type === 'MemberExpression' && pattern.test(namesInChain(node).join('.')));
  return has(IS_ENTRY) || (has(/^import\.meta\.(?:url|filename)$/) && has(/^process\.argv$/));
}
