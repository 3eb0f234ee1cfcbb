import { joinPath } from '../basics/repository-paths.js';
import type { Snapshot } from '../change/types.js';
import type { Check } from '../project/checks/types.js';
import { declaresDependency } from '../project/installed-package.js';

const EXTENSIONS = ['js', 'cjs', 'mjs', 'ts', 'cts', 'mts', 'json', 'jsonc', 'yml', 'yaml'];

/** The packages that have no test script, but one of a runner's configuration files or the runner itself. */
export async function packagesImplying(
  snapshot: Snapshot,
  found: readonly Check[],
  runner: string,
  configNames: readonly string[],
): Promise<string[]> {
  const [files, { all }] = await Promise.all([snapshot.files(), snapshot.packages()]);
  const configs = configNames.flatMap((name) => EXTENSIONS.map((extension) => `${name}.${extension}`));
  return all
    .filter(({ dir }) => !found.some((check) => check.kind === 'tests' && check.dir === dir && !check.notRun))
    .filter(({ dir, manifest }) => {
      if (manifest[runner] !== undefined || configs.some((name) => files.has(joinPath(dir, name)))) return true;
      // In a monorepo, the root lists tools on behalf of its packages.
      return all.length === 1 && declaresDependency(manifest, runner);
    })
    .map(({ dir }) => dir);
}
