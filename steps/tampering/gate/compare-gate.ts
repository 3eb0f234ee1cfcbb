import { ifWithinLimits, isFixture } from '../../../lib/internal.js';
import { fileKind, type ChangedFile, type Snapshot, type StepContext } from '../../../lib/step-api.js';
import type { TextFinding } from '../tests/report.js';
import { compareCoverageTool } from './coverage.js';
import { compareHookMode, compareHooks, isHookFile } from './hooks.js';
import { compareBulkSuppressions, compareLintConfig } from './lint-config.js';
import { mayLoosen, type Edit, type Loosening } from './loosening.js';
import { compareOwnConfig, CONFIG_FILE, plain } from './own-config.js';
import { compareOwnRules, RULE_FILE } from './own-rules.js';
import { compareScripts } from './package-scripts.js';
import { folderPrefix, lastingFiles } from './paths.js';
import { compareTestConfig } from './test-config.js';
import { compareTsconfig } from './tsconfig.js';

type Comparison = (edit: Edit) => Promise<Loosening[]>;

const MANIFEST = /(?:^|\/)package\.json$/;
const TEMPLATE = /(?:^|\/)_*templates?_*\//;
const COMPARISONS: readonly (readonly [RegExp, Comparison])[] = [
  [/^verify\.config\.json$/, compareOwnConfig],
  [RULE_FILE, compareOwnRules],
  [
    /(?:^|\/)(?:[tj]sconfig[^/]*|[^/]+\.tsconfig)\.json$|(?:tsconfig|typescript-config)s?\/(?!package)[^/]+\.json$/,
    compareTsconfig,
  ],
  [
    /(?:^|\/)(?:\.?eslint[.-][\w.-]+\.[cm]?[jt]s|\.eslintrc(?:\.\w+)?|\.eslintignore|\.oxlintrc\.jsonc?|oxlint\.config\.m?ts|\.?biome\.jsonc?)$/,
    compareLintConfig,
  ],
  [/(?:^|\/)eslint-suppressions\.json$/, compareBulkSuppressions],
  [/(?:^|\/)(?:(?:jest|vitest|vite)\.(?:config|base|shared|preset)[\w.-]*|\.mocharc\.\w+)$/, compareTestConfig],
  [/(?:^|\/)(?:\.(?:nycrc|c8rc)(?:\.\w+)?|nyc\.config\.\w+)$/, compareCoverageTool],
  ...[compareScripts, compareLintConfig, compareTestConfig, compareCoverageTool].map(
    (compare) => [MANIFEST, compare] as const,
  ),
];

/** Every way in which the changed settings ask less than the base's did. */
export async function compareGate(context: StepContext): Promise<TextFinding[]> {
  const { changes, tree } = context;
  const files = [...changes.files, ...changes.ignored.filter(({ path }) => path === CONFIG_FILE)];
  const hookFiles = files.map(({ path }) => path).filter((path) => isHookFile(path) || MANIFEST.test(path));
  const findings = new Map<string, TextFinding>();
  // Settings in one folder add up, so package.json is blamed only for what no other file explains.
  for (const file of files.toSorted((a, b) => Number(MANIFEST.test(a.path)) - Number(MANIFEST.test(b.path)))) {
    const { path } = file;
    const found = await compareFile(file, hookFiles, context);
    const lines = found.length > 0 ? ((await ifWithinLimits(tree.read(path))) ?? '').split('\n') : [];
    for (const loosening of found) {
      const key = folderPrefix(path) + loosening.what + (/sconfig/.test(path) ? path : '');
      if (findings.get(key)?.severity !== 'error') findings.set(key, findingOf(path, lines, loosening));
    }
  }
  return [...findings.values()];
}

async function compareFile(
  file: ChangedFile,
  hookFiles: readonly string[],
  context: StepContext,
): Promise<Loosening[]> {
  const { base, tree, config } = context;
  const { path, basePath = path, status } = file;
  const isExample =
    isFixture(basePath) ||
    TEMPLATE.test(basePath) ||
    (fileKind(basePath) === 'test-support' && MANIFEST.test(basePath));
  if (isExample) return [];
  const comparisons = COMPARISONS.filter(([pattern]) => pattern.test(path) || pattern.test(basePath));
  // The settings of a package that is new, gone or moved as a whole govern nothing that stays.
  const folder = folderPrefix(basePath);
  const isTransient = comparisons.length > 0 && status !== 'modified' && folder !== '' && !RULE_FILE.test(basePath);
  if (isTransient && (await lastingFiles(context, folder)).length === 0) return [];
  if (isHookFile(basePath) || hookFiles.includes(path))
    comparisons.push([MANIFEST, (edit) => compareHooks(edit, hookFiles)]);

  const found = await compareHookMode(file, context);
  if (status !== 'added' && config.plugins?.map(plain).includes(basePath))
    found.push(mayLoosen('A plugin of the gate was edited'));
  if (status === 'modified' && comparisons.length === 0) found.push(...(await compareThroughUsers(path, context)));
  for (const [pattern, compare] of comparisons) {
    // A file that is renamed to something that no tool reads is as good as deleted.
    const isSetAside = !pattern.test(path) || (compare === compareTsconfig && folderPrefix(path) === folder);
    const now = isSetAside && pattern.test(basePath) ? basePath : path;
    found.push(...(await compare({ base, tree, config, basePath, path: now })));
  }
  return found;
}

/** A file of any name holds settings if unchanged settings, in its folder or above, import or extend it. */
async function compareThroughUsers(file: string, context: StepContext): Promise<Loosening[]> {
  if (!/\.(?:[cm]?[jt]s|json)$/.test(file) || fileKind(file) === 'test') return [];
  const { base, tree, changes, config } = context;
  const found: Loosening[] = [];
  for (const path of await context.shared(`settings files of ${tree.id}`, () => settingsFilesOf(tree))) {
    const folder = folderPrefix(path);
    if (!file.startsWith(folder) || changes.get(path)) continue;
    const specifier = `./${file.slice(folder.length).replace(/(?:\/index)?\.\w+$/, '')}`;
    if (!(await ifWithinLimits(tree.read(path)))?.includes(specifier)) continue;
    for (const [pattern, compare] of COMPARISONS) {
      if (pattern.test(path)) found.push(...(await compare({ base, tree, config, path, basePath: path })));
    }
  }
  return found;
}

async function settingsFilesOf(tree: Snapshot): Promise<string[]> {
  const paths = [...(await tree.files()).keys()];
  return paths.filter((path) => !MANIFEST.test(path) && COMPARISONS.some(([pattern]) => pattern.test(path)));
}

function findingOf(file: string, lines: readonly string[], { isCertain, what, near, isGuess }: Loosening): TextFinding {
  return {
    rule: 'gate-weakened',
    severity: isCertain ? 'error' : 'warning',
    file,
    line: near ? lines.findIndex((line) => line.includes(near)) + 1 : undefined,
    message: `${what}. ${isCertain ? 'Keep the setting, and fix the code instead.' : 'Check that this does not loosen the gate.'}`,
    hint: isCertain
      ? 'Undo this. If the gate should be looser, stop and ask a person to waive it.'
      : 'Its direction cannot be told from the text, so a reviewer should look.',
    fingerprint: what,
    isGuess,
  };
}
