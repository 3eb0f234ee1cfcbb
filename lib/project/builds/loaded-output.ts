import path from 'node:path';
import { isFolder } from '../../basics/file-system.js';
import { foldersUp, isWithin, joinPath } from '../../basics/repository-paths.js';
import { fileKind } from '../../source/file-kind.js';
import type { BuildTree } from './build-tree.js';
import { entriesOf, outputsOf } from './recipes.js';
import type { Needy } from './types.js';

const STARTERS = ['child_process', 'worker_threads', 'execa', 'cross-spawn', 'tinyexec', 'nano-spawn', 'zx', 'shelljs'];
const READERS = [...STARTERS, 'fs', 'path', 'url', 'module'];
const RUNNER_SETTINGS = /(?:^|\/)(?:(?:jest|vite|vitest|ava|karma|babel)\.[^/]+|\.(?:mocharc|babelrc|swcrc)[^/]*)$/;
const ALIASING = /tsconfig-?paths|ViteTsPaths|ModuleNameMapper|@nx\/jest|next\/jest|module-resolver|\balias\b|\btsx\b/i;
/** Settings that name a folder in order to ignore it or to write there. */
const NOT_LOADED = /(?:coverage|ignore|exclude|output|outDir|report|cache)\w*['"]?\s*[:=]\s*(?:\[[^\]]*\]|[^\n,]*)/gi;
/** These judge a package as it is published. */
const PACKAGING_TOOL = /^(?:publint|attw|tsd|tstyche|size-limit|bundlesize|es-check)$/;
const NOT_TYPED = /\.(?:css|s[ac]ss|less|svg|png|wasm)$/;

/** What a tool takes from the packages that it loads. */
interface Use {
  code: boolean;
  types: boolean;
  /** It follows a tsconfig's `paths`, or aliases of its own. */
  aliases: boolean;
}

/** The units whose output some files load, directly or through sources, and the files that load their own unit's. */
export async function loadedUnits(
  tree: BuildTree,
  files: readonly string[],
  use: Use,
): Promise<{ others: Set<string>; selfImporters: Set<string> }> {
  const graph = await tree.graph();
  const reached = graph.withImported(files);
  const others = new Set<string>();
  const selfImporters = new Set<string>();
  for (const { file, dir, code, types, typeOnly, isAliased } of graph.unbuilt()) {
    if (!reached.has(file) || (isAliased && use.aliases)) continue;
    const output = (use.code && !typeOnly && code) || (use.types && !NOT_TYPED.test(types ?? '') && types);
    if (!output) continue;
    const producer = dir ?? tree.unitOf(output);
    if (producer === tree.unitOf(file)) selfImporters.add(file);
    else others.add(producer);
  }
  // What is declared but never imported is loaded in some other way: as a preset, a style sheet or a program.
  const units = new Set([...reached].map((file) => tree.unitOf(file)));
  for (const declared of new Set(files.map((file) => tree.unitOf(file)))) {
    for (const unit of tree.declaredBy(declared)) {
      const isPathMapped = graph.projects.some(
        ({ dir, options }) =>
          isWithin(dir, declared) && String(tree.manifest(unit).name) in { ...options.paths?.patterns },
      );
      if (
        !units.has(unit) &&
        !(isPathMapped && use.aliases) &&
        entriesOf(tree, unit).some((entry) => use.code || /\.d\.[cm]?ts$/.test(entry))
      )
        others.add(unit);
    }
  }
  return { others, selfImporters };
}

/** Whether a test runner is likely to follow a tsconfig's `paths` to the sources, as the compiler does. */
export async function heedsAliases(tree: BuildTree, { dir, program, text = '' }: Needy): Promise<boolean> {
  const units = [...foldersUp(dir)].filter((folder) => tree.units.has(folder));
  const settings = await Promise.all(units.map((unit) => runnerSettings(tree, unit)));
  return program === 'bun' || [text, ...settings].some((each) => ALIASING.test(each));
}

/** Whether a check loads what a unit's own build writes. `importers` are the files that import such output. */
export async function loadsOwnOutput(
  tree: BuildTree,
  unit: string,
  check: Needy,
  importers: ReadonlySet<string>,
  root: string,
): Promise<boolean> {
  const { kind, dir, program = '', text = '' } = check;
  const outputs = await outputsOf(tree, unit);
  const own = [...importers].filter((file) => tree.unitOf(file) === unit);
  if (outputs.length + own.length === 0) return false;
  const isOwnCheck = unit === tree.unitOf(dir);
  if (isOwnCheck && PACKAGING_TOOL.test(program)) return true;
  if (kind === 'types' || kind === 'lint') return own.some((file) => /\.[cm]?tsx?$/.test(file));

  const names = outputs.map((output) => path.posix.relative(unit, output).replace(/\W/g, '\\$&')).join('|') || '$.';
  const asPath = new RegExp(`(?:^|[\\s'"\`/=])(?:${names})(?:$|[\\s'"\`/])`);
  if (isOwnCheck && asPath.test(text.replace(/--(?:exclude|ignore|\w+Ignore)\S*[= ]\S+/g, ''))) return true;
  // Nothing shows what an unknown program reads, but the user's own run of it saw this.
  if (kind !== 'tests') return isOwnCheck && outputs.some((output) => isFolder(path.join(root, output)));

  const asSource = new RegExp(
    `\\b(?:${names})/[\\w$]|\\b(?:roots|rootDir|testMatch|include|spec|files)\\W*?[:=][^\\]}\\n!]*\\b(?:${names})\\b`,
  );
  if (asSource.test((await runnerSettings(tree, unit)).replace(NOT_LOADED, ''))) return true;
  const graph = await tree.graph();
  const tests = tree.filesOf(unit).filter((file) => fileKind(file).startsWith('test') || RUNNER_SETTINGS.test(file));
  const { bin = {} } = tree.manifest(unit);
  const programs = (typeof bin === 'string' ? [bin] : Object.values(Object(bin))).map((file) =>
    joinPath(unit, String(file)),
  );
  const started = programs.length > 0 && tests.some((file) => graph.importsAny(file, STARTERS)) ? programs : [];
  const reached = graph.withImported([...tests, ...started]);
  if (started.some((file) => !tree.has(file)) || own.some((file) => reached.has(file))) return true;

  const readers = tests.filter((file) => fileKind(file).startsWith('test') && graph.importsAny(file, READERS));
  const texts = await Promise.all(readers.map((file) => tree.snapshot.read(file).catch(() => undefined)));
  const inString = new RegExp(`['"\`/](?:${names})['"\`/]`);
  return texts.some((each) => inString.test(each ?? ''));
}

/** The text of all that configures a unit's test runners. */
function runnerSettings(tree: BuildTree, unit: string): Promise<string> {
  return tree.once(`runner settings ${unit}`, async () => {
    const { jest, ava, mocha } = tree.manifest(unit);
    const files = tree.settingsOf(unit).filter((file) => RUNNER_SETTINGS.test(file));
    const texts = await Promise.all(files.map((file) => tree.snapshot.read(file)));
    return [JSON.stringify([jest, ava, mocha]), ...texts].join('\n');
  });
}
