import { ifWithinLimits, isWithin, pathsOf, plainRuns, suiteKey } from '../../../lib/internal.js';
import { fileKind, isScript, type ChangedFile, type ImportGraph, type StepContext } from '../../../lib/step-api.js';
import { isTestCode } from '../tests/modules.js';
import type { Side } from './side.js';

/** How many test files are compared that only a set-up file or a setting may have touched. */
const MAX_BYSTANDERS = 20;
/** How many unchanged source files report what runs in them, nearest to the tests first. */
const MAX_SOURCES = 150;

export interface Choice {
  /** The test files to compare in any case. */
  readonly compared: Set<string>;
  /** Those whose old tests may meet changed source. They are compared if one fails. */
  readonly voters: Set<string>;
  /** The files to instrument. */
  readonly instrumented: Set<string>;
  readonly leftOut: number;
}

/** `edits` may have changed what the old tests do; `source` is what the change does outside the test side. */
export async function chooseFiles(
  context: StepContext,
  sides: readonly [old: Side, now: Side],
  edits: readonly string[],
  settings: ReadonlySet<string>,
  source: readonly ChangedFile[],
): Promise<Choice> {
  const graphs = await Promise.all(sides.map(({ snapshot }) => snapshot.imports()));
  const importers = (paths: readonly string[]): Set<string> =>
    new Set(graphs.flatMap((graph) => [...graph.withImporters(paths)]));
  const [before = new Set<string>(), after = before] = await Promise.all(sides.map(testFilesOf));
  const all = [...new Set([...before, ...after])];
  const setupFiles = sides.flatMap(({ setupFiles }) => [...setupFiles]);
  const isEverywhere = (path: string): boolean => {
    const reached = importers([path]);
    const isUnimported = fileKind(path) !== 'test' && !all.some((file) => reached.has(file));
    // A new test file is an edit only where it shares a process with the old ones.
    const isNew = context.changes.get(path)?.status === 'added' && after.has(path);
    return isUnimported || isNew || setupFiles.some((file) => reached.has(file));
  };
  const edited = importers([...edits, ...context.changes.matching().filter((path) => fileKind(path) === 'test')]);
  const compared = new Set(all.filter((file) => edited.has(file)));
  const wide = edits.filter(isEverywhere);
  const readers = new Set<string>();
  for (const file of wide.length > 0 ? before : []) {
    const text = (await ifWithinLimits(sides[0].snapshot.read(file))) ?? '';
    const names = (path: string): boolean =>
      path
        .split('/')
        .slice(-2)
        .some((name) => !/^tests?$/.test(name) && text.includes(name));
    if (wide.some(names)) readers.add(file);
  }
  // Data matters to the tests that name it or its folder.
  const isData = readers.size > 0 && wide.every((path) => !isScript(path) && !settings.has(path));
  const bystanders = [...(isData ? readers : wide.length > 0 ? before : [])].filter((file) => !compared.has(file));

  // What the tests step saw, and what a file says, tell where to look first.
  const skipping = new Set(
    sides[1].jobs.flatMap(({ runner, suite }) => {
      const plain = plainRuns(context).get(suiteKey(runner.project, suite));
      return plain?.tests.length === 0 || plain?.tests.some(({ status }) => status === 'skipped') ? suite.file : [];
    }),
  );
  const rank = (file: string): number => (!after.has(file) ? 0 : readers.has(file) ? 1 : skipping.has(file) ? 2 : 3);
  bystanders.sort((a, b) => rank(a) - rank(b));
  const isCommand = sides.some(({ jobs }) => jobs.some(({ suite }) => suite.file === undefined));
  for (const file of bystanders.splice(0, isCommand ? Infinity : MAX_BYSTANDERS)) compared.add(file);
  const meetSource = importers(pathsOf(source));
  const voters = new Set(bystanders.filter((file) => meetSource.has(file)));
  const changed = pathsOf(source).filter((path) => fileKind(path) === 'source');
  const instrumented = new Set([...changed, ...importedBy([...compared, ...voters], graphs)]);
  return { compared, voters, instrumented, leftOut: bystanders.length - voters.size };
}

/** A command does not list its tests, so any test file in its folder may be one. */
async function testFilesOf({ jobs, snapshot }: Side): Promise<Set<string>> {
  const files = [...(await snapshot.files()).keys()];
  const inFolder = (dir: string): string[] => files.filter((file) => isWithin(dir, file) && fileKind(file) === 'test');
  return new Set(jobs.flatMap(({ runner, suite }) => suite.file ?? inFolder(runner.project.dir)));
}

function importedBy(tests: readonly string[], graphs: readonly ImportGraph[]): Set<string> {
  const reached = new Set(tests);
  let sources = 0;
  for (const file of reached) {
    for (const { target, typeOnly } of graphs.flatMap((graph) => graph.importsOf(file))) {
      if (target === undefined || typeOnly || reached.has(target) || !isScript(target)) continue;
      if (isTestCode(target) || (fileKind(target) === 'source' && sources++ < MAX_SOURCES)) reached.add(target);
    }
  }
  return reached;
}
