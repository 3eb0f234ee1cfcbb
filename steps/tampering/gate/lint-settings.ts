import { declaresDependency } from '../../../lib/internal.js';
import type { Snapshot } from '../../../lib/step-api.js';
import { dataAt, isData, isUnknown, strings, unknownKeys, type Data } from './data.js';
import { foldersUp, globsIn, ignoresIn, patternLines, type Matcher } from './paths.js';
import { findIn, readSettings, scriptNames } from './read-settings.js';

export type Linter = 'eslint' | 'oxlint' | 'biome';

/** Rules and presets, for some files. Later layers win. */
export interface Layer {
  readonly applies: Matcher;
  /** Its patterns, relative to the repository. */
  readonly globs: readonly string[];
  readonly rules: Data;
  readonly presets: readonly string[];
}

export interface LintSettings {
  readonly format: 'flat' | 'cascade';
  readonly layers: readonly Layer[];
  readonly ignores: Matcher;
  readonly ignoreGlobs: readonly string[];
}

const LEGACY = ['.js', '.cjs', '.yaml', '.yml', '.json', ''].map((extension) => `.eslintrc${extension}`);
const CASCADING: Record<Linter, readonly string[]> = {
  eslint: LEGACY,
  oxlint: ['.oxlintrc.json', '.oxlintrc.jsonc', 'oxlint.config.ts', 'oxlint.config.mts'],
  biome: ['biome.json', 'biome.jsonc', '.biome.json', '.biome.jsonc'],
};

const AS_ESLINTRC: Record<Linter, (config: Data) => Data> = {
  eslint: (config) => config,
  oxlint: fromOxlint,
  biome: fromBiome,
};

/** What a linter's configuration says for the files of a folder; undefined if there is none. */
export async function lintSettings(
  snapshot: Snapshot,
  start: string,
  linter: Linter,
): Promise<LintSettings | undefined> {
  for (const folder of linter === 'eslint' ? foldersUp(start) : []) {
    const file = await findIn(snapshot, folder, scriptNames('eslint.config'));
    if (file) return flatSettings(folder, await readSettings(snapshot, file));
  }
  const layers: Layer[] = [];
  const ignored: [folder: string, patterns: string[]][] = [];
  for (const folder of foldersUp(start)) {
    const file = await findIn(snapshot, folder, CASCADING[linter]);
    const manifest = linter === 'eslint' ? dataAt(await readSettings(snapshot, `${folder}package.json`)) : {};
    const written = file ? await readSettings(snapshot, file) : manifest.eslintConfig;
    const config = isData(written) ? AS_ESLINTRC[linter](written) : {};
    const lines = linter === 'eslint' ? patternLines(await snapshot.read(`${folder}.eslintignore`)) : [];
    ignored.push([folder, [...strings([config.ignorePatterns, manifest.eslintIgnore]), ...lines]]);
    if (isUnknown(written)) layers.unshift(layerOf(folder, { extends: written }, true));
    else if (written)
      layers.unshift(
        ...[config, ...[config.overrides].flat().filter(isData)].map((entry) => layerOf(folder, entry, true)),
      );
    if (config.root === true) break;
  }
  // These two have rules of their own without any file, which a first file can switch off.
  if (layers.length === 0 && (await declares(snapshot, start, linter)))
    layers.push(layerOf('', AS_ESLINTRC[linter]({}), true));
  const matchers = ignored.map(([folder, patterns]) => ignoresIn(folder, patterns, true));
  const ignoreGlobs = ignored.flatMap(([folder, patterns]) => patterns.map((pattern) => rooted(folder, pattern)));
  return layers.length === 0
    ? undefined
    : { format: 'cascade', layers, ignoreGlobs, ignores: (path) => matchers.some((matches) => matches(path)) };
}

async function declares(snapshot: Snapshot, folder: string, linter: Linter): Promise<boolean> {
  const { manifest } = (await snapshot.packages()).ownerOf(`${folder}package.json`) ?? {};
  const name = linter === 'biome' ? '@biomejs/biome' : linter;
  return linter !== 'eslint' && manifest !== undefined && declaresDependency(manifest, name);
}

function flatSettings(folder: string, exported: unknown): LintSettings {
  const entries = [exported].flat(5).map((entry) => (isUnknown(entry) ? { extends: entry } : dataAt(entry)));
  // The options of a preset, as in `preset({ ignores, rules })`, ignore files for everything.
  const isOptions = (index: number): boolean =>
    /^\0\w+$/.test(strings(entries[index - 1]?.extends)[0] ?? '') && !entries[index]?.files;
  const isGlobal = (entry: Data, index: number): boolean =>
    isOptions(index) || Object.keys(entry).every((key) => key === 'ignores' || key === 'name');
  const patterns = entries.filter(isGlobal).flatMap((entry) => strings(entry.ignores));
  return {
    format: 'flat',
    layers: entries.flatMap((entry) => {
      const inherited = [entry.extends]
        .flat(3)
        .filter(isData)
        .map((parent) => ({ ...parent, files: entry.files ?? parent.files }));
      return [...inherited, entry].map((part) => layerOf(folder, part, false));
    }),
    ignores: ignoresIn(folder, patterns, false),
    ignoreGlobs: patterns.map((pattern) => rooted(folder, pattern)),
  };
}

function layerOf(folder: string, entry: Data, isLegacy: boolean): Layer {
  const anywhere = (glob: string): string => (isLegacy && !glob.includes('/') ? `**/${glob}` : glob);
  const files = strings(entry.files);
  const included =
    files.length === 0 || files.some(isUnknown) ? globsIn(folder, ['**']) : globsIn(folder, files.map(anywhere));
  const left = strings(entry.ignores ?? entry.excludedFiles);
  const excluded = ignoresIn(folder, left, isLegacy);
  const rules = dataAt(entry, 'rules');
  return {
    applies: (path) => included(path) && !excluded(path),
    globs: [...files, ...left].map((glob) => rooted(folder, glob)),
    rules: Object.fromEntries(
      Object.entries({ ...optionsAsRules(entry), ...dataAt(entry, 'categories'), ...rules }).filter(
        ([name]) => !isUnknown(name),
      ),
    ),
    presets: [...strings([entry.extends, entry.rules]), ...unknownKeys(entry), ...unknownKeys(rules)],
  };
}

/** Settings that can be switched off just as a rule can. */
function optionsAsRules(entry: Data): Data {
  const options = { ...entry, ...dataAt(entry, 'linterOptions') };
  const keys = ['noInlineConfig', 'reportUnusedDisableDirectives'].filter((key) => options[key] !== undefined);
  const levelOf = (value: unknown): unknown => (value === true ? 'error' : value || 'off');
  return Object.fromEntries(keys.map((key) => [key, levelOf(options[key])]));
}

/** Oxlint's settings in the shape of an .eslintrc. Its plugins and its category "correctness" act as presets. */
function fromOxlint(config: Data): Data {
  const plugins = strings(config.plugins ?? ['unicorn', 'typescript', 'oxc']).filter((name) => name !== 'eslint');
  return { ...config, extends: [...strings(config.extends), 'correctness', ...plugins] };
}

function rooted(folder: string, glob: string): string {
  return isUnknown(glob) || glob.startsWith('!') ? glob : folder + glob.replace(/^\.?\//, '');
}

/** Biome's settings in the shape of an .eslintrc. */
function fromBiome(config: Data): Data {
  const linter = dataAt(config, 'linter');
  const groups = Object.entries(dataAt(linter, 'rules')).filter(([name]) => !/^(?:recommended|all|preset)$/.test(name));
  const rules = groups.flatMap(([group, members]) =>
    isData(members)
      ? Object.entries(members).map(([name, rule]) => {
          if (typeof rule === 'boolean') return [group, rule ? 'on' : 'off'];
          return [name, isData(rule) ? rule.level : rule];
        })
      : [[group, members]],
  );
  const lists = [dataAt(config, 'files'), linter];
  const globs = strings(lists.map(({ include, includes }) => includes ?? include));
  const [excluded, included] = [
    globs.filter((glob) => glob.startsWith('!')),
    globs.filter((glob) => !glob.startsWith('!')),
  ];
  const isOff = linter.enabled === false || dataAt(config, 'javascript', 'linter').enabled === false;
  const { recommended, preset = recommended === false ? 'none' : 'recommended' } = dataAt(linter, 'rules');
  const domains = Object.entries(dataAt(linter, 'domains')).map(([name, level]) => [
    name,
    level === 'none' ? 'off' : 'on',
  ]);
  return {
    files: config.includes ?? config.include ?? included,
    extends: preset === 'none' ? [] : [preset],
    rules: { ...Object.fromEntries([...domains, ...rules]), ...(isOff && { linter: 'off' }) },
    ignorePatterns: [...strings(lists.map(({ ignore }) => ignore)), ...excluded.map((glob) => glob.replace(/^!+/, ''))],
    overrides: [config.overrides].flat().filter(isData).map(fromBiome),
  };
}
