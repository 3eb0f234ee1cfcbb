import type { Node } from 'oxc-parser';
import { bindingOf, hasEffect, holds, isDecision, lastName } from '../syntax.js';

const LOG_METHOD = /^(?:log|info|warn|warning|error|debug|trace|verbose|fatal|silly|http|success|start|child)$/;
const LOGGER = /^[_#$]*(?:log|consola|winston|pino|debug)$|logger$/i;
const LOG_FUNCTION =
  /^_?(?:log|debug|debuglog|trace|warn|warnOnce|log(?:Debug|Info|Warn|Warning|Error)|debugLog|(?:log|track)Event|gtag|plausible)$/;
const TELEMETRY = /^(?:analytics|telemetry|posthog|mixpanel|statsd|Sentry)$/;
const RUNS_TELEMETRY =
  /^(?:init|setup|start|stop|flush|shutdown)(?:Telemetry|Analytics|Tracing|Sentry|Logg(?:er|ing))$/;
const MAKES_LOGGER = /^(?:Logger|(?:create|get|make)(?:Debug|Debugger|Logger)|debuglog|debug|pino)$/;

/** The part of a node that only serves logging. */
export function loggingIn(node: Node, parent: Node | undefined): Node | undefined {
  if (onlyLogs(node) || isLoggerSetUp(node, parent)) return node;
  if (node.type === 'Property' && bindingOf(node)?.name === 'logger' && node.value.type === 'ObjectExpression')
    return node;
  if (node.type === 'FunctionDeclaration' && RUNS_TELEMETRY.test(node.id?.name ?? '') && !holds(node, mayDecide))
    return node;
  if (node.type === 'ArrowFunctionExpression' && node.expression && isLogging(node.body)) return node;
  return node.type === 'ReturnStatement' && node.argument && isConsoleCall(node.argument) ? node.argument : undefined;
}

export function onlyLogs(node: Node | null): boolean {
  switch (node?.type) {
    case 'ExpressionStatement':
      return isLogging(node.expression);
    case 'BlockStatement':
      return node.body.length > 0 && node.body.every(onlyLogs);
    case 'IfStatement':
      return (
        onlyLogs(node.consequent) && (node.alternate === null || onlyLogs(node.alternate)) && !hasEffect(node.test)
      );
    case 'TryStatement':
      return onlyLogs(node.block) && !node.finalizer && !!node.handler?.body.body.every(onlyLogs);
    case 'ForOfStatement':
    case 'ForInStatement':
      return onlyLogs(node.body) && !hasEffect(node.right);
    default:
      return false;
  }
}

export function isLogging(node: Node): boolean {
  if (node.type === 'ChainExpression') return isLogging(node.expression);
  if (node.type === 'LogicalExpression') return isLogging(node.right) && !hasEffect(node.left);
  if (node.type === 'ConditionalExpression')
    return isLogging(node.consequent) && isLogging(node.alternate) && !hasEffect(node.test);
  if (node.type === 'AwaitExpression' || (node.type === 'UnaryExpression' && node.operator === 'void'))
    return isLogging(node.argument);
  if (node.type !== 'CallExpression') return false;
  const { callee } = node;
  if (callee.type !== 'MemberExpression')
    return [LOG_FUNCTION, RUNS_TELEMETRY].some((kind) => kind.test(lastName(callee)));
  const [owner, method] = [lastName(callee.object), lastName(callee)];
  if (owner === 'console' || TELEMETRY.test(owner) || (owner === 'process' && method === 'emitWarning')) return true;
  if (servesStackTraces(method, node.arguments)) return true;
  if (owner === 'stderr' && method === 'write') return true;
  const [callback] = node.arguments;
  if (method === 'forEach' && callback?.type === 'ArrowFunctionExpression')
    return callback.expression ? isLogging(callback.body) : onlyLogs(callback.body);
  if (callee.object.type === 'ThisExpression') return LOG_FUNCTION.test(method);
  const isChild = owner === 'child' && isLogging(callee.object);
  return (LOGGER.test(owner) || isChild) && (callee.computed || LOG_METHOD.test(method));
}

/** Trimming a trace, or naming a function with a hidden property. */
function servesStackTraces(method: string, [target, key]: readonly Node[]): boolean {
  const isNaming = method === 'defineProperty' && key?.type === 'Literal' && key.value === 'name';
  return method === 'captureStackTrace' || (isNaming && !!target && /fn|func|callback|handler/i.test(lastName(target)));
}

/** Its value is nothing, whereas a function that is merely named `log` may return a logarithm. */
function isConsoleCall(node: Node): boolean {
  return (
    node.type === 'CallExpression' &&
    node.callee.type === 'MemberExpression' &&
    lastName(node.callee.object) === 'console'
  );
}

function isLoggerSetUp(node: Node, parent: Node | undefined): boolean {
  if (node.type !== 'CallExpression' && node.type !== 'NewExpression') return false;
  const holder =
    parent?.type === 'VariableDeclarator' ? parent.id : parent?.type === 'PropertyDefinition' ? parent.key : undefined;
  const isRequired = node.callee.type === 'CallExpression' && lastName(node.callee.callee) === 'require';
  return (
    holder !== undefined && LOGGER.test(lastName(holder)) && (isRequired || MAKES_LOGGER.test(lastName(node.callee)))
  );
}

function mayDecide(node: Node): boolean {
  return isDecision(node) || /^(?:If|Switch)Statement$/.test(node.type);
}
