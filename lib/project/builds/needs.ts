import path from 'node:path';
import { hash } from '../../basics/hash.js';
import { isWithin, joinPath } from '../../basics/repository-paths.js';
import { fileKind } from '../../source/file-kind.js';
import type { Check } from '../checks/types.js';
import type { BuildTree } from './build-tree.js';
import { loadsOwnOutput, heedsAliases } from './loaded-output.js';
import { entriesOf, generatorsBefore, nameOf, packageRecipe, typesRecipe } from './recipes.js';
import type { Needy, Recipe } from './types.js';

const SAMPLES = /(?:^|\/)(?:examples?|samples?|demos?|templates?|bench(?:marks?)?)\//;
/** These never follow an import into another package. */
const SINGLE_FILE_TOOL = /^(?:biome|prettier|dprint|oxfmt|stylelint|markdownlint(?:-cli2)?|cspell|jshint)$/;
const NOT_TYPED = /\.(?:css|s[ac]ss|less|svg|png|wasm)$/;

/** What a tool takes from the packages that it loads. */
interface Use {
  code: boolean;
  types: boolean;
  /** It follows a tsconfig's `paths`, or aliases of its own. */
  aliases: boolean;
}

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
  const { kind, program = '', args = [], script } = check;
  const isSingleFile =
    kind === 'format' || SINGLE_FILE_TOOL.test(program) || (program === 'oxlint' && !args.includes('--type-aware'));
  const below = isSingleFile
    ? []
    : [...tree.units].filter((each) => each === unit || (isWithin(check.dir, each) && !isSample(unit, `${each}/`)));
  const recipes = script === undefined ? [] : await generatorsBefore(tree, unit, script);
  let loadsOwn = false;
  let own: Recipe | undefined;
  if (!isSingleFile && mayBuild(tree)) {
    const aliases = kind !== 'tests' || (await heedsAliases(tree, check));
    const use = { code: kind !== 'types', types: kind !== 'tests' || program === 'tsd', aliases };
    const hasTests = (each: string): boolean => tree.filesOf(each).some((file) => fileKind(file) === 'test');
    const checked = kind === 'tests' ? below.filter((each) => each === unit || hasTests(each)) : below;
    const files = checked.flatMap((each) => tree.filesOf(each)).filter((file) => !isSample(unit, file));
    const { others, selfImporters } = await loadedUnits(tree, files, use);
    recipes.push(...(await recipesOf(tree, others)));
    for (const each of below) {
      if (!(await loadsOwnOutput(tree, each, check, selfImporters, root))) continue;
      if (each === unit) [loadsOwn, own] = [true, await packageRecipe(tree, unit)];
      else recipes.push(...(await recipesOf(tree, [each])));
    }
    // Where only the script's own `tsc -b` can build another package, that is what the check loads.
    for (const other of others) loadsOwn ||= (await packageRecipe(tree, other)) === undefined;
  }
  for (const each of below)
    if (tree.framework(each)?.neededBy.includes(kind)) recipes.push(typesRecipe(tree, each) as Recipe);

  const compilesItself = kind !== 'tests' || /^(?:jest|vitest|bun)$/.test(program);
  const first: Check[] = [];
  for (const command of check.before) {
    const generator = tree.framework(tree.unitOf(command.dir))?.command;
    if (
      generator?.split(' ')[1] === command.args[0] &&
      /^(?:nuxi|next|nuxt|astro|svelte-kit|react-router)$/.test(command.program)
    )
      continue;
    const emits = command.kind === 'types' ? await whereEmits(tree, command) : undefined;
    if (emits === 'nowhere' && !loadsOwn) continue;
    if (emits === 'apart' && !loadsOwn && compilesItself) continue;
    if (emits === 'beside' && !loadsOwn && kind !== 'tests') continue;
    first.push(command);
  }
  const loadsBefore = loadsOwn || !compilesItself || first.some((command) => command.kind !== 'build');
  return { recipes, before: beforeRecipe(tree, unit, first, own), own, loadsBefore };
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

/** The units whose output some files load, directly or through sources, and the files that load their own unit's. */
async function loadedUnits(
  tree: BuildTree,
  files: readonly string[],
  use: Use,
): Promise<{ others: Set<string>; selfImporters: Set<string> }> {
  const graph = await tree.graph();
  const reached = graph.withImported(files);
  const others = new Set<string>();
  const selfImporters = new Set<string>();
  for (const { file, dir, code, types, typeOnly, isAliased } of graph.unbuilt()) {
    if (!reached.has(file) || (isAliased && use.aliases)) continue;
    const output = (use.code && !typeOnly && code) || (use.types && !NOT_TYPED.test(types ?? '') && types);
    if (!output) continue;
    const producer = dir ?? tree.unitOf(output);
    if (producer === tree.unitOf(file)) selfImporters.add(file);
    else others.add(producer);
  }
  // What is declared but never imported is loaded in some other way: as a preset, a style sheet or a program.
  const units = new Set([...reached].map((file) => tree.unitOf(file)));
  for (const declared of new Set(files.map((file) => tree.unitOf(file))).values()) {
    for (const unit of tree.declaredBy(declared)) {
      const isPathMapped = graph.projects.some(
        ({ dir, options }) =>
          isWithin(dir, declared) && String(tree.manifest(unit).name) in { ...options.paths?.patterns },
      );
      if (!units.has(unit) && !(isPathMapped && use.aliases) && entriesOf(tree, unit).length > 0) others.add(unit);
    }
  }
  return { others, selfImporters };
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
