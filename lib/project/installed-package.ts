import fs from 'node:fs';
import path from 'node:path';
import type { Manifest } from '../source/types.js';
import { VerifyError } from '../verify-error.js';

export interface InstalledPackage {
  /** Its real folder, as an absolute path. */
  dir: string;
  version: string;
  major: number;
}

/** The package that code in `from` (an absolute folder) would load. Global folders and NODE_PATH do not count. */
export function findInstalled(name: string, from: string): InstalledPackage | undefined {
  const manifest = path.join(from, 'node_modules', name, 'package.json');
  if (!fs.existsSync(manifest))
    return path.dirname(from) === from ? undefined : findInstalled(name, path.dirname(from));
  const version = versionIn(manifest, name);
  return { dir: fs.realpathSync(path.dirname(manifest)), version, major: Number.parseInt(version) };
}

function versionIn(manifest: string, name: string): string {
  try {
    return (JSON.parse(fs.readFileSync(manifest, 'utf8')) as { version?: string }).version ?? '0';
  } catch (error) {
    throw new VerifyError(`The installed ${name} is damaged: ${(error as Error).message}`, 'Install it again.');
  }
}

/** For a tool that the project is configured for, whose absence must never be a skip. Errors name `folder`. */
export function requireInstalled(name: string, from: string, folder: string): InstalledPackage {
  const installed = findInstalled(name, from);
  if (installed) return installed;
  if (fs.existsSync(path.join(from, ...(folder ? folder.split('/').map(() => '..') : []), '.pnp.cjs')))
    throw usesPlugAndPlay();
  const project = folder === '' ? 'project' : `project in ${folder}`;
  const hint = `Install the dependencies of the ${project} (for example, \`npm install\`), or add ${name} to them.`;
  throw new VerifyError(`The ${project} uses ${name}, but it is not installed.`, hint);
}

/** The script behind one of a package's programs, as an absolute path. */
export function programOf({ dir }: InstalledPackage, program: string): string {
  const { bin } = JSON.parse(fs.readFileSync(path.join(dir, 'package.json'), 'utf8')) as {
    bin?: string | Record<string, string>;
  };
  return path.join(dir, (typeof bin === 'string' ? bin : bin?.[program]) ?? '');
}

export function declaresDependency(manifest: Manifest, name: string): boolean {
  return [manifest.dependencies, manifest.devDependencies].some((group) => group?.[name] !== undefined);
}

export function usesPlugAndPlay(): VerifyError {
  const hint =
    'Run `yarn config set nodeLinker node-modules`, add node_modules to .gitignore, run `yarn install`, and try again.';
  return new VerifyError("verifybuild needs a node_modules folder, which Yarn Plug'n'Play does not make.", hint);
}
