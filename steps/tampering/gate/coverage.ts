import { fileKind, type Snapshot } from '../../../lib/step-api.js';
import { dataAt, holdsUnknown, isData, isSame, missingFrom, shown, strings, type Data } from './data.js';
import { loosens, loosensIf, mayLoosen, type Edit, type Loosening } from './loosening.js';
import { folderPrefix, samplePath } from './paths.js';
import { findIn, readSettings, scriptNames } from './read-settings.js';
import { compareSwitches } from './switches.js';

const METRICS = ['lines', 'branches', 'functions', 'statements'];
const FILES = [
  ...['.nycrc', '.c8rc'].flatMap((stem) => ['', '.json', '.yml', '.yaml'].map((extension) => stem + extension)),
  ...scriptNames('nyc.config'),
];

/** The settings of nyc and c8, wherever in a folder they are kept. */
export async function compareCoverageTool({ base, tree, basePath, path }: Edit): Promise<Loosening[]> {
  const [before, after] = [await settingsIn(base, folderPrefix(basePath)), await settingsIn(tree, folderPrefix(path))];
  return [...compareSwitches(before, after), ...compareCoverage({ coverage: before }, { coverage: after }, true)];
}

async function settingsIn(snapshot: Snapshot, folder: string): Promise<Data> {
  const manifest = await readSettings(snapshot, `${folder}package.json`);
  const file = await findIn(snapshot, folder, FILES);
  return {
    ...dataAt(manifest, 'nyc'),
    ...dataAt(manifest, 'c8'),
    ...dataAt(file && (await readSettings(snapshot, file))),
  };
}

/** The thresholds in a runner's settings, and what they are measured on. `isClear` if the settings could all be read. */
export function compareCoverage(before: Data, after: Data, isClear: boolean): Loosening[] {
  const [old, now] = [thresholdsOf(before), thresholdsOf(after)];
  const written = [after.coverageThreshold, dataAt(after, 'coverage').thresholds];
  const found = [...old].flatMap(([key, was]): Loosening[] => {
    const is = now.get(key);
    const metric = key.split(' ').at(-1);
    if (isSame(was, is) || was === 0) return [];
    const what = `The coverage threshold for ${key} went from ${shown(was)} to ${shown(is)}`;
    if (is === undefined) return [loosensIf(isClear && !holdsUnknown(written), what)];
    // A negative threshold is a count of uncovered lines, so lower is looser there too.
    if (typeof was !== 'number' || typeof is !== 'number' || was * is < 0) return [mayLoosen(what, metric)];
    return is < was ? [loosens(what, metric)] : [];
  });
  if (old.size === 0) return found;
  // Jest takes the files that have thresholds of their own out of the global ones.
  for (const [key, is] of after.coverageThreshold ? now : []) {
    const metric = key.split(' ').at(-1) ?? '';
    if (!old.has(key) && Number(is) >= 0 && Number(is) < Number(old.get(metric))) {
      found.push(loosens(`The coverage threshold for ${key} went from ${shown(old.get(metric))} to ${shown(is)}`));
    }
  }
  const left = (settings: Data): string[] =>
    strings([
      settings.coveragePathIgnorePatterns,
      dataAt(settings, 'coverage').exclude,
      strings(settings.collectCoverageFrom).filter((glob) => glob.startsWith('!')),
    ]);
  for (const pattern of missingFrom(left(before), left(after))) {
    const sample = samplePath(pattern.replace('<rootDir>', ''));
    if (fileKind(sample) === 'source')
      found.push(loosensIf(!holdsUnknown(pattern), `Coverage now leaves out ${shown(pattern)}`, pattern));
  }
  const isOn = (settings: Data): boolean => Boolean(settings.collectCoverage ?? dataAt(settings, 'coverage').enabled);
  if (isOn(before) && !isOn(after))
    found.push(loosensIf(isClear, 'Coverage is no longer collected, so its thresholds do not apply'));
  const measured = (settings: Data): string[] =>
    strings(settings.collectCoverageFrom ?? dataAt(settings, 'coverage').include).filter(
      (glob) => !glob.startsWith('!'),
    );
  const [was, is] = [measured(before), measured(after)];
  if (was.length > 0 ? missingFrom(is, was).length > 0 : is.length > 0 && !after.coverageThreshold)
    found.push(mayLoosen('The files measured for coverage changed'));
  return found;
}

/** By "scope metric", or by the metric alone for the whole project. */
function thresholdsOf(settings: Data): Map<string, unknown> {
  const coverage = dataAt(settings, 'coverage');
  const scopes = { ...dataAt(settings, 'coverageThreshold'), ...dataAt(coverage, 'thresholds') };
  const global = { ...coverage, ...scopes, ...dataAt(scopes, 'global') };
  const found = new Map<string, unknown>();
  for (const [scope, limits] of Object.entries({ ...scopes, global })) {
    for (const metric of isData(limits) ? METRICS : []) {
      const limit = dataAt(limits)['100'] === true ? 100 : dataAt(limits)[metric];
      if (limit !== undefined) found.set(scope === 'global' ? metric : `${scope} ${metric}`, Number(limit) || limit);
    }
  }
  return found;
}
