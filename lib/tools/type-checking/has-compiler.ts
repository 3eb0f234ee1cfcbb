import path from 'node:path';
import { isWithin } from '../../basics/repository-paths.js';
import type { Snapshot } from '../../change/types.js';
import type { Check } from '../../project/checks/types.js';
import { declaresDependency, findInstalled } from '../../project/installed-package.js';
import type { TypeChecker } from './types.js';

/** False for a tsconfig that is there only for editors: no script runs a compiler, and none is declared or installed. */
export async function hasCompiler(
  { tree, root }: { tree: Snapshot; root: string },
  check: Check,
  checker: TypeChecker,
  folder: string = check.dir,
): Promise<boolean> {
  const above = (await tree.packages()).all.filter(({ dir }) => isWithin(dir, folder));
  return (
    isScripted(check) ||
    checker.templates !== undefined ||
    above.some(({ manifest }) => declaresDependency(manifest, checker.package)) ||
    findInstalled(checker.package, path.join(root, check.dir)) !== undefined
  );
}

/** A script runs it, if only `build`. */
export function isScripted({ env }: Check): boolean {
  return env.npm_lifecycle_event !== undefined;
}
