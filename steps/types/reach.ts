import { areasOf, changedCode, folderOf, foldersAbove, isWithin, pathsOf, withExtended } from '../../lib/internal.js';
import { fileKind, isScript, type Snapshot, type StepContext } from '../../lib/step-api.js';

/** What the compiler may read: scripts, JSON, and the files that decide what is installed. */
const COMPILER_INPUT = /\.(?:[cm]?[jt]sx?|json|vue|svelte|astro)$|(?:^|\/)(?:yarn\.lock|pnpm-[\w-]+\.yaml)$/;

/** How far a change can affect types. */
export interface Reach {
  /** The changed files and all that import them. */
  files: ReadonlySet<string>;
  includes(config: string): boolean;
  notes: string[];
}

/** With a single project there is nothing to choose between, so the import graph is not built. */
export async function findReach(context: StepContext, configs: readonly string[]): Promise<Reach> {
  const { tree, base } = context;
  const hasChoice = configs.length > 1;
  if (context.wholeProject) return { files: new Set((await tree.files()).keys()), includes: () => true, notes: [] };
  const entries = changedCode(context);
  const changed = pathsOf(entries);
  const existing = await tree.files();
  const gone = changed.filter((file) => !existing.has(file));
  const orphaned = hasChoice && gone.length > 0 ? (await base.imports()).withImporters(gone) : [];
  const files = hasChoice ? (await tree.imports()).withImporters([...changed, ...orphaned]) : new Set(changed);
  for (const file of await scopeDependents(context, changed)) files.add(file);

  const packages = await tree.packages();
  const links = entries.filter(({ type }) => type !== 'file').map(({ path }) => path);
  const inputs = [...links, ...[...files].filter((file) => COMPILER_INPUT.test(file))];
  const owners = [...new Set(inputs.flatMap((file) => packages.ownerOf(file) ?? []))];
  // Nothing imports a tsconfig, a manifest or a file of global types, so their whole package counts.
  const unimported = changed.filter(
    (file) =>
      links.includes(file) || (COMPILER_INPUT.test(file) && (!isScript(file) || fileKind(file) === 'declaration')),
  );
  const widened = new Set(unimported.map((file) => packages.ownerOf(file)?.dir ?? ''));
  const dependents = packages.dependentsOf(owners).map(({ dir }) => dir);
  const holding = new Set([...inputs.flatMap(foldersAbove), ...dependents]);
  const touched = new Set([...owners.map(({ dir }) => dir), ...dependents]);
  const reconfigured = await extending(tree, configs, changed);
  return {
    files,
    includes: (config) =>
      reconfigured.has(config) ||
      holding.has(folderOf(config)) ||
      touched.has(packages.ownerOf(config)?.dir ?? '') ||
      [...widened].some((dir) => isWithin(dir, config)),
    notes: hasChoice && unimported[0] ? [`Widened to every project of its package, as ${unimported[0]} changed.`] : [],
  };
}

/** The projects that extend a changed file, which may lie in a package that they do not depend on. */
async function extending(tree: Snapshot, configs: readonly string[], changed: readonly string[]): Promise<Set<string>> {
  const settings = changed.filter((file) => file.endsWith('.json'));
  const found = new Set<string>();
  for (const config of settings.length > 0 ? configs : []) {
    const chain = await withExtended(tree, config);
    if (settings.some((file) => chain.has(file))) found.add(config);
  }
  return found;
}

/** With `scopes`, the files of every area that depends, directly or not, on one that changed. */
async function scopeDependents(context: StepContext, changed: readonly string[]): Promise<string[]> {
  if (!context.config.scopes) return [];
  const areas = [...new Set(changed.map(await areasOf(context)))];
  return [...(await context.tree.files()).keys()].filter((file) => areas.some((area) => area.isInDependent(file)));
}
