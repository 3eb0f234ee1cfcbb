import fs from 'node:fs';
import path from 'node:path';
import { isFolder } from '../basics/file-system.js';
import type { Repository } from '../change/git/repository.js';

/** Package managers rewrite one of these on every install. */
export const INSTALL_RECORDS = ['.package-lock.json', '.modules.yaml', '.yarn-state.yml', '.yarn-integrity'];

/** Tools keep their caches in these folders of a node_modules, so each copy has its own. */
export const TOOL_SCRATCH = /^\.(?:.*cache.*|vite.*|tmp)$/;

/** A dot folder of a node_modules that no package manager fills, such as .prisma. */
export function isGeneratedFolder(name: string): boolean {
  return name.startsWith('.') && !/^\.(?:bin|pnpm|store|bun|deno|ignored.*)$/.test(name) && !TOOL_SCRATCH.test(name);
}

/** The nearest folder above `root` that has a node_modules, as from a worktree inside the main checkout. */
export function modulesAbove(root: string): string | undefined {
  const parent = path.dirname(root);
  if (parent === root) return undefined;
  return fs.existsSync(path.join(parent, 'node_modules')) ? parent : modulesAbove(parent);
}

/**
 * The main checkout, if this is a linked worktree that uses its node_modules, through a link or from inside it. The
 * workspace links there name the main checkout's packages, and must lead into the copy all the same.
 */
export function sharedInstall({ root, commonDir }: Repository): string | undefined {
  const own = path.join(root, 'node_modules');
  const holder = isFolder(own) ? path.dirname(fs.realpathSync.native(own)) : modulesAbove(root);
  return holder !== root && holder === path.dirname(commonDir) ? holder : undefined;
}
