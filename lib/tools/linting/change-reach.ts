import { append } from '../../basics/append.js';
import { hash } from '../../basics/hash.js';
import { folderOf, isWithin } from '../../basics/repository-paths.js';
import { changedCode, pathsOf } from '../../change/changed-code.js';
import { importersOfChangedDependencies } from '../../change/changed-dependencies.js';
import type { Snapshot } from '../../change/types.js';
import { fileKind, isScript } from '../../source/file-kind.js';
import type { ImportGraph } from '../../source/types.js';
import { parseLeniently, readLeniently } from '../../source/within-limits.js';
import type { StepContext } from '../../step-context.js';
import { declaresGlobals, moduleSurface } from './module-surface.js';
import type { Candidate } from './types.js';

const TSCONFIG = /(?:^|\/)[jt]sconfig[^/]*\.json$/;
const HAS_TYPES = /\.(?:[cm]?[jt]sx?|vue|svelte|astro|g[jt]s|json)$/;
/** With more changed modules than this, it is not worth tracing which of them each importer depends on. */
const MAX_TRACED = 50;
/** Stands for a cause that is not one changed file. */
const ANY = '';

export interface Reach {
  /** Names all that other files can see of the change. */
  surface: string;
  /** Each file in which the change may cause a problem from outside, with a hash of the causes. */
  affected: Map<string, Omit<Candidate, 'file'> & { causes: string }>;
}

/** How far the change reaches for rules that read imports or types. Most edits inside a function reach nowhere. */
export function changeReach(context: StepContext): Promise<Reach> {
  return context.shared('reach of lint rules', () => findReach(context));
}

async function findReach(context: StepContext): Promise<Reach> {
  const { tree, base } = context;
  const [files, before] = await Promise.all([tree.files(), base.files()]);
  const surfaces = new Map<string, string>();
  for (const file of pathsOf(changedCode(context))) {
    const [was, now] = await Promise.all([surfaceOf(base, file), surfaceOf(tree, file)]);
    if (was !== now) surfaces.set(file, `${file} ${now}`);
  }
  const surface = hash(...surfaces.values());
  const affected: Reach['affected'] = new Map();
  if (surfaces.size === 0) return { surface, affected };

  const seeds = [...surfaces.keys()].filter((file) => HAS_TYPES.test(file) || files.has(file) !== before.has(file));
  const [graph, old] = await Promise.all([tree.imports(), base.imports()]);
  const causes = new Map<string, string[]>();
  const near = new Set<string>();
  for (const group of seeds.length > MAX_TRACED ? [seeds] : seeds.map((seed) => [seed])) {
    const gone = group.filter((file) => !files.has(file));
    const users = [...usersOf(graph, group), ...usersOf(old, gone)];
    const importers = graph.withImporters([...group, ...users]);
    const declarations = [...importers].filter((file) => fileKind(file) === 'declaration');
    const isGlobal = (await anyGlobal(tree, [...group, ...users, ...declarations])) || (await anyGlobal(base, group));
    const folders = isGlobal ? [''] : group.filter((file) => TSCONFIG.test(file)).map(folderOf);
    const retyped = folders.flatMap((dir) =>
      [...files.keys()].filter((file) => isWithin(dir, file) && HAS_TYPES.test(file)),
    );
    for (const file of new Set([...importers, ...retyped]))
      append(causes, file, group.length > 1 ? ANY : (group[0] as string));
    // A tsconfig also says how imports resolve.
    for (const file of [...users, ...(isGlobal ? [] : retyped)]) near.add(file);
  }
  for (const file of [...(await importersOfChangedDependencies(context)), ...lessUsed(old, graph, seeds)]) {
    append(causes, file, ANY);
    near.add(file);
  }
  for (const [file, through] of causes) {
    affected.set(file, {
      onlyFor: near.has(file) ? 'imports' : 'types',
      through: through.includes(ANY) ? undefined : through,
      causes: hash(through.map((cause) => surfaces.get(cause) ?? surface)),
    });
  }
  return { surface, affected };
}

async function surfaceOf(snapshot: Snapshot, file: string): Promise<string | undefined> {
  const source = isScript(file) ? await parseLeniently(snapshot, file) : undefined;
  return source ? moduleSurface(source) : ((await snapshot.files()).get(file) ?? (await snapshot.links()).get(file));
}

async function anyGlobal(snapshot: Snapshot, files: readonly string[]): Promise<boolean> {
  const isGlobal = async (file: string): Promise<boolean> => {
    const text = await readLeniently(snapshot, file);
    // Most importers need no parsing to rule them out.
    if (/^(?:import|export) /m.test(text) && !/\bdeclare (?:global|module)\b|\bas namespace\b/.test(text)) return false;
    const source = await parseLeniently(snapshot, file);
    return source !== undefined && declaresGlobals(source);
  };
  return (await Promise.all(files.filter((file) => /\.[cm]?tsx?$/.test(file)).map(isGlobal))).includes(true);
}

/** Direct importers, and those of any file that only passes the exports on. */
function usersOf(graph: ImportGraph, files: readonly string[]): Set<string> {
  const users = new Set<string>();
  const sources = new Set(files);
  for (const source of sources) {
    for (const user of graph.importersOf(source)) {
      users.add(user);
      const passesOn = graph.importsOf(user).some(({ kind, target }) => kind === 're-export' && target === source);
      if (passesOn) sources.add(user);
    }
  }
  return users;
}

/** The files of which these no longer use an export, for rules against unused ones. */
function lessUsed(before: ImportGraph, after: ImportGraph, files: readonly string[]): string[] {
  return files.flatMap((file) => {
    const used = new Set(
      after.importsOf(file).flatMap(({ target, names }) => names.map((name) => `${name} ${target}`)),
    );
    const lost = before
      .importsOf(file)
      .filter(({ target, names }) => names.some((name) => !used.has(`${name} ${target}`)));
    return lost.flatMap(({ target }) => target ?? []);
  });
}
