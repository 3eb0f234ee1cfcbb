import { isWithin } from '../basics/repository-paths.js';
import type { Snapshot } from '../change/types.js';

/** The dependencies of the packages that hold a path. */
export async function declaredFor(snapshot: Snapshot, path: string): Promise<[name: string, range: string][]> {
  return (await snapshot.packages()).all
    .filter(({ dir }) => isWithin(dir, path))
    .flatMap(({ manifest }) => Object.entries({ ...manifest.dependencies, ...manifest.devDependencies }));
}
