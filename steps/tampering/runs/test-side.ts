import { posix } from 'node:path';
import { folderOf, ifWithinLimits, projectChecks, type TestProject } from '../../../lib/internal.js';
import { fileKind, isScript, type ChangedFile, type Snapshot, type StepContext } from '../../../lib/step-api.js';
import { dataAt, isSame } from '../gate/data.js';
import { readSettings } from '../gate/read-settings.js';
import { isTestCode } from '../tests/modules.js';

const RUNNER_SETTINGS =
  /(?:^|\/)(?:\.?(?:jest|vitest|mocha|ava|jasmine|karma|tap|bunfig|babel)(?:rc|[.-](?:config|conf|base|shared|preset|workspace|projects|opts|toml))[^/]*|jasmine\.json)$/;
const RUNNER_KEYS = ['jest', 'mocha', 'ava', 'tap', 'imports'];
const DATA = /\.(?:json[c5l]?|ya?ml|[ct]sv|txt)$/;

export interface TestSide {
  /** The changed tests, helpers, data, set-up, runners' settings and test scripts. */
  readonly files: readonly ChangedFile[];
  /** Those that choose or start the tests. */
  readonly settings: ReadonlySet<string>;
  /** Whether a test runs may depend on its title. */
  readonly filtersByTitle: boolean;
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
  const texts = [...before.texts, ...after.texts];
  for (const file of changes.files) {
    const { path, basePath = path } = file;
    const isSettings =
      posix.basename(path) === 'package.json'
        ? (!isTestCode(path) && !isSame(before.commands, after.commands)) ||
          !isSame(await runnerKeys(base, basePath), await runnerKeys(tree, path))
        : isStartedBy(texts, path) || (await isRunnerSettings(base, basePath)) || (await isRunnerSettings(tree, path));
    if (isSettings) settings.add(path);
    const isForTests = isSettings || isTestCode(path) || isTestCode(basePath);
    if (isForTests || (await isSetUp(path, texts, tree)) || (await isTestData(file, tree))) files.push(file);
  }
  const filtersByTitle = after.texts.some((text) =>
    /grep|(?:name|skip)-?pattern|(?:jest|vitest).* -t\b|mocha.* -[gf]\b/i.test(text),
  );
  return { files, settings, filtersByTitle };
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
    if (isStartedBy(lines, path) || RUNNER_SETTINGS.test(path))
      texts.push((await ifWithinLimits(snapshot.read(path))) ?? '');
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

/** A shell script or a Makefile that a command starts, or a list that it reads. */
function isStartedBy(texts: readonly string[], path: string): boolean {
  const [, name] = /(?:^|\/)(Makefile|[^/]+\.(?:(?:ba|z)?sh|txt|list)|[^/]+\/[^/.]+)$/.exec(path) ?? [];
  return name !== undefined && texts.some((text) => text.includes(name.replace(/^(?:.*\/)?Makefile$/, 'make ')));
}

/** Settings also name source, as the target of an alias or to measure its coverage. A set-up file may have parts. */
async function isSetUp(path: string, texts: readonly string[], tree: Snapshot): Promise<boolean> {
  const isNamed = (file: string): boolean => texts.some((text) => text.includes(posix.basename(file)));
  const isPlaced = /(?:^|\/)(?:src|lib|app)\//.test(path) && !/setup/i.test(path);
  if (fileKind(path) !== 'source' || isPlaced) return false;
  const usesRunner = /\b(?:expect|jest|vi|chai)\.\w+\(/.test((await ifWithinLimits(tree.read(path))) ?? '');
  if (!isNamed(path) && !usesRunner) return false;
  const importers = (await tree.imports()).importersOf(path);
  const isProduct = (importer: string): boolean => /^(?:source|test)$/.test(fileKind(importer));
  return isNamed(path) ? !importers.some(isProduct) : importers.some(isNamed);
}

/** Data outside the folders of tests, which only tests import, or which a test beside it reads. */
async function isTestData({ path, status }: ChangedFile, tree: Snapshot): Promise<boolean> {
  if (status !== 'modified' || !DATA.test(path) || /(?:^|\/)(?:package|[tj]sconfig)[^/]*$/.test(path)) return false;
  const importers = (await tree.imports()).importersOf(path);
  if (importers.length > 0) return importers.every(isTestCode);
  const beside = [...(await tree.files()).keys()].filter((file) => folderOf(file) === folderOf(path) && isScript(file));
  const texts = await Promise.all(beside.map((file) => ifWithinLimits(tree.read(file))));
  const readers = beside.filter((_, index) => texts[index]?.includes(posix.basename(path)));
  return readers.length > 0 && readers.every(isTestCode);
}

/** Whether a change to a file that holds no code leaves the old tests as they were, or shows in a stored snapshot. */
export async function isHarmlessData({ path, status }: ChangedFile, context: StepContext): Promise<boolean> {
  if (/\.snap(?:shot)?$/.test(path) || status === 'added') return true;
  if (isScript(path) || !DATA.test(path) || status !== 'modified') return false;
  const wordsIn = async (snapshot: Snapshot): Promise<string[]> =>
    (await ifWithinLimits(snapshot.read(path)))?.match(/[^\s,[\]{}]+|[[\]{}]/g) ?? [];
  const old = await wordsIn(context.base);
  let kept = 0;
  const added = (await wordsIn(context.tree)).filter((word) => word !== old[kept] || !++kept);
  // A new key may switch old rows off.
  const isSwitch = (word: string): boolean =>
    /skip|only|todo|disable|pending|ignore/i.test(word) || (word.endsWith(':') && !old.includes(word));
  return kept === old.length && !added.some(isSwitch);
}
