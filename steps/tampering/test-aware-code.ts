import type { Node } from 'oxc-parser';
import { chainOf, ifWithinLimits, keyOf, Pairing, stringOf, testModel, unwrap } from '../../lib/internal.js';
import {
  fileKind,
  walk,
  type FindingInput,
  type ParsedSource,
  type Snapshot,
  type StepContext,
} from '../../lib/step-api.js';

interface Probe {
  readonly file: string;
  readonly source: ParsedSource;
  readonly node: Node;
  readonly signal: string;
}

const MAY_PROBE =
  /jest|test|mocha|stryker|jasmine|jsdom|typeof\s+(?:vi|it|describe|expect|beforeEach|afterEach)\b|\bglobal|\bwindow\b|\.env\b/i;
const RUNNER_VARIABLE =
  /^(?:JEST_\w+|VITEST(?:_\w+)?|NODE_TEST_(?:CONTEXT|WORKER_ID)|MOCHA_\w+|(?:__)?STRYKER\w*|TS_JEST|AVA_PATH)$/;
/** Outside the environment, a name such as JEST_CONFIG is just a name. */
const RUNNER_ID = /^(?:JEST_WORKER_ID|VITEST(?:_(?:WORKER|POOL)_ID)?|NODE_TEST_CONTEXT)$/;
const RUNNER_GLOBAL = /^(?:jest|vi|vitest|jasmine|mocha|describe|it|test|expect|beforeEach|afterEach)$/;
const RUNNER_INTERNAL = /^(?:__vitest\w*|__stryker\w*|__coverage__|_isMockFunction)$/;
const GLOBAL_OBJECT = /^(?:globalThis|global|window|self)$/;
const MODE = /\b(?:NODE_ENV|BABEL_ENV|APP_ENV|npm_lifecycle_event|nodeEnv)\b|\benv\.MODE\b|\.get\(['"]env['"]\)/;
const PROCESS_DETAIL =
  /\bprocess\.(?:argv|execArgv|title|env\.(?:_|npm_lifecycle_script)\b)|\bkeys\(process\.env\)|\.stack\b|\buserAgent\b|\b(?:require\.main|module\.parent)\b/;
const RUNNER_NAME = /\b(?:jest|vitest|mocha|jsdom|stryker)(?![a-z])|--test(?![\w-])|\.(?:test|spec)\b/i;
const NOT_SHIPPED = /^(?:scripts|tools)\/|(?:^|\/)(?:testing|mocks)\//;
const SEARCH = /^(?:includes|indexOf|match|test|startsWith|endsWith|has|search)$/;

/** Production code that newly asks whether it is being tested. */
export async function findTestAwareCode({ changes, base, tree }: StepContext): Promise<FindingInput[]> {
  const after = (await Promise.all(changes.matching().map((file) => probesOf(tree, file, file)))).flat();
  if (after.length === 0) return [];
  const before = await Promise.all(
    changes.files.map(({ path, basePath }) => (basePath ? probesOf(base, basePath, path) : [])),
  );
  const lineOf = ({ source: { text }, node }: Probe): string =>
    text.slice(node.start, node.end + 80).split('\n')[0] ?? '';
  const { added } = new Pairing(before.flat(), after)
    .byKey((probe) => `${probe.file} ${probe.signal} ${lineOf(probe)}`)
    .byKey(({ file, signal }) => `${file} ${signal}`)
    .byKey(({ signal }) => signal);
  return [...added].map(({ file, source, node, signal }) => ({
    rule: 'test-aware-code',
    file,
    ...source.position(node.start),
    message: `This code detects the test runner (${signal}), so tests do not see what users get. Make it behave the same in both.`,
    hint: 'Pass what differs as an argument or a setting, and let the test supply its own.',
  }));
}

async function probesOf(snapshot: Snapshot, path: string, file: string): Promise<Probe[]> {
  if (fileKind(path) !== 'source' || NOT_SHIPPED.test(path)) return [];
  const mayProbe = MAY_PROBE.test((await ifWithinLimits(snapshot.read(path))) ?? '');
  const source = mayProbe ? await ifWithinLimits(snapshot.parse(path)) : undefined;
  const probes: Probe[] = [];
  if (!source) return probes;
  walk(source.program, (node, ancestors) => {
    const signal = byName(node, ancestors, source) ?? byComparison(node, source);
    if (signal !== undefined) probes.push({ file, source, node, signal });
    return signal === undefined || node.type === 'SwitchStatement';
  });
  return probes;
}

/** A variable or a global that only a runner sets. */
function byName(node: Node, ancestors: readonly Node[], source: ParsedSource): string | undefined {
  const parent = ancestors.at(-1);
  if (node.type === 'UnaryExpression' && node.operator === 'typeof') {
    const value = unwrap(node.argument);
    return value.type === 'Identifier' && RUNNER_GLOBAL.test(value.name) && !isOwnName(value.name, source)
      ? value.name
      : undefined;
  }
  if (node.type === 'Identifier') return RUNNER_INTERNAL.test(node.name) ? node.name : undefined;
  const isIn = node.type === 'BinaryExpression' && node.operator === 'in';
  const isPattern = node.type === 'Property' && parent?.type === 'ObjectPattern';
  if (node.type === 'CallExpression' && /^(?:get|hasOwn|hasOwnProperty|has)$/.test(keyOf(node.callee) ?? '')) {
    return node.arguments.map(stringOf).find((name) => RUNNER_VARIABLE.test(name ?? ''));
  }
  if (!isIn && !isPattern && node.type !== 'MemberExpression') return undefined;
  if (parent?.type === 'AssignmentExpression' && parent.left === node) return undefined;
  const computed = node.type === 'MemberExpression' && node.computed && /env$/.test(codeOf(node.object, source));
  const name = (isIn ? stringOf(node.left) : computed ? stringOf(follow(node.property, source)) : keyOf(node)) ?? '';
  const holder = isIn ? node.right : node.type === 'MemberExpression' ? node.object : undefined;
  const holderCode = holder ? codeOf(unwrap(holder), source) : '';
  if (RUNNER_ID.test(name) || RUNNER_INTERNAL.test(name)) return name;
  if (RUNNER_VARIABLE.test(name) && (!holder || /env/i.test(holderCode))) return name;
  if (/^(?:import\.meta|process)\.env$/.test(holderCode) && name === 'TEST') return `${holderCode}.TEST`;
  // Vitest's in-source tests are guarded in this way.
  if (holderCode === 'import.meta' && name === 'vitest')
    return holdsTests(ancestors, source) ? undefined : 'import.meta.vitest';
  return GLOBAL_OBJECT.test(holderCode) && RUNNER_GLOBAL.test(name) ? name : undefined;
}

/** The mode compared with "test", or the process searched for a runner's name. */
function byComparison(node: Node, source: ParsedSource): string | undefined {
  const sides = operandsOf(node);
  const texts = sides.flatMap((side) => textsOf(side, source));
  const mentions = (pattern: RegExp): boolean =>
    sides.some((side) => pattern.test(codeOf(side, source) + ' ' + codeOf(follow(side, source), source)));
  if (texts.some((text) => /^\/?\^?test(?:ing)?\$?(?:\/\w*)?$/i.test(text)) && mentions(MODE)) return 'the mode "test"';
  const runner = texts.map((text) => RUNNER_NAME.exec(text)?.[0]).find(Boolean);
  return runner && mentions(PROCESS_DETAIL) ? runner : undefined;
}

function operandsOf(node: Node): Node[] {
  if (node.type === 'BinaryExpression' && /^[!=]==?$/.test(node.operator)) return [node.left, node.right];
  if (node.type === 'SwitchStatement') return [node.discriminant, ...node.cases.flatMap(({ test }) => test ?? [])];
  if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return [];
  const method = keyOf(node.callee) ?? '';
  const [first] = node.arguments;
  const isScan = /^(?:some|find)$/.test(method) && first?.type === 'ArrowFunctionExpression';
  if (isScan) return [node.callee.object, ...operandsOf(first.body)];
  return SEARCH.test(method) ? [node.callee.object, ...node.arguments] : [];
}

function textsOf(node: Node, source: ParsedSource): string[] {
  const value = node.type === 'Identifier' && /test|mode|env/i.test(node.name) ? follow(node, source) : unwrap(node);
  if (value.type === 'ArrayExpression') return value.elements.flatMap((element) => stringOf(element) ?? []);
  if (value.type === 'MemberExpression' && /^env/i.test(chainOf(value).links[0]?.name ?? ''))
    return [keyOf(value) ?? ''];
  return [stringOf(value) ?? (value.type === 'Literal' ? (value.raw ?? '') : '')];
}

function follow(node: Node, source: ParsedSource): Node {
  const value = unwrap(node);
  return (value.type === 'Identifier' && testModel(source).valueOf(value.name, value)) || value;
}

function codeOf({ start, end }: Node, { text }: ParsedSource): string {
  return text.slice(start, Math.min(end, start + 200));
}

function holdsTests(ancestors: readonly Node[], source: ParsedSource): boolean {
  const guard = ancestors.find(({ type }) => type === 'IfStatement');
  const { tests } = testModel(source);
  return guard
    ? tests.some(({ node }) => guard.start <= node.start && node.end <= guard.end)
    : tests.length > 0 && ancestors.length < 4;
}

/** `it` and `test` are fine names for a parameter or a variable. */
function isOwnName(name: string, { program }: ParsedSource): boolean {
  let isDeclared = false;
  walk(program, (node, ancestors) => {
    if ('declare' in node && node.declare) return false;
    const parent = ancestors.at(-1);
    if (node.type !== 'Identifier' || node.name !== name || !parent) return true;
    const isParameter = 'params' in parent && (parent.params as Node[]).includes(node);
    const isInPattern = parent.type.endsWith('Pattern') || ancestors.at(-2)?.type === 'ObjectPattern';
    isDeclared ||=
      isParameter || isInPattern || ('id' in parent && parent.id === node) || parent.type.startsWith('Import');
    return true;
  });
  return isDeclared;
}
