import type { Node } from 'oxc-parser';
import { isFunction } from '../../../../lib/internal.js';
import { walk } from '../../../../lib/step-api.js';
import { bare, bindingOf, holds, isCall, lastName, namesInChain, wordsIn } from '../syntax.js';
import { onlyLogs } from './logging.js';
import { isSetting, type Marks } from './marks.js';

const MAKES_APP =
  /^(?:express|Router|Koa|Hono|Elysia|Fastify|polka|NestFactory|create(?:App|SSRApp|Root|Server|Pinia|I18n|\w*Router|(?:Lazy)?FileRoute|RootRoute\w*|Route)|hydrateRoot|bootstrap(?:Application|Module)|platformBrowser\w*|ReactDOM|configureStore|combineReducers|QueryClient|DocumentBuilder|SwaggerModule|useHead|useSeoMeta|for(?:Root|Feature|Child)(?:Async)?|forRoutes)$/;
const APP_NAME = /\b(?:app|router|server|fastify)$/;
const SETS_UP =
  /^(?:use|use(?:Global|Static)\w+|listen|mount|render|register|route|get|post|put|patch|delete|head|options|all|set|setGlobalPrefix|enable\w*|disable|engine|provide|component|directive|init)$/;
const MOUNTS = /^(?:mount|hydrate|render|serve)$/;
const ROUTE_TARGET =
  /^(?:components?|Component|element|loadComponent|loadChildren|lazy|redirect|redirectTo|children|handler|controller|loader)$/;
const PROVIDES = /^(?:provide|providers|controllers)$/;
const WIRING_TYPE = /^(?:Routes|RouteObject|RouteRecordRaw|RouteConfig|Metadata|Viewport|ApplicationConfig|Provider)$/;
const PAGE_SETTING =
  /^(?:metadata|viewport|generateMetadata|generateViewport|meta|links|prerender|ssr|csr|trailingSlash|dynamic|dynamicParams|revalidate|fetchCache|runtime|preferredRegion|maxDuration|experimental_ppr)$/;
const PAGE_CONFIG = /^(?:matcher|runtime|api|regions|amp)$/;
const ADDRESS = /\b(?:port|host|hostname|url|origin)$/;
const IS_ENTRY = /^(?:require\.main|import\.meta\.(?:main|hot|vitest)|module\.(?:hot|parent))$/;

/** Code that starts an application or tells a framework what is where. The decisions and handlers in it count. */
export class Wiring {
  private readonly apps = new Set<string>();
  /** Functions that do nothing else, such as Nest's `bootstrap`. */
  private readonly starters = new Set<string>();

  constructor(
    program: Node,
    private readonly marks: Marks,
  ) {
    walk(program, (node) => {
      const { name = '', value } = bindingOf(node) ?? {};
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
    } else if (node.type === 'IfStatement' && isEntryGuard(node.test)) {
      marks.hide(node.test, 'wiring');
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

  private isSetUp(call: Node, ancestors: readonly Node[]): boolean {
    if (!isCall(call)) return false;
    const names = namesInChain(call.callee);
    const [root = '', ...methods] = names[0] === '' ? names.slice(1) : names;
    if (names.some(isMaker) || names.join() === 'fastify' || (root !== '' && this.starters.has(root))) return true;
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

/** A route, a provider or a module, or a list of them. */
function isTable(node: Node | null): boolean {
  if (node?.type === 'ArrayExpression')
    return node.elements.some((each) => each?.type === 'ObjectExpression' && isTable(each));
  if (node?.type !== 'ObjectExpression') return false;
  const entries = node.properties.flatMap((property) => bindingOf(property) ?? []);
  const hasPath = entries.some(({ name, value }) => /^(?:path|url|index)$/.test(name) && value.type === 'Literal');
  const isProvider = ({ name, value }: (typeof entries)[number]): boolean =>
    PROVIDES.test(name) && (name === 'provide' ? entries.length > 1 : listsClasses(value));
  return (hasPath && entries.some(({ name }) => ROUTE_TARGET.test(name))) || entries.some(isProvider);
}

/** `providers: ['visa', 'amex']` is data of the business. */
function listsClasses(list: Node): boolean {
  const isProvider = (each: Node | null): boolean =>
    !!each && (isTable(each) || /^[A-Z]|^provide/.test(lastName(each)));
  return list.type === 'ArrayExpression' && list.elements.some(isProvider);
}

function hasWiringType(typed: Node): boolean {
  const { typeAnnotation } = typed as { typeAnnotation?: Node | null };
  return !!typeAnnotation && holds(typeAnnotation, (node) => WIRING_TYPE.test(lastName(node)));
}

/** An export that Next, SvelteKit, Astro or Remix looks for by name. */
function isPageSetting(name: string, value: Node, ancestors: readonly Node[]): boolean {
  if (ancestors[1]?.type !== 'ExportNamedDeclaration' || ancestors.length > 3) return false;
  if (name !== 'config') return PAGE_SETTING.test(name);
  return (
    value.type === 'ObjectExpression' && value.properties.some((each) => PAGE_CONFIG.test(bindingOf(each)?.name ?? ''))
  );
}
