import { globMatcher } from '../basics/glob-matcher.js';
import { remember } from '../basics/memo.js';
import type { Package } from '../source/types.js';
import type { StepContext } from '../step-context.js';

/** The package or scope that a file lies in. */
export interface Area {
  /** As in "every test of ...". */
  name: string;
  /** Whether a path belongs to it. The repository's root holds everything. */
  holds(path: string): boolean;
  /** The names of the packages and scopes that depend on it, directly or not. */
  dependents: string[];
  isInDependent(path: string): boolean;
}

/** Finds the area of any path. Paths in the same package and scopes get the same object. */
export async function areasOf({ tree, config }: StepContext): Promise<(path: string) => Area> {
  const packages = await tree.packages();
  const scopes = Object.entries(config.scopes ?? {}).map(([name, { path, dependsOn = [] }]) => ({
    name,
    dependsOn,
    holds: globMatcher(path),
  }));
  type Scope = (typeof scopes)[number];

  const describe = (owner: Package | undefined, own: readonly Scope[]): Area => {
    const reached = new Set(own);
    for (const used of reached) for (const user of scopes) if (user.dependsOn.includes(used.name)) reached.add(user);
    const dependentScopes = [...reached].slice(own.length);
    const dependentPackages = new Set(owner ? packages.dependentsOf([owner]) : []);
    const dir = owner?.dir ?? '';
    return {
      name: own[0]?.name ?? (dir || 'the project'),
      holds: (path) =>
        own.length > 0 ? own.some(({ holds }) => holds(path)) : dir === '' || path.startsWith(`${dir}/`),
      dependents: [
        ...dependentScopes.map(({ name }) => name),
        ...[...dependentPackages].map((user) => user.dir || '.'),
      ],
      isInDependent: (path) =>
        dependentScopes.some(({ holds }) => holds(path)) ||
        (dependentPackages.size > 0 && dependentPackages.has(packages.ownerOf(path) as Package)),
    };
  };

  const known = new Map<string, Area>();
  return (path) => {
    const owner = packages.ownerOf(path);
    const own = scopes.filter(({ holds }) => holds(path));
    const key = JSON.stringify([owner?.dir, own.map(({ name }) => name)]);
    return remember(known, key, () => describe(owner, own));
  };
}
