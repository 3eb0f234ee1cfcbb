import type { Node } from 'oxc-parser';
import { hash, once, isFunction, type Block, type Modifier } from '../../../lib/internal.js';
import { fileKind, walk } from '../../../lib/step-api.js';
import { checksOf, type Check } from './checks.js';
import { textOf, type Module } from './modules.js';
import { gravity, obstacleOn } from './obstacles.js';
import { print } from './print.js';
import { nameOf, repeatByCalls, repeatByLoops, repeatByTable, type Run } from './rows.js';
import { NO_ENV, type Env } from './values.js';

/** A test on one side of the change. Hooks and shared helpers assert too, so they are compared in the same way. */
export interface Case {
  readonly kind: 'test' | 'support';
  /** The file's path after the change, on both sides. */
  readonly file: string;
  readonly module: Module;
  readonly node: Node;
  readonly title: string;
  /** With the titles of its suites. */
  readonly fullTitle: string;
  /** Its callback's names and literals, in order. */
  readonly tokens: readonly string[];
  /** Its place among the suites, and its text. A subtest has the text of the test around it. */
  readonly code: string;
  /** Worked out on first use. */
  readonly checks: () => readonly Check[];
  /** Its own and its suites', with conditions around it counted as skips. */
  readonly modifiers: ReadonlyMap<Modifier, Node>;
  /** The function, or the file, that starts when the runner starts it. */
  readonly body?: Node;
}

export function casesOf(module: Module, file: string): Case[] {
  const { tests, suites, hooks } = module.model;
  const common = { file, module };
  // A suite whose tests come from elsewhere stands in for them.
  const leaves = suites.filter(({ children, body }) => children.length === 0 && tokensOf(body).length > 0);
  const blocks = [...tests, ...leaves, ...hooks].map((block): Case => {
    const lineage = lineageOf(block);
    const callback = block.body && block.callback?.type === 'Identifier' ? block.body : block.callback;
    const fullTitle = lineage.map(({ title }) => title).join(' > ');
    const outermost = lineage.find(({ kind }) => kind === 'test') ?? block;
    return {
      ...common,
      kind: block.kind === 'hook' ? 'support' : 'test',
      node: block.node,
      body: block.kind === 'suite' ? undefined : block.body,
      title: block.title,
      fullTitle,
      code: [fullTitle, block.ancestors.length, textOf(outermost.node, module)].join('\0'),
      tokens: tokensOf(callback),
      checks: once(() => (callback ? checksOf(callback, module, runsOf(lineage, module)) : [])),
      modifiers: block.kind === 'hook' ? new Map() : modifiersOf(block, lineage, module),
    };
  });
  const isShared = tests.length === 0 || fileKind(module.source.path) === 'test-support';
  const whole = (kind: Case['kind'], title: string, node: Node): Case => ({
    ...common,
    kind,
    node,
    title,
    fullTitle: title,
    code: textOf(node, module),
    tokens: kind === 'test' ? [] : tokensOf(node),
    checks: once(() => checksOf(node, module, [{ env: NO_ENV, row: '' }])),
    modifiers: new Map(),
  });
  const { program, path, text } = module.source;
  // A plain script is one test, which passes unless it throws.
  if (tests.length + suites.length === 0 && fileKind(path) === 'test' && !/\bexports?\b/.test(text))
    return [...blocks, { ...whole('test', file, program), body: program }];
  return [...blocks, ...(isShared ? functionsOf(module) : []).map(([title, node]) => whole('support', title, node))];
}

/** The same in every tree that has the file. */
export function idOf({ module, node }: Case): string {
  return hash(module.source.path, node.type, node.start).slice(0, 12);
}

export function isSwitchedOff({ modifiers }: Case): boolean {
  return modifiers.has('skip') || modifiers.has('todo') || modifiers.has('failing');
}

function lineageOf(block: Block): Block[] {
  const lineage: Block[] = [];
  for (let at: Block | undefined = block; at; at = at.parent) lineage.unshift(at);
  return lineage;
}

function runsOf(lineage: readonly Block[], module: Module): readonly Run[] {
  let runs: readonly Run[] = [{ env: NO_ENV, row: '' }];
  for (const block of lineage) {
    const path = [...block.ancestors.slice(block.parent?.ancestors.length ?? 0), block.node];
    runs = repeatByTable(repeatByLoops(repeatByCalls(runs, path, module), path, module), block, module);
  }
  return runs;
}

function modifiersOf(block: Block, lineage: readonly Block[], module: Module): Map<Modifier, Node> {
  const modifiers = new Map(lineage.flatMap((each) => [...each.modifiers]));
  const path = [...block.ancestors, block.node];
  const obstacle = obstacleOn(
    path.filter((node) => !choosesRows(node, lineage, module)),
    module,
  );
  if (obstacle && obstacle.kind !== 'swallowed')
    modifiers.set(gravity(obstacle) === 1 ? 'conditional' : 'skip', obstacle.node);
  const unused = block.ancestors.find((node, index) => isNeverCalled(node, block.ancestors.slice(0, index), module));
  if (unused) modifiers.set('skip', unused);
  return modifiers;
}

/** An `if` that only asks which row of a table this is. */
function choosesRows(node: Node, lineage: readonly Block[], module: Module): boolean {
  if (node.type !== 'IfStatement') return false;
  const namesIn = (env: Env): number => print([{ node: node.test, module, env }]).names.length;
  return namesIn(NO_ENV) > 0 && namesIn(runsOf(lineage, module)[0]?.env ?? NO_ENV) === 0;
}

function isNeverCalled(node: Node, ancestors: readonly Node[], { source }: Module): boolean {
  const name = nameOf(node, ancestors.at(-1));
  if (name === undefined || ancestors.some(({ type }) => type.startsWith('Export'))) return false;
  return source.text.indexOf(name) === source.text.lastIndexOf(name);
}

/** The named functions at the top of a file. */
function functionsOf({ source, exported }: Module): [string, Node][] {
  const found = new Map([...exported].filter(([, node]) => isFunction(node)));
  walk(source.program, (node, ancestors) => {
    if (!isFunction(node)) return true;
    const parent = ancestors.at(-1);
    const id = parent?.type === 'VariableDeclarator' ? parent.id : parent && 'key' in parent ? parent.key : node.id;
    if (id?.type === 'Identifier') found.set(id.name, node);
    return false;
  });
  return [...found];
}

function tokensOf(root: Node | undefined): string[] {
  const tokens: string[] = [];
  if (!root) return tokens;
  walk(root, (node) => {
    if (node.type === 'Identifier' || node.type === 'JSXIdentifier') tokens.push(node.name);
    else if (node.type === 'Literal')
      tokens.push(typeof node.value === 'string' ? `"${node.value}"` : String(node.value));
    else if (node.type === 'TemplateElement') tokens.push(`"${node.value.cooked}"`);
    return node.type !== 'TSTypeAnnotation';
  });
  return tokens;
}
