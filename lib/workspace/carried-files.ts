import fs from 'node:fs';
import path from 'node:path';
import { globMatcher } from '../basics/glob-matcher.js';
import { fileKind } from '../source/file-kind.js';

/** A folder with more files than this is carried only when `carry` asks for it. */
const MAX_DEFAULT_FILES = 10_000;
const ENV_FILE = /(?:^|\/)\.env[^/]*$|\.env$/;
const GENERATED_FOLDER =
  /(?:^|\/)(?:[._]{0,2}generated_{0,2}|gen|codegen|\.(?:nuxt|svelte-kit|astro|prisma|react-router|contentlayer))\//;
const BUILD_FOLDER = /(?:^|\/)(?:dist|build|lib|out|esm|cjs|es|types)\/$/;
const NEVER = /(?:^|\/)(?:node_modules|\.git)(?:\/|$)/;

/** Generated code, or the build output of a package. */
export interface Output {
  files: string[];
  /** When its newest file was written. */
  madeAt: number;
  /** The folder of the package, for build output. */
  builtIn: string | undefined;
}

export interface Carried {
  /** Each carried file, with what tells one version of it from the next. */
  files: Map<string, string>;
  /** Ignored paths that stay behind. */
  left: string[];
  outputs: Output[];
}

/** Which of the working tree's git-ignored paths go into the private copies. */
export function chooseCarried(root: string, ignored: readonly string[], carry: readonly string[]): Carried {
  const carried: Carried = { files: new Map(), left: [], outputs: [] };
  const isAsked = globMatcher(carry.filter((glob) => !glob.startsWith('!')));
  const isRefused = globMatcher(carry.filter((glob) => glob.startsWith('!')).map((glob) => glob.slice(1)));
  for (const entry of ignored.filter((candidate) => !NEVER.test(candidate))) {
    const byDefault = isCarriedByDefault(root, entry) ? filesAt(root, entry, MAX_DEFAULT_FILES) : undefined;
    const candidates = byDefault ?? (mayHoldAsked(entry, carry) ? filesAt(root, entry, Infinity) : undefined) ?? [];
    const files = candidates.filter((file) => (byDefault || isAsked(file)) && !isRefused(file));
    let madeAt = 0;
    for (const file of files) {
      const stats = statsOf(path.join(root, file));
      if (stats) carried.files.set(file, `${stats.size}:${stats.mtimeMs}:${stats.ctimeMs}`);
      madeAt = Math.max(madeAt, stats?.mtimeMs ?? 0);
    }
    if (byDefault && !ENV_FILE.test(entry)) {
      carried.outputs.push({
        files,
        madeAt,
        builtIn: BUILD_FOLDER.test(entry) ? path.posix.dirname(entry) : undefined,
      });
    }
    if (files.length === 0 || files.length < candidates.length) carried.left.push(entry);
  }
  return carried;
}

/** A link is carried as the file that it leads to, so that is the one whose edits count. */
function statsOf(file: string): fs.Stats | undefined {
  try {
    return fs.statSync(file);
  } catch {
    return undefined;
  }
}

/** Environment files, generated code, and the build output of packages. */
function isCarriedByDefault(root: string, entry: string): boolean {
  if (ENV_FILE.test(entry) || GENERATED_FOLDER.test(entry)) return true;
  if (!entry.endsWith('/')) return ['source', 'declaration', 'generated'].includes(fileKind(entry));
  return BUILD_FOLDER.test(entry) && fs.existsSync(path.join(root, entry, '..', 'package.json'));
}

/** Spares walking a large ignored folder that no glob can reach into. */
function mayHoldAsked(entry: string, carry: readonly string[]): boolean {
  return carry.some((glob) => {
    const fixedStart = glob.replace(/^\.?\//, '').replace(/[*?[{(].*/s, '');
    return !glob.startsWith('!') && (fixedStart.startsWith(entry.replace(/\/$/, '')) || entry.startsWith(fixedStart));
  });
}

/** The files at or below an entry, or undefined if there are more than `limit`. */
function filesAt(root: string, entry: string, limit: number): string[] | undefined {
  if (!entry.endsWith('/')) return [entry];
  const files: string[] = [];
  const folders = [entry];
  for (const folder of folders) {
    for (const child of readFolder(path.join(root, folder))) {
      if (NEVER.test(child.name)) continue;
      if (child.isDirectory()) folders.push(`${folder}${child.name}/`);
      else if (child.isFile() || child.isSymbolicLink()) files.push(folder + child.name);
    }
    if (files.length > limit) return undefined;
  }
  return files;
}

/** A build in watch mode may remove a folder at any time. */
function readFolder(dir: string): fs.Dirent[] {
  try {
    return fs.readdirSync(dir, { withFileTypes: true });
  } catch {
    return [];
  }
}
