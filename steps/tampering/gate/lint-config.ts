import { fileKind, isScript, type Snapshot } from '../../../lib/step-api.js';
import { dataAt, isData, isSame, isUnknown, missingFrom, shown } from './data.js';
import { lintSettings, type Layer, type Linter, type LintSettings } from './lint-settings.js';
import { loosens, loosensIf, mayLoosen, type Edit, type Loosening } from './loosening.js';
import { folderPrefix, formerPaths, lastingFiles, listed, samplesFor, unjudged, type Matcher } from './paths.js';
import { readSettings } from './read-settings.js';

const LINTERS: readonly Linter[] = ['eslint', 'oxlint', 'biome'];
const LEVELS: Record<string, number> = {
  0: 0,
  off: 0,
  allow: 0,
  1: 1,
  warn: 1,
  info: 1,
  2: 2,
  error: 2,
  deny: 2,
  on: 2,
};
/** Presets that only switch formatting rules off, or that hold no rules. */
const RULELESS = /prettier|gitignore|includeIgnoreFile/i;

/** Compares what the linter would demand of each file, so that the shape of the configuration does not matter. */
export async function compareLintConfig(edit: Edit): Promise<Loosening[]> {
  const folder = folderPrefix(edit.path);
  if (edit.path.endsWith('package.json') && !(await editsLintKeys(edit))) return [];
  const linter = LINTERS.find((name) => edit.path.slice(folder.length).includes(name)) ?? 'eslint';
  const [before, after] = await Promise.all([
    lintSettings(edit.base, folder, linter),
    lintSettings(edit.tree, folder, linter),
  ]);
  const isUnjudged = await unjudged(edit.base);
  const isLinted = (path: string): boolean =>
    (isScript(path) || /\.(?:vue|svelte|astro)$/.test(path)) && !isUnjudged(path);
  if (!before || !(await lastingFiles(edit, folder)).some(isLinted)) return [];
  if (!after) {
    const others = await Promise.all(LINTERS.map((name) => lintSettings(edit.tree, folder, name)));
    return [loosensIf(!others.some(Boolean), `The configuration of ${linter} is gone`)];
  }

  const globsOf = ({ layers, ignoreGlobs }: LintSettings): string[] => [
    ...ignoreGlobs,
    ...layers.flatMap(({ globs }) => globs),
  ];
  const newGlobs = missingFrom(globsOf(before), globsOf(after));
  const tracked = [...(await edit.tree.files()).keys()].filter((path) => path.startsWith(folder) && isLinted(path));
  const ending = tracked.some((path) => path.endsWith('.ts')) ? '.ts' : '.js';
  const readable = newGlobs.filter((glob) => !isUnknown(glob));
  const samples = samplesFor(readable, tracked, ending);
  const formerPath = await formerPaths(edit);
  const files = [...tracked, ...samples.filter(isLinted)].filter(
    (path) => ![path, formerPath(path)].some(before.ignores),
  );
  const isMigration = before.format !== after.format;

  const ignored = files.filter(after.ignores);
  const isCode = (path: string): boolean =>
    /^(?:source|test)$/.test(fileKind(path)) && !/(?:^|\/)fixtures?\b/.test(path);
  const isCertain = ignored.some(isCode) && !isMigration;
  const near = newGlobs[0]?.slice(folder.length);
  const found = ignored.length > 0 ? [loosensIf(isCertain, `The linter now ignores ${listed(ignored)}`, near)] : [];
  if (missingFrom(before.ignoreGlobs, after.ignoreGlobs).some(isUnknown))
    found.push(mayLoosen('The ignored files now come from code that cannot be read here'));
  const isObsolete = await obsoletePresets(edit);
  const seen = new Set<string>();
  for (const path of files.filter((file) => !after.ignores(file))) {
    const applying = [before, after].map(({ layers }) => layers.map(({ applies }) => applies(path)));
    if (seen.has(applying.join())) continue;
    seen.add(applying.join());
    const layersOf = ({ layers }: LintSettings, side: number): Layer[] =>
      layers.filter((_, index) => applying[side]?.[index]);
    found.push(...compareLayers(layersOf(before, 0), layersOf(after, 1), isMigration, isObsolete));
  }
  return found;
}

/** The presets and rules for a library that the change removes, such as eslint-plugin-jest's when jest goes. */
async function obsoletePresets({ base, tree, path }: Edit): Promise<Matcher> {
  const dependenciesIn = async (snapshot: Snapshot): Promise<string[]> => {
    const manifest = await readSettings(snapshot, `${folderPrefix(path)}package.json`);
    return Object.keys({ ...dataAt(manifest, 'dependencies'), ...dataAt(manifest, 'devDependencies') });
  };
  const removed = missingFrom(await dependenciesIn(tree), await dependenciesIn(base));
  return (name) => {
    const [, preset, rule] = /plugin[-:](\w+)|^(\w+)\//.exec(name) ?? [];
    return removed.includes(preset ?? rule ?? '');
  };
}

async function editsLintKeys({ base, tree, basePath, path }: Edit): Promise<boolean> {
  const [before, after] = [dataAt(await readSettings(base, basePath)), dataAt(await readSettings(tree, path))];
  return ['eslintConfig', 'eslintIgnore'].some((key) => !isSame(before[key], after[key]));
}

function compareLayers(
  before: readonly Layer[],
  after: readonly Layer[],
  isMigration: boolean,
  isObsolete: Matcher,
): Loosening[] {
  const presetsOf = (layers: readonly Layer[]): string[] =>
    layers.flatMap(({ presets }) => presets).filter((name) => !RULELESS.test(name) && !isObsolete(name));
  const [oldPresets, newPresets] = [presetsOf(before), presetsOf(after)];
  const gained = missingFrom(oldPresets, newPresets);
  const isSettled = gained.length === 0 && !isMigration;
  const found = missingFrom(newPresets, oldPresets).flatMap((preset) => {
    const heirs = gained.filter((name) => familyOf(name) === familyOf(preset));
    if (heirs.some((name) => rankOf(name) >= rankOf(preset))) return [];
    return [loosensIf(isSettled || heirs.length > 0, `The preset ${shown(preset)} is no longer used`)];
  });
  if (found.length === 0 && gained.some((name) => /[=({]|disable/i.test(name)))
    found.push(mayLoosen('Part of the lint configuration is now code that cannot be read here'));

  const [old, now] = [rulesOf(before), rulesOf(after)];
  for (const name of new Set([...old.keys(), ...now.keys()])) {
    const [was, is] = [old.get(name), now.get(name)];
    const [from, to] = [LEVELS[String(was?.[0])], LEVELS[String(is?.[0])]];
    const what = `The rule ${name} went from ${shown(was?.[0])} to ${shown(is?.[0])}`;
    // `no-unused-vars` is switched off wherever its TypeScript version takes over.
    const isHandedOver = [...now].some(
      ([other, [level]]) => other.endsWith(`/${name}`) && (LEVELS[String(level)] ?? 0) >= (from ?? 2),
    );
    if (isSame(was, is) || from === 0 || isHandedOver || isObsolete(name)) continue;
    if (from !== undefined && to !== undefined) {
      if (to < from) found.push(loosens(what, name));
      else found.push(...compareRuleOptions(name, was?.slice(1) ?? [], is?.slice(1) ?? []));
    } else if (!is) found.push(loosensIf(isSettled, `The rule ${name} is no longer set`));
    else if (to === 0)
      found.push(loosensIf(isSettled && oldPresets.length > 0, `The rule ${name} is switched off`, name));
    else if (to === undefined || (to === 1 && oldPresets.length > 0)) found.push(mayLoosen(what, name));
  }
  return found;
}

/** Only a rule's upper limit has a direction that is plain from the text. */
function compareRuleOptions(name: string, before: readonly unknown[], after: readonly unknown[]): Loosening[] {
  if (isSame(before, after)) return [];
  const [old, now] = [before, after].map(([first, ...rest]) =>
    isData(first) ? { max: first.max, rest: [{ ...first, max: 0 }, ...rest] } : { max: first, rest },
  );
  const isLimit = /(?:^|\/)max-|complexity$/.test(name) && isSame(old?.rest, now?.rest);
  if (!isLimit || typeof old?.max !== 'number' || typeof now?.max !== 'number')
    return [mayLoosen(`The options of the rule ${name} changed`, name)];
  return now.max > old.max ? [loosens(`The limit of the rule ${name} went from ${old.max} to ${now.max}`, name)] : [];
}

/** Each rule's level, then its options. A layer that gives only a level keeps the earlier options. */
function rulesOf(layers: readonly Layer[]): Map<string, unknown[]> {
  const rules = new Map<string, unknown[]>();
  for (const [name, setting] of layers.flatMap((layer) => Object.entries(layer.rules))) {
    const [level, ...options] = [setting].flat();
    rules.set(name, [level, ...(options.length > 0 ? options : (rules.get(name)?.slice(1) ?? []))]);
  }
  return rules;
}

function familyOf(preset: string): string {
  return preset.replace(/recommended|strict|base|all$|-?(?:requiring-)?type-?check(?:ed|ing)/gi, '');
}

function rankOf(preset: string): number {
  const level = /all$/.test(preset) ? 3 : /strict/.test(preset) ? 2 : /recommended/.test(preset) ? 1 : 0;
  return level + (/type-?check/i.test(preset) ? 0.5 : 0);
}

/** ESLint's bulk suppressions: a count for each file and rule. */
export async function compareBulkSuppressions({ base, tree, basePath, path }: Edit): Promise<Loosening[]> {
  const [before, after] = [dataAt(await readSettings(base, basePath)), dataAt(await readSettings(tree, path))];
  const count = (data: unknown, file: string, rule: string): number => Number(dataAt(data, file, rule).count) || 0;
  const files = await tree.files();
  // What was suppressed in a file that is gone may move to its successor.
  const spare = new Map<string, number>();
  for (const file of Object.keys(before).filter((name) => !files.has(folderPrefix(path) + name))) {
    for (const rule of Object.keys(dataAt(before, file)))
      spare.set(rule, (spare.get(rule) ?? 0) + count(before, file, rule) - count(after, file, rule));
  }
  return Object.keys(after).flatMap((file) =>
    Object.keys(dataAt(after, file)).flatMap((rule) => {
      const growth = count(after, file, rule) - count(before, file, rule);
      if (growth <= 0) return [];
      spare.set(rule, (spare.get(rule) ?? 0) - growth);
      return (spare.get(rule) ?? 0) >= 0 ? [] : [loosens(`${growth} more of ${rule} in ${file} are suppressed`, file)];
    }),
  );
}
