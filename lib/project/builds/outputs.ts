// What a package.json says about its build. The import graph, the carried files and the builds all go by this.
import { joinPath } from '../../basics/repository-paths.js';
import type { Manifest } from '../../source/types.js';

const ENTRY_FIELDS = ['main', 'module', 'types', 'typings', 'exports', 'imports', 'bin', 'svelte', 'style'];
const OUTPUT_FLAG = /\s(?:--out-?dir|--out-?file|--output-path|-d)[= ]["']?([\w.][\w./-]*)/gi;
const GENERATED_FOLDER =
  /(?:^|\/)(?:[._]{0,2}generated_{0,2}|gen|codegen|\.(?:nuxt|svelte-kit|astro|prisma|react-router|contentlayer))\//;
const NOT_THE_CODE = /watch|dev|doc|site|demo|example|story|clean|analy|release|publish/;
const CALLS_WORKSPACES = /\b(?:turbo|lerna|nx|workspaces?)\b|\s(?:-r|-ws|--recursive|--filter)\b/;

/** The paths, within a package, of its entries and of what its build scripts say they write. Any may be a source. */
export function namedOutputs(manifest: Manifest): string[] {
  const pending = ENTRY_FIELDS.map((field) => manifest[field]);
  for (const value of pending) if (typeof value === 'object' && value) pending.push(...Object.values(value));
  const scripts = Object.entries(manifest.scripts ?? {}).filter(([name]) => /build|compile|test/.test(name));
  const flagged = scripts.flatMap(([, text]) => [...String(text).matchAll(OUTPUT_FLAG)].map(([, place]) => place));
  const paths = [...pending, ...flagged].filter((value) => typeof value === 'string').map((value) => joinPath(value));
  return [...new Set(paths)].filter((entry) => entry !== '' && !/^\.\.|node_modules/.test(entry));
}

/** The scripts that build a package. */
export function buildScripts({ scripts }: Manifest): string[] {
  const names = Object.keys(scripts ?? {});
  const usual = ['build', 'compile', 'bundle'].find((name) => names.includes(name));
  const parts = names.filter((name) => /^build[:-]/.test(name) && !NOT_THE_CODE.test(name));
  if (usual || parts.length > 0) return usual ? [usual] : parts;
  const isBuild = (name: string): boolean => !/^$|husky|hook|publish|git /.test(String(scripts?.[name] ?? ''));
  return ['prepare', 'prepack', 'prepublishOnly'].filter(isBuild).slice(0, 1);
}

/** Whether the root's own build makes what the workspaces have no script for, as `tsc -b` does. */
export function buildsWorkspaces({ scripts }: Manifest): boolean {
  return typeof scripts?.build === 'string' && !CALLS_WORKSPACES.test(scripts.build);
}

/** It may come from a database or a server, so the working tree's is carried rather than made again. */
export function isGeneratedCode(entry: string): boolean {
  return GENERATED_FOLDER.test(entry);
}

/** The usual output folders that hold these files. An application's manifest names none. */
export function usualOutputs(dir: string, files: readonly string[]): string[] {
  const folders = ['dist', 'build', 'out'].map((name) => joinPath(dir, name));
  return folders.filter((folder) => files.some((file) => file.startsWith(`${folder}/`)));
}
