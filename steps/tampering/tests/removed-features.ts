import { posix } from 'node:path';
import type { Node } from 'oxc-parser';
import { ifWithinLimits, isFunction, keyOf } from '../../../lib/internal.js';
import { fileKind, isScript, walk, type ParsedSource, type StepContext } from '../../../lib/step-api.js';
import type { Case } from './cases.js';
import type { Check } from './checks.js';
import { candidatePaths, isTestCode } from './modules.js';

/** `gone`: the change removes what was tested. `reduced`: it removes some of it, which may be the part tested. */
export type Fate = 'gone' | 'reduced' | 'remains';

interface Inventory {
  /** Exports, methods and properties. */
  readonly offered: Set<string>;
  readonly exported: Set<string>;
  readonly strings: Set<string>;
  /** The file and the body of each named function. */
  readonly bodies: Map<string, string>;
  /** How many branches each named function has. */
  readonly branches: Map<string, number>;
}

const BRANCH = /^(?:IfStatement|ConditionalExpression|SwitchCase|CatchClause|ThrowStatement)$/;

/** Returns a judge of whether the subject of a test, or of one of its checks, went with it. */
export async function removedFeatures(context: StepContext): Promise<(test: Case, check?: Check) => Fate> {
  const { changes, base, tree } = context;
  const files = [...changes.files, ...changes.ignored].filter(
    ({ path, basePath }) => !isTestCode(basePath ?? path) && fileKind(path) !== 'docs',
  );
  const [before, after] = [emptyInventory(), emptyInventory()];
  for (const { path, basePath } of files) {
    if (basePath !== undefined) addTo(before, await ifWithinLimits(base.parse(basePath)));
    addTo(after, await ifWithinLimits(tree.parse(path)));
  }
  const deleted = files.filter(({ status }) => status === 'deleted').map(({ path }) => path);
  const deletedPaths = new Set(deleted);
  const deletedStems = new Set(deleted.map(stemOf));
  const newBodies = new Set(
    [...after.bodies].flatMap(([name, body]) => (after.offered.has(name) && !before.offered.has(name) ? body : [])),
  );
  const isRenamed = (name: string): boolean => newBodies.has(before.bodies.get(name) ?? '');
  const isGone = (name: string): boolean => before.offered.has(name) && !after.offered.has(name) && !isRenamed(name);
  const isReduced = (name: string): boolean =>
    (after.branches.get(name) ?? Infinity) < (before.branches.get(name) ?? 0);
  const total = ({ branches }: Inventory): number => [...branches.values()].reduce((sum, count) => sum + count + 1, 0);
  const hasShrunk = total(after) < total(before);
  const remaining = await tree.files();
  const deletedPackages = deleted
    .filter((path) => path.endsWith('/package.json'))
    .map((path) => `${posix.dirname(path)}/`)
    .filter((folder) => ![...remaining.keys()].some((path) => path.startsWith(folder)));

  return (test, check) => {
    const { model, source } = test.module;
    const claims = (check ? [check] : test.checks()).flatMap(({ claim }) => [claim.subject, claim.expected]);
    const tokens = [...claims.flatMap(({ names, data }) => [...names, ...data]), ...(check ? [] : usedBy(test))];
    const importsOf = (name: string): string[] => {
      const origin = model.imports.get(name);
      return origin ? candidatePaths(source.path, origin.specifier, deleted) : [];
    };
    const names = tokens.map((token) => model.imports.get(token)?.name ?? token.replace(/^"|"$/g, ''));
    const isUnexported = (token: string): boolean => {
      const name = model.imports.get(token)?.name ?? '';
      return before.exported.has(name) && !after.exported.has(name) && !isRenamed(name);
    };
    if (names.some(isGone) || tokens.some(isUnexported)) return 'gone';
    if (deletedPackages.some((folder) => test.file.startsWith(folder))) return 'gone';
    const isOrphan = (name: string): boolean =>
      !after.offered.has(name) && importsOf(name).some((path) => deletedPaths.has(path));
    if (tokens.some(isOrphan)) return 'gone';
    const wentWithFile = !remaining.has(test.file) && deletedStems.has(stemOf(source.path));
    if (wentWithFile && !names.some((name) => model.imports.has(name) && after.offered.has(name))) return 'gone';
    const isDroppedText = (token: string): boolean => before.strings.has(token) && !after.strings.has(token);
    return names.some(isReduced) || (hasShrunk && tokens.some(isDroppedText)) ? 'reduced' : 'remains';
  };
}

/** A test's tokens less its own variables, and the imports that its file's hooks set up. */
function usedBy({ module: { model, source }, node, tokens }: Case): string[] {
  const local = new Set<string>();
  const imported: string[] = [];
  const hooks = model.hooks.filter(
    ({ parent }) => !parent || (parent.node.start <= node.start && node.end <= parent.node.end),
  );
  for (const root of [node, ...hooks.map((hook) => hook.node)]) {
    walk(root, (inner) => {
      if (inner.type === 'VariableDeclarator') local.add(source.text.slice(inner.id.start, inner.id.end));
      if (inner.type === 'Identifier' && model.imports.has(inner.name)) imported.push(inner.name);
    });
  }
  return [...tokens.filter((token) => !local.has(token)), ...imported];
}

export function stemOf(path: string): string {
  const name = posix.basename(path).replace(/(?:[._-](?:test|spec|e2e))*\.\w+$/, '');
  return (name === 'index' ? posix.basename(posix.dirname(path)) : name).toLowerCase().replace(/[_-]/g, '');
}

function emptyInventory(): Inventory {
  return { offered: new Set(), exported: new Set(), strings: new Set(), bodies: new Map(), branches: new Map() };
}

function addTo({ offered, exported, strings, bodies, branches }: Inventory, source: ParsedSource | undefined): void {
  if (!source || !isScript(source.path)) return;
  walk(source.program, (node, ancestors) => {
    const name = offeredName(node, ancestors);
    if (name !== undefined) offered.add(name);
    if (name !== undefined && isExport(node, ancestors, source)) exported.add(name);
    if (node.type === 'Literal' && typeof node.value === 'string' && node.value.length > 2)
      strings.add(`"${node.value}"`);
    if (isFunction(node) && node.body) {
      const own = declaredName(node) ?? declaredName(ancestors.at(-1) ?? node);
      if (own !== undefined) bodies.set(own, source.path + source.text.slice(node.body.start, node.body.end));
    }
    const isBranch = BRANCH.test(node.type);
    if (!isBranch && !isFunction(node)) return;
    for (const owner of [...ancestors, node].map(declaredName)) {
      if (owner !== undefined) branches.set(owner, (branches.get(owner) ?? 0) + Number(isBranch));
    }
  });
}

export function declaredName(node: Node): string | undefined {
  // `res.json = function () {}`
  if (node.type === 'AssignmentExpression') return isFunction(node.right) ? keyOf(node.left) : undefined;
  const isDeclaration = /^(?:FunctionDeclaration|ClassDeclaration|VariableDeclarator|TS\w+Declaration)$/.test(
    node.type,
  );
  const id = isDeclaration && 'id' in node ? node.id : 'key' in node ? node.key : undefined;
  return id?.type === 'Identifier' ? id.name : undefined;
}

function isExport(node: Node, ancestors: readonly Node[], { text }: ParsedSource): boolean {
  const assignment = 'key' in node ? ancestors.at(-2) : node;
  if (assignment?.type !== 'AssignmentExpression') return !('key' in node);
  return /^(?:module\.)?exports\b/.test(text.slice(assignment.start, assignment.left.end));
}

function offeredName(node: Node, ancestors: readonly Node[]): string | undefined {
  if (node.type === 'ExportSpecifier') return node.exported.type === 'Identifier' ? node.exported.name : undefined;
  if (node.type === 'AssignmentExpression') return keyOf(node.left);
  if ('key' in node) return keyOf(node) ?? declaredName(node);
  const holder = ancestors.at(node.type === 'VariableDeclarator' ? -2 : -1);
  return holder?.type.startsWith('Export') ? declaredName(node) : undefined;
}
