import { folderOf, isWithin, joinPath } from '../../basics/repository-paths.js';
import type { Snapshot } from '../../change/types.js';
import type { Check } from '../../project/checks/types.js';
import { fileKind, isScript } from '../../source/file-kind.js';
import { readLeniently } from '../../source/within-limits.js';
import type { StepContext } from '../../step-context.js';
import { configFiles } from './implied-by-config.js';
import type { Linter } from './types.js';

const MANIFEST = /(?:^|\/)package\.json$/;
/** A quoted path such as "./base.json" or '.gitignore'. */
const MENTION = /(?<=["'`])\.[^\s"'`*]+(?=["'`])/g;
const APPLICATION_CODE = /(?:^|\/)(?:src|app|tests?)\//;

/** The changed files that set a check up: the tool's own settings, what those name or import, and its flags' values. */
export async function changedSettings(
  context: StepContext,
  linter: Linter,
  check: Check,
  changed: readonly string[],
): Promise<string[]> {
  const { tree, base } = context;
  const bearsOnCheck = (file: string): boolean => isWithin(check.dir, file) || isWithin(folderOf(file), check.dir);
  const own = await context.shared(`settings of ${linter.name}`, () => configFiles(tree, linter.settings));
  const named = flagValues(check);
  const settings = await withMentioned(tree, [...own.filter(bearsOnCheck), ...named.files]);
  // Configurations name these by package, which the import graph cannot follow.
  const shared = new RegExp(`(?:^|/)\\.?${linter.name}(?:rc[.-]|-config|-plugin|-(?:local-)?rules)`);
  const isSetting = (file: string): boolean =>
    linter.settings.test(file)
      ? bearsOnCheck(file) || settings.has(file)
      : settings.has(file) ||
        named.folders.some((dir) => isWithin(dir, file)) ||
        (shared.test(file) && !/^(?:test|docs)/.test(fileKind(file)));

  const imported = await importedBy(tree, [...settings].filter(isScript));
  const found = changed.filter((file) => isSetting(file) || imported.has(file));
  const keysIn = async (snapshot: Snapshot, file: string): Promise<string> => {
    const manifest = (await snapshot.packages()).ownerOf(file)?.manifest;
    return JSON.stringify(linter.manifestKeys?.map((key) => manifest?.[key]) ?? []);
  };
  for (const file of changed.filter((name) => MANIFEST.test(name) && bearsOnCheck(name))) {
    if ((await keysIn(tree, file)) !== (await keysIn(base, file))) found.push(file);
  }
  return found;
}

/** The tool's package, or a plugin or configuration for it, if the change asks for another version. */
export async function upgradedPackage(
  { tree, base, changes }: StepContext,
  linter: Linter,
  { dir }: Check,
): Promise<string | undefined> {
  const versionsIn = async (snapshot: Snapshot, file: string): Promise<Record<string, string>> => {
    const manifest = (await snapshot.packages()).ownerOf(file)?.manifest;
    return { ...manifest?.dependencies, ...manifest?.devDependencies };
  };
  for (const { path } of changes.files.filter(({ path }) => MANIFEST.test(path) && isWithin(folderOf(path), dir))) {
    const [before, after] = await Promise.all([versionsIn(base, path), versionsIn(tree, path)]);
    const isUpgraded = (name: string): boolean => name in before && before[name] !== after[name];
    const name = Object.keys(after).find((each) => each.includes(linter.name) && isUpgraded(each));
    if (name) return name;
  }
  return undefined;
}

function flagValues({ dir, args }: Check): { files: string[]; folders: string[] } {
  const words = args.flatMap((arg) => (arg.startsWith('-') ? arg.split(/=(.*)/s, 2) : arg));
  const valuesOf = (flag: RegExp): string[] =>
    words.filter((_, at) => flag.test(words[at - 1] ?? '')).map((value) => joinPath(dir, value));
  return {
    files: valuesOf(/^(?:-c|--(?:(?:ts)?config|plugin|parser|\w+-path|suppressions-location))$/),
    folders: valuesOf(/^--(?:rulesdir|config-path)$/).filter((folder) => folder !== ''),
  };
}

/** Code that a setting names is more often something to lint or to ignore than a plugin, unless it stands apart. */
async function withMentioned(tree: Snapshot, start: readonly string[]): Promise<Set<string>> {
  const files = await tree.files();
  const settings = new Set(start);
  for (const file of settings) {
    for (const mention of (await readLeniently(tree, file)).match(MENTION) ?? []) {
      const spellings = ['', '.js'].map((ending) => joinPath(folderOf(file), mention + ending));
      const named = spellings.find((each) => files.has(each));
      if (named && !MANIFEST.test(named) && !APPLICATION_CODE.test(mention)) settings.add(named);
    }
  }
  return settings;
}

async function importedBy(tree: Snapshot, scripts: readonly string[]): Promise<Set<string>> {
  const reached = new Set(scripts);
  for (const file of reached) {
    for (const { target, typeOnly } of (await tree.imports()).importsOf(file))
      if (target && !typeOnly) reached.add(target);
  }
  return reached;
}
