import path from 'node:path';
import { readFolder, readRecord, statsOf } from '../basics/file-system.js';
import { hash } from '../basics/hash.js';
import type { Manifest } from '../source/types.js';
import { INSTALL_RECORDS, modulesAbove } from './installs.js';

/** Generated into node_modules, with no install. */
const GENERATED_CLIENTS = ['.prisma/client/index.js'];

/** These differ between a terminal, npx, a hook and an agent's shell. Any other variable may matter to a test. */
const INCIDENTAL_NAMES = `_ PATH Path PWD OLDPWD SHLVL INIT_CWD NODE NODE_PATH COLOR NO_COLOR FORCE_COLOR COLORTERM COLUMNS
  LINES EDITOR VISUAL PAGER PS\\d WINDOWID GPG_TTY AI_AGENT MANPATH SDKROOT CPATH LIBRARY_PATH MSYSTEM EXEPATH`;
const INCIDENTAL_PREFIXES = `GIT GITHEAD npm NPM pnpm PNPM YARN BERRY COREPACK LEFTHOOK HUSKY TERM ITERM KITTY WT TMUX SSH
  VSCODE XPC XDG_SESSION ATUIN STARSHIP CLAUDE CLAUDECODE CODEX CURSOR COPILOT GEMINI`;
const anyOf = (words: string): string => `(?:${words.split(/\s+/).join('|')})`;
/** A key is kept whatever its prefix, since tests that need one are often skipped without it. */
const INCIDENTAL_VARIABLE = new RegExp(
  `^(?!.*_API_KEY$)(?:${anyOf(INCIDENTAL_NAMES)}|${anyOf(INCIDENTAL_PREFIXES)}(?:_\\w*)?)$`,
);

/** A hash of what tools see besides the tree. `ignored` shows where the node_modules folders are. */
export function toolsFingerprint(
  root: string,
  ignored: readonly string[],
  carried: ReadonlyMap<string, string>,
): string {
  const above = modulesAbove(root);
  const folders = new Set([
    path.join(root, 'node_modules'),
    ...ignored.filter((entry) => /(?:^|\/)node_modules\/?$/.test(entry)).map((entry) => path.resolve(root, entry)),
    ...(above ? [path.join(above, 'node_modules')] : []),
  ]);
  return hash(
    process.version,
    [...folders].map(installStamps),
    [...folders].map(packageNames),
    [...carried],
    relevantVariables(),
  );
}

/** The environment, sorted, less what depends on how verify was started. */
export function relevantVariables(): [string, string | undefined][] {
  return Object.entries(process.env)
    .filter(([name]) => !INCIDENTAL_VARIABLE.test(name))
    .sort();
}

/** Also stamps each direct dependency, which can be relinked or patched without an install. */
function installStamps(modules: string): string[] {
  const manifests = directDependencies(path.join(modules, '..', 'package.json')).map((name) => `${name}/package.json`);
  return [...INSTALL_RECORDS, ...GENERATED_CLIENTS, ...manifests].map((file) => {
    const stats = statsOf(path.join(modules, file));
    return `${stats?.ino}:${stats?.size}:${stats?.mtimeMs}`;
  });
}

/** Shows a package that was put there or removed by hand. Tools keep their scratch files in dot folders. */
function packageNames(modules: string): string[] {
  return readFolder(modules).flatMap(({ name }) => (name.startsWith('.') ? [] : name));
}

function directDependencies(manifest: string): string[] {
  const { dependencies, devDependencies } = readRecord<Manifest>(manifest) ?? {};
  return Object.keys({ ...dependencies, ...devDependencies });
}
