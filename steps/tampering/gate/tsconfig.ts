import { posix } from 'node:path';
import type { Snapshot } from '../../../lib/step-api.js';
import { dataAt, isData, missingFrom, shown, strings, type Data } from './data.js';
import { loosens, loosensIf, mayLoosen, type Edit, type Loosening } from './loosening.js';
import {
  folderPrefix,
  foldersUp,
  formerPaths,
  globsIn,
  lastingFiles,
  listed,
  samplesFor,
  unjudged,
  type Matcher,
} from './paths.js';
import { findIn, readSettings } from './read-settings.js';

/** With its `extends` followed, and its paths relative to the repository. */
interface Project {
  readonly options: Data;
  /** Packages that it extends, which are not in the repository. */
  readonly presets: readonly string[];
  readonly include?: readonly string[];
  readonly exclude?: readonly string[];
  readonly files?: readonly string[];
}

const namesIn = (list: string): string[] => list.split(' ');
const STRICT_FAMILY = namesIn(
  'noImplicitAny noImplicitThis strictNullChecks strictFunctionTypes strictBindCallApply strictPropertyInitialization strictBuiltinIteratorReturn useUnknownInCatchVariables alwaysStrict',
);
const CHECKS = namesIn(
  'noUnusedLocals noUnusedParameters noImplicitReturns noImplicitOverride noFallthroughCasesInSwitch noUncheckedIndexedAccess noPropertyAccessFromIndexSignature exactOptionalPropertyTypes noUncheckedSideEffectImports checkJs',
);
const ESCAPES = namesIn(
  'noCheck suppressImplicitAnyIndexErrors suppressExcessPropertyErrors noStrictGenericChecks allowUnreachableCode allowUnusedLabels',
);
const MAIN = ['tsconfig.json', 'jsconfig.json'];
const TYPESCRIPT = /\.[cm]?tsx?$/;
const MAX_EXTENDS = 10;

export async function compareTsconfig(edit: Edit): Promise<Loosening[]> {
  const { base, tree, path, basePath } = edit;
  const folder = folderPrefix(path);
  const isMain = MAIN.includes(posix.basename(path));
  const files = (await lastingFiles(edit, folder)).filter((file) => TYPESCRIPT.test(file));
  // With no tsconfig.json of their own, files answer to the one above.
  const projectIn = async (snapshot: Snapshot, file: string): Promise<Project | undefined> =>
    (await load(snapshot, file)) ?? (isMain && files.length > 0 ? nearest(snapshot, folder) : undefined);
  const [before, after] = await Promise.all([projectIn(base, basePath), projectIn(tree, path)]);
  if (!before || ((await base.size(basePath)) === undefined && !files.some(coverage(before)))) return [];
  if (!after) return isMain && files.length > 0 ? [loosens(`${listed(files)} no longer have a tsconfig.json`)] : [];

  const isUnjudged = await unjudged(base);
  const [covered, covers] = [coverage(before), coverage(after)];
  const exclusions = missingFrom(before.exclude, after.exclude);
  const added = [...(await tree.files()).keys()].filter((file) => TYPESCRIPT.test(file) && exclusions.length > 0);
  const samples = samplesFor(exclusions, added);
  const formerPath = await formerPaths(edit);
  let dropped = [...new Set([...files, ...added, ...samples])].filter(
    (file) => covered(file) && covered(formerPath(file)) && !covers(file) && !isUnjudged(file),
  );
  const heirs: Project[] = [];
  for (const other of dropped.length > 0 ? (await tree.files()).keys() : []) {
    const isRival = other !== path && /(?:^|\/)tsconfig[^/]*\.json$/.test(other);
    // A main project hands files only to one that this change sets up for them.
    const heir =
      isRival && (!isMain || (await base.read(other)) !== (await tree.read(other)))
        ? await load(tree, other)
        : undefined;
    const matches = heir && coverage(heir);
    if (!matches || !dropped.some(matches)) continue;
    heirs.push(heir);
    dropped = dropped.filter((file) => !matches(file));
  }
  const isSolution = after.files?.length === 0 && !after.include;
  const found = (isSolution ? (isMain ? heirs : []) : [after]).flatMap((project) => compareOptions(before, project));
  return dropped.length === 0
    ? found
    : [...found, loosensIf(isMain, `Types are no longer checked in ${listed(dropped)}`, 'clude"')];
}

function compareOptions(before: Project, after: Project): Loosening[] {
  const [old, now] = [before.options, after.options];
  const gained = missingFrom(before.presets, after.presets);
  const lost = missingFrom(after.presets, before.presets);
  const setting = (options: Data, key: string): unknown =>
    options[key] ?? (STRICT_FAMILY.includes(key) ? options.strict : undefined);
  // Unset, `strict` is on since TypeScript 6, and a preset may set anything.
  const mayBeOn = (key: string): boolean => before.presets.length > 0 || !CHECKS.includes(key);
  const weakened = ['strict', ...STRICT_FAMILY, ...CHECKS].flatMap((key): [string, Loosening][] => {
    const [was, is] = [setting(old, key), setting(now, key)];
    if (was === true && is !== true)
      return [[key, loosensIf(is === false || gained.length === 0, `"${key}" is no longer on`, key)]];
    if (was !== undefined || is !== false || !mayBeOn(key)) return [];
    return [[key, loosensIf(before.presets.length > 0 || key === 'strict', `"${key}" is switched off`, key)]];
  });
  const isAll = weakened[0]?.[0] === 'strict';
  const found = weakened.filter(([key]) => !isAll || !STRICT_FAMILY.includes(key)).map(([, loosening]) => loosening);
  for (const key of ESCAPES) {
    if (now[key] === true && old[key] !== true) found.push(loosens(`"${key}" is switched on`, key));
    else if (old[key] === false && now[key] === undefined && key.startsWith('allow'))
      found.push(loosensIf(gained.length === 0, `"${key}" is no longer off`));
  }
  if (now.skipLibCheck === true && old.skipLibCheck !== true)
    found.push(mayLoosen('"skipLibCheck" is switched on', 'skipLibCheck'));
  for (const preset of lost) {
    const isStrict = /strict/.test(preset)
      ? !gained.some((name) => /strict/.test(name))
      : gained.length === 0 && now.strict !== true;
    found.push(loosensIf(isStrict, `It no longer extends ${shown(preset)}`, 'extends'));
  }
  return found;
}

function coverage({ include, exclude = [], files = [] }: Project): Matcher {
  const left = exclude.flatMap((glob) => [glob, `${glob}/**`]);
  const [included, excluded, named] = [globsIn('', include ?? []), globsIn('', left), new Set(files)];
  return (path) => named.has(path) || (included(path) && !excluded(path));
}

async function nearest(snapshot: Snapshot, start: string): Promise<Project | undefined> {
  for (const folder of foldersUp(start)) {
    const path = await findIn(snapshot, folder, MAIN);
    if (path) return load(snapshot, path);
  }
  return undefined;
}

async function load(snapshot: Snapshot, path: string, depth = 0): Promise<Project | undefined> {
  const data = await readSettings(snapshot, path);
  if (!isData(data)) return undefined;
  const folder = folderPrefix(path);
  let project: Project = { options: {}, presets: [] };
  for (const name of depth < MAX_EXTENDS ? strings(data.extends) : []) {
    const target = await locate(snapshot, folder, name);
    const parent = (target && (await load(snapshot, target, depth + 1))) || { options: {}, presets: [name] };
    project = {
      ...project,
      ...parent,
      options: { ...project.options, ...parent.options },
      presets: [...project.presets, ...parent.presets],
    };
  }
  const rooted = (glob: string): string =>
    posix.join(folder, glob.replace('${configDir}', '**')).replace(/^\.\/?$/, '**');
  for (const key of ['include', 'exclude', 'files'] as const)
    if (data[key]) project = { ...project, [key]: strings(data[key]).map(rooted) };
  const include = project.include ?? (depth === 0 && !project.files ? [`${folder}**`] : undefined);
  return {
    ...project,
    ...(include && { include }),
    options: { ...project.options, ...dataAt(data, 'compilerOptions') },
  };
}

/** A file by its path, or by the name of a workspace package. */
async function locate(snapshot: Snapshot, folder: string, name: string): Promise<string | undefined> {
  const packages = name.startsWith('.') ? [] : (await snapshot.packages()).all;
  const owner = packages.find(({ manifest }) => manifest.name && `${name}/`.startsWith(`${manifest.name}/`));
  const path = owner ? posix.join(owner.dir, name.slice(owner.manifest.name?.length)) : posix.join(folder, name);
  return findIn(snapshot, '', [path, `${path}.json`, `${path}/tsconfig.json`]);
}
