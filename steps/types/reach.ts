import {
  areasOf,
  changedCode,
  checkerOf,
  folderOf,
  foldersAbove,
  isWithin,
  once,
  pathsOf,
  readTsconfig,
  type Check,
} from '../../lib/internal.js';
import { fileKind, type StepContext } from '../../lib/step-api.js';

const SOURCE = /\.(?:[cm]?[jt]sx?|vue|svelte|astro)$/;
/** JSON, and the files that decide what is installed. */
const SETTINGS = /\.json$|(?:^|\/)(?:yarn\.lock|bun\.lockb?|pnpm-[\w-]+\.yaml)$/;

/** How far a change can affect types. The import graph is built only if there is a choice to make. */
export interface Reach {
  /** Whether anything has changed that a type checker may read. */
  hasInputs: boolean;
  /** The changed files and all that import them. */
  files(): Promise<ReadonlySet<string>>;
  includes(config: string): Promise<boolean>;
  notes: string[];
}

export function findReach(context: StepContext, checks: readonly Check[]): Reach {
  const { tree, base } = context;
  const entries = changedCode(context);
  const changed = pathsOf(entries);
  const links = entries.filter(({ type }) => type !== 'file').map(({ path }) => path);
  // A framework or a generator may make types from a file of any kind.
  const readsAll = checks.filter((check) => check.before.length > 0 || checkerOf(check)?.templates);
  const isInput = (file: string): boolean =>
    SOURCE.test(file) || SETTINGS.test(file) || links.includes(file) || readsAll.some(({ dir }) => isWithin(dir, file));
  // Nothing imports a tsconfig, a manifest or a file of global types, so their whole package counts.
  const unimported = changed.filter(
    (file) => links.includes(file) || SETTINGS.test(file) || fileKind(file) === 'declaration',
  );

  const files = once(async () => {
    const existing = await tree.files();
    const gone = changed.filter((file) => !existing.has(file));
    const orphaned = gone.length > 0 ? (await base.imports()).withImporters(gone) : [];
    const importers = (await tree.imports()).withImporters([...changed, ...orphaned]);
    return new Set([...importers, ...(await scopeDependents(context, changed))]);
  });

  const reachOf = async (reached: Iterable<string>): Promise<(config: string) => boolean> => {
    const [packages, copy] = await Promise.all([tree.packages(), tree.checkout()]);
    const inputs = [...reached].filter(isInput);
    const owners = [...new Set(inputs.flatMap((file) => packages.ownerOf(file) ?? []))];
    const dependents = packages.dependentsOf(owners).map(({ dir }) => dir);
    const holding = new Set([...inputs.flatMap(foldersAbove), ...dependents]);
    const touched = new Set([...owners.map(({ dir }) => dir), ...dependents]);
    const widened = [...new Set(unimported.map((file) => packages.ownerOf(file)?.dir ?? ''))];
    return (config) => {
      if (holding.has(folderOf(config)) || touched.has(packages.ownerOf(config)?.dir ?? '')) return true;
      if (widened.some((dir) => isWithin(dir, config))) return true;
      const { chain, lists } = readTsconfig(copy, config);
      return inputs.some((file) => chain.includes(file) || lists(file));
    };
  };
  const directly = once(() => reachOf(changed));
  const byImports = once(async () => reachOf(await files()));
  const isWidened = checks.length > 1 && !context.wholeProject && unimported[0];
  return {
    hasInputs: changed.some(isInput),
    files,
    includes: async (config) => context.wholeProject || (await directly())(config) || (await byImports())(config),
    notes: isWidened ? [`Widened to every project of its package, as ${unimported[0]} changed.`] : [],
  };
}

/** With `scopes`, the files of every area that depends, directly or not, on one that changed. */
async function scopeDependents(context: StepContext, changed: readonly string[]): Promise<string[]> {
  if (!context.config.scopes) return [];
  const areas = [...new Set(changed.map(await areasOf(context)))];
  return [...(await context.tree.files()).keys()].filter((file) => areas.some((area) => area.isInDependent(file)));
}
