import path from 'node:path';
import { isFolder, readFolder, statsOf } from '../basics/file-system.js';
import { globMatcher } from '../basics/glob-matcher.js';
import { isGeneratedCode } from '../project/builds/outputs.js';
import { fileKind } from '../source/file-kind.js';
import { madeInCopy } from './made-in-copy.js';

interface Bound {
  files: number;
  bytes: number;
}

const MIB = 1024 ** 2;
const GENERATED_BOUND: Bound = { files: 10_000, bytes: Infinity };
const ENTRY_BOUND: Bound = { files: 1000, bytes: 32 * MIB };
const TOTAL_BOUND: Bound = { files: 3000, bytes: 128 * MIB };

const ENV_FILE = /(?:^|\/)\.env[^/]*$|\.env$/;
/** What tools and editors leave. No check reads it, or worse, one would trust it and skip its work. */
const LEFTOVER = new RegExp(
  [
    /(?:^|\/)(?:coverage|logs|test-results|playwright-report|__pycache__|\.husky\/_|(?:vfy|verifybuild)-\w+)\//,
    /(?:^|\/)\.(?:[\w-]*cache|nyc_output|turbo|nx|next|output|angular|wireit|stryker-tmp|idea|vscode|claude|cursor|codex|venv)\//,
    /(?:\.(?:log|tsbuildinfo|swp|pid|DS_Store)|\/\.\w+cache|^\.\w+cache|~)$/,
  ]
    .map(({ source }) => source)
    .join('|'),
);
const NEVER = /(?:^|\/)(?:node_modules|\.git)(?:\/|$)/;
/** Settings and lockfiles, which no generator takes for its schema. */
const NOT_A_SCHEMA = /(?:^|\/)(?:\.|package\.json$|[^/]*(?:lock|config)[^/]*$)/;

export interface Carried {
  /** Each carried file, with what tells one version of it from the next. An empty folder ends in a slash. */
  files: Map<string, string>;
  /** Ignored paths that stay behind. */
  left: string[];
  /** Paths outside the repository that the project names. */
  outside: readonly string[];
  /** Each piece of generated code, and when its newest file was written. */
  generated: { files: string[]; madeAt: number }[];
}

/** Which git-ignored paths of the working tree, and which `outside` it, go into the private copies. */
export function chooseCarried(
  root: string,
  ignored: readonly string[],
  outside: readonly string[],
  carry: readonly string[],
): Carried {
  const carried: Carried = { files: new Map(), left: [], outside, generated: [] };
  const isAsked = globMatcher(carry.filter((glob) => !glob.startsWith('!')));
  const isRefused = globMatcher(carry.filter((glob) => glob.startsWith('!')).map((glob) => glob.slice(1)));
  const isMade = madeInCopy(root);
  const room = { ...TOTAL_BOUND };
  const byDefault = (entry: string): string[] | undefined => {
    if (LEFTOVER.test(entry) || isMade(entry)) return undefined;
    if (isGenerated(entry) || ENV_FILE.test(entry)) return filesAt(root, entry, GENERATED_BOUND.files);
    const files = filesAt(root, entry, Math.min(ENTRY_BOUND.files, room.files))?.filter((file) => !LEFTOVER.test(file));
    const bytes = (files ?? []).reduce((sum, file) => sum + (statsOf(path.join(root, file))?.size ?? 0), 0);
    if (!files || bytes > Math.min(ENTRY_BOUND.bytes, room.bytes)) return undefined;
    room.files -= files.length;
    room.bytes -= bytes;
    return files.length > 0 ? files : [entry];
  };

  const neighbours = outside.flatMap((entry) => {
    const full = path.join(root, entry);
    return isFolder(full) ? `${entry}/` : statsOf(full)?.isFile() ? entry : [];
  });
  for (const entry of [...ignored, ...neighbours].filter((candidate) => !NEVER.test(candidate))) {
    const usual = byDefault(entry);
    const asked = !usual && mayHoldAsked(entry, carry) ? filesAt(root, entry, Infinity) : undefined;
    const candidates = usual ?? asked ?? [];
    const files = candidates.filter((file) => (usual || isAsked(file)) && !isRefused(file));
    let madeAt = 0;
    for (const file of files) {
      // A link is carried as the file that it leads to, so that is the one whose edits count.
      const stats = statsOf(path.join(root, file));
      if (stats) carried.files.set(file, stats.isFile() ? `${stats.size}:${stats.mtimeMs}:${stats.ctimeMs}` : '');
      madeAt = Math.max(madeAt, stats?.mtimeMs ?? 0);
    }
    if (entry.startsWith('../')) continue;
    if (usual && isGenerated(entry)) carried.generated.push({ files, madeAt });
    if (files.length === 0 || files.length < candidates.length) carried.left.push(entry);
  }
  return carried;
}

/**
 * The carried files that a base may have. Code that was generated after a schema changed would bring the change into
 * the base, which would then fail in the same way and excuse it.
 */
export function withoutRegenerated(root: string, carried: Carried, changed: readonly string[]): Carried {
  const schemas = changed.filter((file) => fileKind(file) === 'other' && !NOT_A_SCHEMA.test(file));
  const editedAt = schemas.reduce(
    (first, file) => Math.min(first, statsOf(path.join(root, file))?.mtimeMs ?? 0),
    Infinity,
  );
  const omitted = new Set(carried.generated.flatMap(({ files, madeAt }) => (editedAt <= madeAt ? files : [])));
  return { ...carried, files: new Map([...carried.files].filter(([file]) => !omitted.has(file))) };
}

function isGenerated(entry: string): boolean {
  if (entry.startsWith('../')) return false;
  return isGeneratedCode(entry) || ['source', 'declaration', 'generated'].includes(fileKind(entry));
}

/** Spares walking a large ignored folder that no glob can reach into. */
function mayHoldAsked(entry: string, carry: readonly string[]): boolean {
  return carry.some((glob) => {
    const fixedStart = glob.replace(/^\.?\//, '').replace(/[*?[{(].*/s, '');
    return !glob.startsWith('!') && (fixedStart.startsWith(entry.replace(/\/$/, '')) || entry.startsWith(fixedStart));
  });
}

/** The files at or below an entry; undefined if there are more than `limit`, or if it holds a project of its own. */
function filesAt(root: string, entry: string, limit: number): string[] | undefined {
  if (!entry.endsWith('/')) return limit > 0 ? [entry] : undefined;
  const files: string[] = [];
  const folders = [entry];
  for (const folder of folders) {
    const children = readFolder(path.join(root, folder));
    if (children.length === 0) files.push(folder);
    for (const child of children) {
      if (child.name === '.git' && limit < GENERATED_BOUND.files) return undefined;
      if (NEVER.test(child.name)) continue;
      if (child.isDirectory()) folders.push(`${folder}${child.name}/`);
      else if (child.isFile() || child.isSymbolicLink()) files.push(folder + child.name);
    }
    if (files.length + folders.length > limit) return undefined;
  }
  return files;
}
