import fs from 'node:fs';
import path from 'node:path';
import { isFile } from '../../basics/file-system.js';
import { folderOf, foldersAbove, joinPath, relativeTo } from '../../basics/repository-paths.js';
import { parseJsonc } from '../../source/graph/read-layout.js';

/** Enough of a tsconfig to choose projects by, without starting a compiler. Paths are repository paths. */
export interface Tsconfig {
  /** The file itself, and all that it takes settings from or would if they existed. */
  chain: string[];
  options: Record<string, unknown>;
  references: string[];
  /** It only gathers other projects. */
  isSolution: boolean;
  /** Whether `files`, or `include` less `exclude`, has a path, whatever its extension. */
  lists(file: string): boolean;
}

type Written = Partial<Record<'extends' | 'compilerOptions' | 'references' | (typeof LISTS)[number], unknown>>;
const LISTS = ['files', 'include', 'exclude'] as const;

/** It is read from a copy, since what it extends is often generated or installed. A broken one counts as empty. */
export function readTsconfig(copy: string, config: string): Tsconfig {
  const chain: string[] = [];
  const options = {};
  const lists: Partial<Record<(typeof LISTS)[number], string[]>> = {};
  const visit = (file: string): Written => {
    if (chain.includes(file)) return {};
    chain.push(file);
    const written = parse(path.join(copy, file));
    for (const name of strings([written.extends].flat())) visit(locate(copy, name, file));
    Object.assign(options, written.compilerOptions);
    const resolve = (entry: string): string => {
      const rest = entry.replace(/^\$\{configDir\}/, '');
      return joinPath(folderOf(rest === entry ? file : config), rest);
    };
    for (const key of LISTS) if (Array.isArray(written[key])) lists[key] = strings(written[key]).map(resolve);
    return written;
  };
  const targets = [visit(config).references].flat().map((entry) => (entry as { path?: unknown } | undefined)?.path);
  const references = strings(targets).map((target) => configAt(joinPath(folderOf(config), target)));
  const { files, include = files ? [] : [joinPath(folderOf(config), '**/*')], exclude = [] } = lists;
  // An entry with neither a dot nor a wildcard in its last part is a folder.
  const included = include.map(
    (glob) => new RegExp(`^${toPattern(/[.*?][^/]*$/.test(glob) ? glob : `${glob}/**/*`)}$`),
  );
  const excluded = exclude.map((glob) => new RegExp(`^${toPattern(glob, '')}(?:/|$)`));
  const matches = (patterns: RegExp[], file: string): boolean => patterns.some((each) => each.test(`/${file}`));
  return {
    chain,
    options,
    references,
    isSolution: references.length > 0 && include.length === 0 && !files?.length,
    lists: (file) => files?.includes(file) || (matches(included, file) && !matches(excluded, file)),
  };
}

/** tsc takes a folder for the tsconfig.json in it. */
export function configAt(target: string): string {
  return target.endsWith('.json') ? target : joinPath(target, 'tsconfig.json');
}

function parse(file: string): Written {
  return isFile(file) ? parseJsonc(fs.readFileSync(file, 'utf8')) : {};
}

function strings(values: readonly unknown[]): string[] {
  return values.filter((value) => typeof value === 'string');
}

function locate(copy: string, name: string, from: string): string {
  const places = name.startsWith('.')
    ? [joinPath(folderOf(from), name)]
    : foldersAbove(from).map((dir) => joinPath(dir, 'node_modules', name));
  const candidates = places.flatMap((place) => [place, `${place}.json`, `${place}/tsconfig.json`]);
  const found = candidates.find((file) => isFile(path.join(copy, file)));
  if (found) return relativeTo(copy, fs.realpathSync(path.join(copy, found)));
  return `${places[0]?.replace(/\.json$/, '')}.json`;
}

/** The wildcards of `include` pass over hidden files and folders. */
function toPattern(glob: string, notHidden = '(?!\\.)'): string {
  const parts = glob.split('/').filter(Boolean);
  const sources = parts.map((part) => {
    if (part === '**') return `(?:/${notHidden}[^/]+)*`;
    const literal = part.replace(/[.+^${}()|[\]\\]/g, '\\$&');
    return `/${/^[*?]/.test(part) ? notHidden : ''}${literal.replaceAll('*', '[^/]*').replaceAll('?', '[^/]')}`;
  });
  return sources.join('');
}
