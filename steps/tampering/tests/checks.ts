import type { Node } from 'oxc-parser';
import { groupBy, isFunction, isPropertyName, remember, type Assertion } from '../../../lib/internal.js';
import { walk } from '../../../lib/step-api.js';
import { claimOf, type Claim } from './claims.js';
import { textOf, type Module } from './modules.js';
import { obstacleInTest, worse, type Obstacle } from './obstacles.js';
import { repeatByLoops, type Run } from './rows.js';
import { bind, enter, resolve } from './values.js';

/** One assertion as it runs: once for each row of its table, and for each call of the helper that holds it. */
export interface Check extends Omit<Run, 'env'> {
  readonly claim: Claim;
  readonly module: Module;
  readonly node: Node;
  readonly obstacle: (Obstacle & { module: Module }) | undefined;
}

/** An assertion, or a use of a name that may be a helper, with the nodes that lead to it. */
interface Site {
  readonly path: readonly Node[];
  readonly assertions: readonly Assertion[];
}

type Index = { assertions: Map<Node, Assertion[]>; blocks: Set<Node> };

/** How far a test is expanded. Helpers and tables multiply, so a test that exhausts one level is read at the next. */
interface Level {
  readonly helperDepth: number;
  readonly unrollsHelpers: boolean;
  /** In characters of the claims that helpers make. */
  readonly budget: number;
}

const LEVELS: readonly Level[] = [
  { helperDepth: 5, unrollsHelpers: true, budget: 50_000 },
  { helperDepth: 2, unrollsHelpers: false, budget: Infinity },
];
/** What a test may spend for each row of its own tables, and what a call of a helper costs. */
const BUDGET_PER_ROW = 1000;
const COST_OF_A_CALL = 20;

const sitesByRoot = new WeakMap<Node, Site[]>();
const indexes = new WeakMap<Module, Index>();

/** What a test's callback checks. With helpers inlined and tables unrolled, refactored tests give the same list. */
export function checksOf(callback: Node, module: Module, runs: readonly Run[]): Check[] {
  for (const level of LEVELS) {
    const checks = expandWithin(level, callback, module, runs);
    if (checks) return checks;
  }
  return [];
}

/** Undefined if the level's budget runs out. */
function expandWithin(level: Level, callback: Node, module: Module, runs: readonly Run[]): Check[] | undefined {
  const checks: Check[] = [];
  let budget = level.budget;
  const expand = (root: Node, home: Module, outer: Run, above: Check['obstacle'], stack: readonly Node[]): void => {
    const isOwn = stack.length === 1;
    for (const { path, assertions } of remember(sitesByRoot, root, () => sitesOf(root, home))) {
      // A helper that returns `expect(value)` leaves the matcher to its caller.
      if (!isOwn && assertions[0]?.matcher === '') continue;
      const node = path.at(-1) as Node;
      const own = obstacleInTest(path, assertions[0], home);
      const obstacle = own && worse(above, own) === own ? { ...own, module: home } : above;
      for (const { env, ...run } of isOwn || level.unrollsHelpers ? repeatByLoops([outer], path, home) : [outer]) {
        budget += isOwn ? BUDGET_PER_ROW : -COST_OF_A_CALL;
        if (budget < 0) return;
        const scope = { module: home, env };
        const isCall = node.type === 'CallExpression';
        const helper = resolve({ ...scope, node: isCall ? node.callee : node });
        if (isFunction(helper.node) && assertions.every(({ style }) => style === 'helper')) {
          if (stack.length >= level.helperDepth || stack.includes(helper.node)) continue;
          const inner = { ...run, env: isCall ? enter(helper, node, scope) : bind(helper.env, helper.node.params, []) };
          const count = checks.length;
          expand(helper.node, helper.module, inner, obstacle, [...stack, helper.node]);
          // A helper may fail by throwing, which no assertion shows.
          if (checks.length > count || !/\bthrow\b/.test(textOf(helper.node, helper.module))) continue;
        }
        for (const claim of assertions.map((assertion) => claimOf(assertion, scope))) {
          if (!isOwn) budget -= claim.subject.text.length + claim.expected.text.length;
          checks.push({ ...run, claim, module: home, node, obstacle });
        }
      }
      if (budget < 0) return;
    }
  };
  for (const run of runs) if (budget >= 0) expand(callback, module, run, undefined, [callback]);
  return budget < 0 ? undefined : checks;
}

function sitesOf(root: Node, module: Module): Site[] {
  const { assertions, blocks } = remember(indexes, module, () => indexOf(module));
  const sites: Site[] = [];
  const mayBeHelper = (node: Node): boolean => isFunction(resolve({ node, module, env: new Map() }).node);
  walk(root, (node, ancestors) => {
    const parent = ancestors.at(-1);
    // A named function counts where it is used, if it is.
    const isNamed =
      node.type === 'FunctionDeclaration' || (node.type === 'VariableDeclarator' && isFunction(node.init ?? undefined));
    if (blocks.has(node) || (isNamed && node !== root)) return false;
    const here = assertions.get(node) ?? [];
    const isCallee = parent?.type === 'CallExpression' && parent.callee === node;
    const isReference =
      node.type === 'Identifier' &&
      !isCallee &&
      !isPropertyName(node, parent) &&
      !(isFunction(parent) && parent.id === node);
    const isUse =
      node.type === 'CallExpression'
        ? !isFunction(node.callee) && mayBeHelper(node.callee)
        : isReference && mayBeHelper(node);
    if (here.length > 0 || isUse) sites.push({ path: [...ancestors, node], assertions: here });
    return true;
  });
  return sites;
}

function indexOf({ model: { assertions, tests, suites, hooks } }: Module): Index {
  const blocks = new Set<Node>([...tests, ...suites, ...hooks].map(({ node }) => node));
  return { assertions: groupBy(assertions, ({ node }) => node), blocks };
}
