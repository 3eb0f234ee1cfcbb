import { fileKind, type Snapshot } from '../../../lib/step-api.js';
import { compareCoverage } from './coverage.js';
import {
  dataAt,
  holdsUnknown,
  isData,
  isSame,
  isUnknown,
  missingFrom,
  shown,
  strings,
  unknownKeys,
  type Data,
} from './data.js';
import { loosensIf, mayLoosen, type Edit, type Loosening } from './loosening.js';
import { folderPrefix, globsIn, lastingFiles, listed, samplePath, unjudged, type Matcher } from './paths.js';
import { findIn, readSettings, scriptNames } from './read-settings.js';
import { compareSwitches } from './switches.js';

const FILES = {
  vitest: [...scriptNames('vitest.config'), ...scriptNames('vite.config')],
  jest: [...scriptNames('jest.config'), 'jest.config.json'],
  mocha: ['js', 'cjs', 'yaml', 'yml', 'jsonc', 'json'].map((extension) => `.mocharc.${extension}`),
};
const GLOBS = ['testMatch', 'include', 'spec'];
const CHOOSE_FILES = [...GLOBS, 'testRegex', 'roots', 'extension', 'projects', 'workspace'];
const EXCLUDE_FILES = ['testPathIgnorePatterns', 'modulePathIgnorePatterns', 'exclude', 'ignore'];

/** The settings of jest, vitest and mocha, wherever in a folder they are kept. */
export async function compareTestConfig(edit: Edit): Promise<Loosening[]> {
  const folder = folderPrefix(edit.path);
  const [old, now] = await Promise.all([settingsIn(edit.base, folder), settingsIn(edit.tree, folder)]);
  const [before, after] = [old?.settings ?? {}, now?.settings ?? {}];
  if (isSame(before, after)) return [];
  const isSameRunner = !old || !now || old.runner === now.runner;
  const isClear = isSameRunner && missingFrom(unknownKeys(before), unknownKeys(after)).length === 0;
  return [
    ...(await droppedTests(edit, before, after, isSameRunner)).map((found) => ({ ...found, isGuess: true })),
    ...compareSwitches(before, after),
    ...(isSameRunner && !isClear ? [mayLoosen('Test settings now come from code that cannot be read here')] : []),
    ...compareCoverage(before, after, isClear),
  ];
}

async function settingsIn(snapshot: Snapshot, folder: string): Promise<{ runner: string; settings: Data } | undefined> {
  const manifest = dataAt(await readSettings(snapshot, `${folder}package.json`));
  for (const [runner, names] of Object.entries(FILES)) {
    const file = await findIn(snapshot, folder, names);
    const whole = file ? asObject(await readSettings(snapshot, file)) : manifest[runner];
    if (!isData(whole) || (file?.includes('vite.config') && !whole.test)) continue;
    const hidden = Object.fromEntries(unknownKeys(whole).map((key) => [key, true]));
    return { runner, settings: runner === 'vitest' ? { ...hidden, ...asObject(whole.test) } : whole };
  }
  return undefined;
}

/** A wrapped or unreadable configuration, as an object that says so. */
function asObject(value: unknown): Data {
  return Object.assign({}, ...[value].flat().map((part) => (isUnknown(part) ? { [part]: true } : dataAt(part))));
}

/** What the patterns suggest, for where the runner cannot be asked. */
async function droppedTests(edit: Edit, before: Data, after: Data, isSameRunner: boolean): Promise<Loosening[]> {
  const valuesOf = (settings: Data, keys: readonly string[]): string[] => strings(keys.map((key) => settings[key]));
  const isUnjudged = await unjudged(edit.base);
  const found = missingFrom(valuesOf(before, EXCLUDE_FILES), valuesOf(after, EXCLUDE_FILES)).flatMap((pattern) => {
    const sample = samplePath(pattern.replace(/<rootDir>|[\\^$]/g, '').replace(/\.\*/g, 'x'), '.test.ts');
    if (
      /configDefaults|defaultExclude|defaults\./.test(pattern) ||
      isUnjudged(sample) ||
      fileKind(sample) === 'test-support'
    )
      return [];
    const isForOthers = holdsUnknown(pattern) || /e2e|cypress|playwright/.test(pattern) || !isSameRunner;
    return loosensIf(!isForOthers, `Tests that match ${shown(pattern)} are now left out`, pattern);
  });
  if (CHOOSE_FILES.every((key) => isSame(before[key], after[key]))) return found;

  const folder = folderPrefix(edit.path);
  const [old, now] = [valuesOf(before, GLOBS), valuesOf(after, GLOBS)];
  if (now.length === 0 || holdsUnknown([old, now])) return [...found, mayLoosen('The test patterns changed')];
  const matcherOf = (globs: readonly string[]): Matcher =>
    globsIn(
      folder,
      globs.map((glob) => glob.replace('<rootDir>/', '')).flatMap((glob) => [glob, `${glob}/**`]),
    );
  const [ran, runs] = [matcherOf(old.length > 0 ? old : ['**/*.{test,spec}.*']), matcherOf(now)];
  const tests = (await lastingFiles(edit, folder)).filter((path) => fileKind(path) === 'test');
  const dropped = tests.filter((path) => ran(path) && !runs(path));
  if (dropped.length > 0) found.push(loosensIf(isSameRunner, `The test patterns no longer run ${listed(dropped)}`));
  return found;
}
