import path from 'node:path';
import { folderOf, isFixture, isWithin } from '../../basics/repository-paths.js';
import type { Snapshot } from '../../change/types.js';
import { callsOf, UNKNOWN } from '../../project/script-commands.js';
import type { Package } from '../../source/types.js';

const TSCONFIG = /(?:^|\/)tsconfig(?:[.-][^/]+)?\.json$/;
const NOT_FOR_CHECKING = /tsconfig[.-][^/]*(?:base|common|shared|options|eslint|paths)[^/]*$/;
const FOR_TESTS = /(?:spec|test|jest|e2e)[^/]*$/;
const NOT_AN_OPTION = /^(?:-[pbwvf]|--(?:project|build|watch|verbose|force|pretty|noEmit|incremental))$/;

export interface TsProject {
  /** The path of its tsconfig. */
  config: string;
  /** Compiler options that the package's script adds. */
  flags: string[];
}

export interface TypesSetup {
  /** What the packages' type-check scripts name, or else each tsconfig.json. */
  main: TsProject[];
  /** The rest, such as tsconfig.spec.json, for files that no main project covers. Likeliest first. */
  spare: TsProject[];
}

/** A tree's TypeScript projects; both lists are empty if it has none. It starts no tool. */
export async function detectTypes(snapshot: Snapshot): Promise<TypesSetup> {
  const [files, links, packages] = await Promise.all([snapshot.files(), snapshot.links(), snapshot.packages()]);
  const configs = [...files.keys(), ...links.keys()].filter((file) => TSCONFIG.test(file) && !isFixture(file));
  const scripted = packages.all.flatMap(scriptedProjects).filter(({ config }) => files.has(config));
  const main = new Map(scripted.map((project) => [project.config, project]));
  const scriptedDirs = new Set(scripted.map(({ config }) => folderOf(config)));
  for (const config of configs) {
    const isDefault = path.posix.basename(config) === 'tsconfig.json' && !scriptedDirs.has(folderOf(config));
    if (isDefault && !(await onlySharesOptions(snapshot, config, configs))) main.set(config, { config, flags: [] });
  }
  const rank = (config: string): number => 2 * config.split('/').length + Number(FOR_TESTS.test(config));
  const spare = configs.filter((config) => !main.has(config) && !NOT_FOR_CHECKING.test(config));
  return {
    main: [...main.values()],
    spare: spare.sort((a, b) => rank(b) - rank(a)).map((config) => ({ config, flags: [] })),
  };
}

function scriptedProjects({ dir, manifest }: Package): TsProject[] {
  const scripts = manifest.scripts ?? {};
  return Object.keys(scripts)
    .filter((name) => /type|tsc|check|lint/.test(name) && !/build|watch|gen|emit/.test(name))
    .flatMap((name) => callsOf('tsc', scripts, name))
    .filter(({ args }) => !args.some((arg) => arg.includes(UNKNOWN) || /\.[cm]?tsx?$/.test(arg)))
    .flatMap(({ args }) => {
      const isBuild = args[0] === '-b' || args[0] === '--build';
      const isTarget = (arg: string, at: number): boolean =>
        isBuild ? !arg.startsWith('-') : ['-p', '--project'].includes(args[at - 1] ?? '');
      const isDropped = (arg: string, at: number): boolean =>
        NOT_AN_OPTION.test(/^(?:true|false)$/.test(arg) ? (args[at - 1] ?? '') : arg) || isTarget(arg, at);
      const flags = isBuild ? [] : args.filter((arg, at) => !isDropped(arg, at));
      const targets = args.some(isTarget) ? args.filter(isTarget) : ['.'];
      return targets.map((target) => ({ config: configAt(path.posix.join(dir, target)), flags }));
    });
}

/** tsc takes a folder for the tsconfig.json in it. */
export function configAt(target: string): string {
  return target.endsWith('.json') ? target : path.posix.join(target, 'tsconfig.json');
}

/** A monorepo's root file often lists no inputs. Run as it is, it would check every package with the wrong options. */
async function onlySharesOptions(snapshot: Snapshot, config: string, configs: readonly string[]): Promise<boolean> {
  const dir = folderOf(config);
  if (!configs.some((other) => folderOf(other) !== dir && isWithin(dir, other))) return false;
  return !/"(?:include|files|references)"\s*:/.test((await snapshot.read(config)) ?? '');
}
