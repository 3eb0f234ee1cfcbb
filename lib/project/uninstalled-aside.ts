import path from 'node:path';
import { isWithin } from '../basics/repository-paths.js';
import type { StepContext } from '../step-context.js';
import { findInstalled } from './installed-package.js';

const SAMPLES = /(?:^|\/)(?:examples?|samples?|demos?|templates?)(?:\/|$)/;

/**
 * Whether a nested package has an install of its own that nobody has run, and can go unchecked: it is an example or
 * a template, or the change does not touch it.
 */
export async function isUninstalledAside({ tree, changes, root }: StepContext, dir: string): Promise<boolean> {
  const manifest = (await tree.packages()).all.find((found) => found.dir === dir)?.manifest;
  if (dir === '' || !manifest) return false;
  if (!SAMPLES.test(dir) && changes.files.some((file) => isWithin(dir, file.path))) return false;
  const needed = Object.keys({ ...manifest.dependencies, ...manifest.devDependencies });
  const isInstalled = (name: string): boolean => findInstalled(name, path.join(root, dir)) !== undefined;
  if (manifest.name !== undefined && isInstalled(manifest.name)) return false;
  const missing = needed.filter((name) => !isInstalled(name)).length;
  // An example may find a few of its packages at the root by chance.
  return SAMPLES.test(dir) ? missing > 0 : missing > needed.length / 2;
}
