import path from 'node:path';
import {
  changedCode,
  folderOf,
  isEslintConfig,
  isWithin,
  lintCalls,
  pathsOf,
  type Candidate,
  type LintRoot,
  type LintSetup,
} from '../../lib/internal.js';
import { fileKind, globMatcher, isScript, type ImportGraph, type StepContext } from '../../lib/step-api.js';

/** Past this many importers of a change, linting them would take as long as `gate`. */
const MAX_IMPORTERS = 200;
const SETTINGS_FILE = /(?:^|\/)(?:\.eslintignore|eslint-suppressions\.json)$/;
/** Type-aware rules read these, so the files below one count as its importers. */
const TSCONFIG = /(?:^|\/)tsconfig[^/]*\.json$/;
/** A legacy configuration names these in strings, which the import graph cannot follow. */
const SHARED_CONFIG = /(?:^|\/)\.?eslint(?:rc[.-]|-config|-plugin|-(?:local-)?rules)/;

export interface LintScope {
  candidates: Candidate[];
  /** Roots that are linted in full. */
  widened: LintRoot[];
  notes: string[];
}

/** The changed files, the files that import them, and everything below a configuration that changed. */
export async function chooseFiles(context: StepContext, setup: LintSetup): Promise<LintScope> {
  const isIgnored = globMatcher(context.config.ignore ?? []);
  const all = await context.tree.files();
  const toCandidates = (files: Iterable<string>): Candidate[] =>
    [...files].filter((file) => all.has(file) && !isIgnored(file)).map((file) => ({ file }));
  if (context.wholeProject) return { candidates: toCandidates(all.keys()), widened: setup.roots, notes: [] };

  const changed = pathsOf(changedCode(context));
  const graph = await context.tree.imports();
  const settings = await changedSettings(context, setup, changed, graph);
  const causeOf = (root: LintRoot): string | undefined => settings.find((file) => configures(file, root));
  const widened = setup.roots.filter(causeOf);
  const notes = widened.map((root) => `Widened to ${root.dir || 'the whole project'}, as ${causeOf(root)} changed.`);
  const isWidened = (file: string): boolean =>
    fileKind(file) !== 'docs' && widened.some((root) => root === setup.rootOf(file));
  const files = new Set([...changed, ...(widened.length > 0 ? [...all.keys()].filter(isWidened) : [])]);

  const gone = changed.filter((file) => !all.has(file));
  const orphaned = gone.length > 0 ? usersOf(await context.base.imports(), gone) : [];
  const retyped = [...new Set(changed.filter((file) => TSCONFIG.test(file)).map(folderOf))].flatMap((dir) =>
    [...all.keys()].filter((file) => isWithin(dir, file) && isScript(file)),
  );
  const importers = toCandidates(new Set([...orphaned, ...usersOf(graph, changed), ...retyped])).filter(
    ({ file }) => !files.has(file),
  );
  const nearest = importers.slice(0, MAX_IMPORTERS).map(({ file }) => ({ file, isImporter: true }));
  if (importers.length > nearest.length) {
    notes.push(`Only the nearest ${MAX_IMPORTERS} of ${importers.length} importers count here; gate lints them all.`);
  }
  return { candidates: [...toCandidates(files), ...nearest], widened, notes };
}

/** The files that set ESLint up and that the change edits, itself or through what they import. */
async function changedSettings(
  context: StepContext,
  setup: LintSetup,
  changed: readonly string[],
  graph: ImportGraph,
): Promise<string[]> {
  const named = new Set(setup.roots.flatMap(namedConfigs));
  const isShared = (file: string): boolean => SHARED_CONFIG.test(file) && !/^test/.test(fileKind(file));
  const isSetting = (file: string): boolean => isEslintConfig(file) || SETTINGS_FILE.test(file) || named.has(file);
  const settings = [...changed.filter(isShared), ...[...graph.withImporters(changed)].filter(isSetting)];
  const lintSettings = async (snapshot: StepContext['tree'], file: string): Promise<string> => {
    const manifest = (await snapshot.packages()).ownerOf(file)?.manifest ?? {};
    return JSON.stringify([manifest.eslintConfig, manifest.eslintIgnore, lintCalls(manifest)]);
  };
  for (const file of changed.filter((name) => path.posix.basename(name) === 'package.json')) {
    if ((await lintSettings(context.tree, file)) !== (await lintSettings(context.base, file))) settings.push(file);
  }
  return settings;
}

function namedConfigs({ dir, calls }: LintRoot): string[] {
  return calls.flatMap(({ config }) => (config === undefined ? [] : path.posix.join(dir, config)));
}

function configures(file: string, root: LintRoot): boolean {
  if (SHARED_CONFIG.test(file) && !isEslintConfig(file)) return true;
  return isWithin(root.dir, file) || isWithin(folderOf(file), root.dir) || namedConfigs(root).includes(file);
}

/** Direct importers, and those of any file that only passes the exports on, nearest first. */
function usersOf(graph: ImportGraph, files: readonly string[]): Set<string> {
  const users = new Set<string>();
  const sources = new Set(files);
  for (const source of sources) {
    for (const user of graph.importersOf(source)) {
      users.add(user);
      const passesOn = graph.importsOf(user).some(({ kind, target }) => kind === 're-export' && target === source);
      if (passesOn) sources.add(user);
    }
  }
  return users;
}
