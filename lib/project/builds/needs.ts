import path from 'node:path';
import { hash } from '../../basics/hash.js';
import { isWithin, joinPath } from '../../basics/repository-paths.js';
import { fileKind } from '../../source/file-kind.js';
import type { Check } from '../checks/types.js';
import type { BuildTree } from './build-tree.js';
import { heedsAliases, loadedUnits, loadsOwnOutput } from './loaded-output.js';
import { entriesOf, generatorsBefore, nameOf, packageRecipe, typesRecipe } from './recipes.js';
import type { Needy, Recipe } from './types.js';

const SAMPLES = /(?:^|\/)(?:examples?|samples?|demos?|templates?|bench(?:marks?)?)\//;
/** These never follow an import into another package. */
const SINGLE_FILE_TOOL = /^(?:biome|prettier|dprint|oxfmt|stylelint|markdownlint(?:-cli2)?|cspell|jshint)$/;
/** A package with one has an install of its own, and takes nothing from the workspaces. */
const LOCKFILE = /\/(?:package-lock\.json|yarn\.lock|pnpm-lock\.yaml|bun\.lockb?)$/;

export interface Needs {
  /** In the order in which they can run. */
  recipes: Recipe[];
  /** What the check's script runs first, where that may matter. It comes after `recipes`. */
  before?: Recipe;
  /** The build of the check's own package, which is needed unless `before` does the same. */
  own?: Recipe;
  /** The check may load what `before` writes. */
  loadsBefore: boolean;
}

/** What must be built or generated before a check can run. `root` is the working tree. */
export async function needsOf(tree: BuildTree, check: Needy, root: string): Promise<Needs> {
  const unit = tree.unitOf(check.dir);
  const { kind, program = '', script } = check;
  const covered = unitsCovered(tree, check);
  const recipes = script === undefined ? [] : await generatorsBefore(tree, unit, script);
  let loadsOwn = false;
  let own: Recipe | undefined;
  if (covered.length > 0 && mayBuild(tree)) {
    const aliases = kind !== 'tests' || (await heedsAliases(tree, check));
    const files = check.roots ?? covered.flatMap((each) => tree.filesOf(each)).filter((file) => !isSample(unit, file));
    const use = { code: kind !== 'types', types: kind !== 'tests', aliases };
    const { others, selfImporters } = await loadedUnits(tree, files, use);
    for (const each of covered) if (await loadsOwnOutput(tree, each, check, selfImporters, root)) others.add(each);
    // An unknown program may load any package that its own depends on, with no import to show it.
    if (kind === 'other')
      for (const each of tree.declaredBy(unit)) if (entriesOf(tree, each).length > 0) others.add(each);
    if (others.delete(unit)) [loadsOwn, own] = [true, await packageRecipe(tree, unit)];
    recipes.push(...(await recipesOf(tree, others)));
    // Where only the script's own `tsc -b` can build another package, that is what the check loads.
    for (const other of others) loadsOwn ||= (await packageRecipe(tree, other)) === undefined;
  }
  for (const each of covered)
    if (tree.framework(each)?.neededBy.includes(kind)) recipes.push(typesRecipe(tree, each) as Recipe);

  const mayRunOutput = kind === 'tests' && !/^(?:jest|vitest|bun)$/.test(program);
  const first: Check[] = [];
  for (const command of check.before.filter((each) => !generatesTypes(tree, each))) {
    const emits = command.kind === 'types' && !loadsOwn ? await whereEmits(tree, command) : undefined;
    if (emits === undefined || (emits === 'apart' && mayRunOutput) || (emits === 'beside' && kind === 'tests'))
      first.push(command);
  }
  const loadsBefore = loadsOwn || mayRunOutput || first.some((command) => command.kind !== 'build');
  return { recipes, before: beforeRecipe(tree, unit, first, own), own, loadsBefore };
}

/** The units whose files a check looks at, if it follows their imports. */
function unitsCovered(tree: BuildTree, { dir, kind, program = '', args = [], roots }: Needy): string[] {
  const unit = tree.unitOf(dir);
  if (kind === 'format' || SINGLE_FILE_TOOL.test(program) || (program === 'oxlint' && !args.includes('--type-aware')))
    return [];
  if (roots) return [...new Set([unit, ...roots.map((file) => tree.unitOf(file))])];
  const isCovered = (each: string): boolean =>
    isWithin(dir, each) &&
    !isSample(unit, `${each}/`) &&
    !tree.settingsOf(each).some((file) => LOCKFILE.test(file)) &&
    (kind !== 'tests' || tree.filesOf(each).some((file) => fileKind(file) === 'test'));
  return [...tree.units].filter((each) => each === unit || isCovered(each));
}

/** Whether a command of a script is the framework's generator, which has a recipe of its own. */
function generatesTypes(tree: BuildTree, { dir, program, args }: Check): boolean {
  return tree.framework(tree.unitOf(dir))?.command === [program.replace(/^nuxi$/, 'nuxt'), ...args].join(' ');
}

/** What must be there before a recipe can run. */
export function prerequisites(tree: BuildTree, recipe: Recipe): Promise<Recipe[]> {
  return tree.once(`prerequisites ${recipe.id}`, async () => {
    const { dir, role, task } = recipe;
    const files = role === 'types' ? tree.settingsOf(dir) : tree.filesOf(dir).filter((file) => !isSample(dir, file));
    const isCompiled = role !== 'types' && role !== 'task';
    const { others } = await loadedUnits(tree, files, { code: true, types: isCompiled, aliases: true });
    const generators = task === undefined ? [] : await generatorsBefore(tree, dir, task);
    const types =
      isCompiled && tree.framework(dir)?.neededBy.includes('tests') ? [typesRecipe(tree, dir) as Recipe] : [];
    return [...(await recipesOf(tree, others)).filter((other) => other.dir !== dir), ...generators, ...types];
  });
}

/** False spares a project that builds nothing the wait for its import graph. */
function mayBuild(tree: BuildTree): boolean {
  return tree.once(
    'may build',
    () =>
      tree.has('nx.json') ||
      [...tree.units].some(
        (unit) => entriesOf(tree, unit).length > 0 || /\btsc\b/.test(JSON.stringify(tree.manifest(unit).scripts ?? {})),
      ),
  );
}

async function recipesOf(tree: BuildTree, units: Iterable<string>): Promise<Recipe[]> {
  const recipes = await Promise.all([...units].sort().map((unit) => packageRecipe(tree, unit)));
  return [...new Set(recipes)].filter((recipe) => recipe !== undefined);
}

function isSample(unit: string, file: string): boolean {
  return SAMPLES.test(file.slice(unit.length)) && !/(?:^|\/)src\//.test(file) && !fileKind(file).startsWith('test');
}

/** Where a compiler of a script writes: into an output folder, or beside the sources. */
async function whereEmits(tree: BuildTree, { dir, args }: Check): Promise<'nowhere' | 'apart' | 'beside'> {
  const named = args.find(
    (_, at) => /^(?:-[pb]|--project|--build)$/.test(args[at - 1] ?? '') && !args[at]?.startsWith('-'),
  );
  const place = joinPath(dir, named ?? '');
  const { projects } = await tree.graph();
  const project = projects.find(({ file }) => file === place || file === path.posix.join(place, 'tsconfig.json'));
  if (project?.options.noEmit) return 'nowhere';
  return project?.options.outDir !== undefined || args.some((arg) => /^(?:--outDir|-b|--build)$/.test(arg))
    ? 'apart'
    : 'beside';
}

function beforeRecipe(
  tree: BuildTree,
  unit: string,
  first: readonly Check[],
  own: Recipe | undefined,
): Recipe | undefined {
  if (first.length === 0) return undefined;
  const commands = first.map(({ text, dir, env, kind }) => ({ text, dir, env, mayFail: kind !== 'build' }));
  const id = `the build in ${nameOf(tree, unit)} (${hash(commands).slice(0, 6)})`;
  return { id, dir: unit, commands, outputs: own?.outputs ?? [], role: 'before' };
}
