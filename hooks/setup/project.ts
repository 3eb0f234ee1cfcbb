import fs from 'node:fs';
import path from 'node:path';
import { relativeTo } from '../../lib/basics/repository-paths.js';
import { Repository } from '../../lib/change/git/repository.js';
import { parseManifest } from '../../lib/project/find-packages.js';
import { declaresDependency } from '../../lib/project/installed-package.js';
import type { Manifest } from '../../lib/source/types.js';
import { pathWithin } from '../../lib/workspace/real-folder.js';
import { readConfiguredHooks, type ConfiguredHooks } from './configured-hooks.js';
import { readText, realTarget } from './paths.js';
import { belongsTo } from './plan.js';

export const GIT_HOOKS = ['pre-commit', 'pre-merge-commit', 'pre-push'] as const;
export type GitHook = (typeof GIT_HOOKS)[number];
/** What each hook passes to our program. */
export function gateArguments(hook: string): string {
  return hook === 'pre-push' ? 'hook pre-push' : '--staged --hook';
}

type PackageManager = 'npm' | 'pnpm' | 'yarn' | 'bun';

/** The package that verifybuild is installed in, and its repository. */
export interface Project {
  repository: Repository;
  /** The package's folder, then each one above it, up to the repository root. */
  folders: [string, ...string[]];
  /** Empty if there is none, or it does not parse. */
  manifest: Manifest;
  packageManager: PackageManager;
  /** Yarn 2 or later. */
  isModernYarn: boolean;
  /** Our program, from the repository root. It need not exist yet. */
  entry: string;
  /** Where git looks for hooks. */
  hooksDir: string;
  /** The value of core.hooksPath, and the level of git's configuration that sets it. */
  hooksPath: { scope: string; value: string } | undefined;
  /** False for a folder that other repositories may use, and for no folder at all, such as /dev/null. */
  ownsHooksDir: boolean;
  configuredHooks: ConfiguredHooks;
}

const ENTRY = 'node_modules/verifybuild/dist/verify.js';
const LOCK_FILES: Record<string, PackageManager> = {
  'pnpm-lock.yaml': 'pnpm',
  'yarn.lock': 'yarn',
  'bun.lock': 'bun',
  'bun.lockb': 'bun',
  'package-lock.json': 'npm',
};

export async function openProject(cwd: string): Promise<Project> {
  const repository = await Repository.open(cwd);
  const folders = foldersUp(repository.root, await findPackage(repository, cwd));
  const pinned = folders.map((dir) => readManifest(dir).packageManager).find(Boolean);
  const [named, version] = String(pinned).split('@');
  const locked = Object.entries(LOCK_FILES).find(([file]) => findUp({ folders }, file))?.[1];
  const packageManager = Object.values(LOCK_FILES).find((name) => name === named) ?? locked ?? 'npm';
  const isModernYarn =
    packageManager === 'yarn' && (parseInt(version ?? '') >= 2 || findUp({ folders }, '.yarnrc.yml') !== undefined);
  const entry = relativeTo(repository.root, findUp({ folders }, ENTRY) ?? path.join(folders[0], ENTRY));
  const [hooks, configuredHooks] = await Promise.all([findHooksDir(repository), readConfiguredHooks(repository)]);
  return {
    repository,
    folders,
    manifest: readManifest(folders[0]),
    packageManager,
    isModernYarn,
    entry,
    configuredHooks,
    ...hooks,
  };
}

/** The nearest file of that name, from the package's folder up. */
export function findUp({ folders }: Pick<Project, 'folders'>, file: string): string | undefined {
  return folders.map((dir) => path.join(dir, file)).find((candidate) => fs.existsSync(candidate));
}

export function isInstalled({ repository, entry }: Project): boolean {
  return fs.existsSync(path.join(repository.root, entry));
}

/** The command that gets a package into node_modules. */
export function installCommand({ packageManager, manifest }: Project, name: string): string {
  if (declaresDependency(manifest, name)) return `${packageManager} install`;
  return `${packageManager} ${packageManager === 'npm' ? 'install' : 'add'} -D ${name}`;
}

async function findPackage(repository: Repository, cwd: string): Promise<string> {
  const { root } = repository;
  const here = fs.realpathSync.native(cwd);
  const above = foldersUp(root, pathWithin(root, here) === undefined ? root : here);
  const usesUs = (dir: string): boolean => declaresDependency(readManifest(dir), 'verifybuild');
  const near = above.find(usesUs) ?? above.find((dir) => fs.existsSync(path.join(dir, ENTRY)));
  if (near) return near;
  const tracked = (await repository.query('ls-files', '-z', '--', '*/package.json'))?.split('\0').filter(Boolean) ?? [];
  const elsewhere = tracked.map((file) => path.dirname(path.join(root, file))).find(usesUs);
  return elsewhere ?? above.findLast((dir) => fs.existsSync(path.join(dir, 'package.json'))) ?? root;
}

async function findHooksDir(repository: Repository): Promise<Pick<Project, 'hooksDir' | 'hooksPath' | 'ownsHooksDir'>> {
  const setting = await repository.query('config', '-z', '--show-scope', '--type=path', '--get', 'core.hooksPath');
  const [scope = '', value = ''] = setting?.split('\0') ?? [];
  const hooksPath = setting === undefined ? undefined : { scope, value };
  // Git joins an empty value and the hook's name with a slash.
  const hooksDir = hooksPath ? path.resolve(repository.root, value || '/') : path.join(repository.commonDir, 'hooks');
  const isForAll = (scope === 'global' || scope === 'system') && path.isAbsolute(value);
  return { hooksDir, hooksPath, ownsHooksDir: !isForAll && belongsTo(repository, realTarget(hooksDir)) };
}

function foldersUp(root: string, dir: string): Project['folders'] {
  return path.relative(root, dir) === '' ? [root] : [dir, ...foldersUp(root, path.dirname(dir))];
}

function readManifest(dir: string): Manifest {
  return parseManifest(readText(path.join(dir, 'package.json')));
}
