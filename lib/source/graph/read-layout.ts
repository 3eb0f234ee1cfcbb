import { createRequire } from 'node:module';
import type jsonc from 'jsonc-parser';
import { orUndefined } from '../../basics/or-undefined.js';
import { joinPath, folderOf } from '../../basics/repository-paths.js';
import type { Snapshot } from '../../change/types.js';
import { namedOutputs } from '../../project/builds/outputs.js';
import type { Manifest } from '../types.js';
import { isString } from './package-entries.js';

/** The options of a tsconfig or jsconfig that bear on resolution, with every path relative to the repository root. */
export interface TsOptions {
  baseUrl?: string;
  paths?: { dir: string; patterns: Record<string, unknown> };
  rootDirs?: string[];
  rootDir?: string;
  outDir?: string;
  noEmit?: boolean;
  customConditions?: string[];
}

/** All that resolution depends on, besides which files exist. */
export interface Layout {
  packages: { dir: string; manifest: Manifest; outputs: string[] }[];
  /** Within a folder, tsconfig.json comes before its variants. */
  projects: { file: string; dir: string; options: TsOptions }[];
  /** Each symbolic link, with the repository path that it points at. */
  links: [string, string][];
}

const PROJECT_FILE = /(?:^|\/)[jt]sconfig(?:\.[^/]+)?\.json$/;

export async function readLayout(snapshot: Snapshot): Promise<Layout> {
  const [files, links, { all }] = await Promise.all([snapshot.files(), snapshot.links(), snapshot.packages()]);
  const projectFiles = [...files.keys()].filter((file) => file.endsWith('.json') && PROJECT_FILE.test(file));
  const packages = all.map((found) => {
    const { version, scripts, ...manifest } = found.manifest;
    return { dir: found.dir, manifest, outputs: namedOutputs(found.manifest) };
  });

  const locate = (from: string, name: string): string | undefined => {
    const owner = all.find(({ manifest }) => `${name}/`.startsWith(`${manifest.name}/`));
    const target = owner ? joinPath(owner.dir, name.slice(owner.manifest.name?.length)) : joinPath(from, name);
    return [target, `${target}.json`, joinPath(target, 'tsconfig.json')].find((file) => files.has(file));
  };
  /** `seen` is shared by all that one project extends, which bounds the work when they form a ring. */
  const optionsOf = async (file: string, home: string, seen: Set<string>): Promise<TsOptions> => {
    const config = parseJsonc(await snapshot.read(file).catch(() => undefined));
    const options: TsOptions = {};
    for (const name of [config.extends].flat().filter(isString).reverse()) {
      const parent = locate(folderOf(file), name);
      if (parent === undefined || seen.has(parent)) continue;
      Object.assign(options, { ...(await optionsOf(parent, home, seen.add(parent))), ...options });
    }
    return { ...options, ...ownOptions({ ...(config.compilerOptions as object) }, folderOf(file), home) };
  };
  const projects = projectFiles
    .sort((a, b) => a.length - b.length)
    .map(async (file) => ({
      file,
      dir: folderOf(file),
      options: await optionsOf(file, folderOf(file), new Set([file])),
    }));
  const targets = [...links.keys()].map(async (link): Promise<[string, string][]> => {
    const target = (await snapshot.read(link)) ?? '/';
    return target.startsWith('/') ? [] : [[link, joinPath(folderOf(link), target)]];
  });
  return { packages, projects: await Promise.all(projects), links: (await Promise.all(targets)).flat() };
}

function ownOptions(written: Record<string, unknown>, dir: string, home: string): TsOptions {
  const place = (value: string): string =>
    value.startsWith('${configDir}') ? joinPath(home, value.replace('${configDir}', '')) : joinPath(dir, value);
  const options: TsOptions = {};
  for (const key of ['baseUrl', 'rootDir', 'outDir'] as const) {
    if (isString(written[key])) options[key] = place(written[key]);
  }
  if (typeof written.noEmit === 'boolean') options.noEmit = written.noEmit;
  if (Array.isArray(written.customConditions)) options.customConditions = written.customConditions.filter(isString);
  if (written.paths) options.paths = { dir, patterns: { ...written.paths } };
  if (Array.isArray(written.rootDirs)) options.rootDirs = written.rootDirs.filter(isString).map(place);
  return options;
}

/** A damaged file gives what can be read of it: the syntax and types steps report the damage. */
export function parseJsonc(text = '{}'): Record<string, unknown> {
  const lenient = (): unknown => (createRequire(import.meta.url)('jsonc-parser') as typeof jsonc).parse(text);
  // Comments defeat the quick parser, and deep nesting the lenient one.
  return { ...((orUndefined(() => JSON.parse(text)) ?? orUndefined(lenient)) as object) };
}
