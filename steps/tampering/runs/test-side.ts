import { posix } from 'node:path';
import { ifWithinLimits, projectChecks, type TestProject } from '../../../lib/internal.js';
import { fileKind, isScript, type ChangedFile, type Snapshot, type StepContext } from '../../../lib/step-api.js';
import { dataAt, isSame } from '../gate/data.js';
import { folderPrefix } from '../gate/paths.js';
import { readSettings } from '../gate/read-settings.js';
import { isTestCode } from '../tests/modules.js';

const RUNNER_SETTINGS =
  /(?:^|\/)(?:\.?(?:jest|vitest|mocha|ava|jasmine|karma|tap|bunfig)(?:rc|[.-](?:config|conf|base|shared|preset|workspace|projects|opts|toml))[^/]*|jasmine\.json)$/;
const RUNNER_KEYS = ['jest', 'mocha', 'ava', 'tap'];
const DATA = /\.(?:json[c5l]?|ya?ml|[ct]sv|txt)$/;

export interface TestSide {
  /** The changed tests, helpers, data, set-up, runners' settings and test scripts. */
  readonly files: readonly ChangedFile[];
  /** Those that choose or start the tests. */
  readonly settings: ReadonlySet<string>;
}

/** Whether a project's runner may load several test files into one scope. */
export function sharesProcess({ runner }: TestProject): boolean {
  return !/^(?:jest|vitest|node)$/.test(runner);
}

export async function testSideOf(context: StepContext): Promise<TestSide> {
  const { base, tree, changes } = context;
  const after = await setUpOf(tree, context);
  const isOrdinary = changes.files.every(({ path }) => /^(?:source|test|docs)$/.test(fileKind(path)));
  const before = isOrdinary ? after : await setUpOf(base, context);
  const settings = new Set<string>();
  const files: ChangedFile[] = [];
  for (const file of changes.files) {
    const { path, basePath = path } = file;
    const isNamed = [...before.texts, ...after.texts].some((text) => text.includes(posix.basename(path)));
    if (posix.basename(path) === 'package.json') {
      if (!isTestCode(path) && !isSame(before.commands, after.commands)) settings.add(path);
      if (!isSame(await runnerKeys(base, basePath), await runnerKeys(tree, path))) settings.add(path);
    } else if ((await isRunnerSettings(base, basePath)) || (await isRunnerSettings(tree, path))) settings.add(path);
    else if (isNamed && /\.(?:ba|z)?sh$/.test(path)) settings.add(path);
    const isSetUp = isNamed && fileKind(path) === 'source' && !(await isPartOfProduct(path, tree));
    if (settings.has(path) || isSetUp || isTestCode(path) || isTestCode(basePath)) files.push(file);
  }
  return { files, settings };
}

/** The test commands, and the texts that can name a set-up file: they, the scripts that they start, the settings. */
async function setUpOf(snapshot: Snapshot, { config }: StepContext): Promise<{ commands: unknown; texts: string[] }> {
  const checks = (await projectChecks(snapshot, config)).filter(({ kind, notRun }) => kind === 'tests' && !notRun);
  const lines = [...checks.map(({ text }) => text), ...(config.tests?.command ?? [])];
  const texts = [...lines];
  for (const { dir, manifest } of (await snapshot.packages()).all) {
    texts.push(JSON.stringify(RUNNER_KEYS.map((key) => manifest[key])));
    if (checks.some((check) => check.dir === dir && check.needsShell))
      texts.push(JSON.stringify(manifest.scripts ?? {}));
  }
  for (const path of (await snapshot.files()).keys()) {
    const isStarted = path.endsWith('sh') && lines.some((line) => line.includes(posix.basename(path)));
    if (isStarted || RUNNER_SETTINGS.test(path)) texts.push((await ifWithinLimits(snapshot.read(path))) ?? '');
  }
  const ownEnv = (env: object): unknown => Object.entries(env).filter(([name]) => !name.startsWith('npm_'));
  return { commands: checks.map(({ dir, text, env }) => [dir, text, ownEnv(env)]), texts };
}

async function runnerKeys(snapshot: Snapshot, manifest: string): Promise<unknown[]> {
  const data = dataAt(await readSettings(snapshot, manifest));
  return RUNNER_KEYS.map((key) => data[key]);
}

async function isRunnerSettings(snapshot: Snapshot, path: string): Promise<boolean> {
  if (!/(?:^|\/)vite\.config\./.test(path)) return RUNNER_SETTINGS.test(path);
  return /\btest\b/.test((await ifWithinLimits(snapshot.read(path))) ?? '');
}

/** Settings also name source, as the target of an alias or to measure its coverage. */
async function isPartOfProduct(path: string, tree: Snapshot): Promise<boolean> {
  const importers = (await tree.imports()).importersOf(path);
  const isPlaced = /(?:^|\/)(?:src|lib|app)\//.test(folderPrefix(path)) && !/setup/i.test(path);
  return isPlaced || importers.some((importer) => /^(?:source|test)$/.test(fileKind(importer)));
}

/** Whether a change to a file that holds no code leaves the old tests as they were, or shows in a stored snapshot. */
export async function isHarmlessData({ path, status }: ChangedFile, context: StepContext): Promise<boolean> {
  if (/\.snap(?:shot)?$/.test(path) || status === 'added') return true;
  if (isScript(path) || !DATA.test(path) || status !== 'modified') return false;
  const gained = await wordsOnlyAdded(context.base, context.tree, path);
  return gained !== undefined && !gained.some((word) => /skip|only|todo|disable|pending|ignore/i.test(word));
}

/** The words that one version of a file adds to another; undefined if it also drops or changes any. */
export async function wordsOnlyAdded(from: Snapshot, to: Snapshot, path: string): Promise<string[] | undefined> {
  const wordsIn = async (snapshot: Snapshot): Promise<string[]> =>
    (await ifWithinLimits(snapshot.read(path)))?.match(/[^\s,[\]{}]+|[[\]{}]/g) ?? [];
  const old = await wordsIn(from);
  let kept = 0;
  const added = (await wordsIn(to)).filter((word) => word !== old[kept] || !++kept);
  return kept === old.length ? added : undefined;
}
