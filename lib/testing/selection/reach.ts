import type { ChangedFile } from '../../change/types.js';
import { areasOf, type Area } from '../../project/areas.js';
import { fileKind, isScript } from '../../source/file-kind.js';
import type { ImportGraph } from '../../source/types.js';
import type { StepContext } from '../../step-context.js';

/** Files that tools read by themselves, even when some code also imports them. */
const READ_BY_TOOLS = /(?:^|\/)(?:package\.json|[jt]sconfig[^/]*\.json|\.[^/]+)$/;
const STARTS_PROCESSES =
  /^(?:(?:node:)?(?:child_process|worker_threads)|execa|cross-spawn|tinyexec|nano-spawn|zx|shelljs)$/;

/** Code that reads files nearly always imports one of these. */
const READS_FILES =
  /^(?:node:)?(?:fs|path|pathe|fs-extra|graceful-fs|[\w-]*glob\w*|sass|less|postcss|stylelint)(?:\/|$)/;
const STYLE_OR_PROSE = /\.(?:css|s[ac]ss|less|styl|pcss|mdx?|markdown|rst|adoc)$/i;

/** How far one changed file can have an effect. */
export interface ChangeReach {
  file: string;
  /** The file and all that import it, directly or not. */
  importers: ReadonlySet<string>;
  /** Why its imports cannot be the whole story, if that is known before the tests are. */
  doubt: string | undefined;
  /** Where it lies, and what depends on that. */
  area: Area;
  /** A test file that is gone, which leaves nothing to run. */
  isDeletedTest: boolean;
}

export interface Reach {
  traces: ChangeReach[];
  /** Files that may load anything, by a computed import or in another process, and all that import them. */
  opaque: ReadonlySet<string>;
}

export async function reachOf(context: StepContext, changed: readonly ChangedFile[]): Promise<Reach> {
  const { tree, base } = context;
  const [graph, files, areaOf] = await Promise.all([tree.imports(), tree.files(), areasOf(context)]);
  const isGone = ({ status }: ChangedFile): boolean => status === 'deleted' || status === 'renamed';
  const baseGraph = changed.some(isGone) ? await base.imports() : undefined;

  const traces = changed.flatMap((change): ChangeReach[] => {
    const paths = change.status === 'renamed' ? [change.path, change.basePath ?? ''] : [change.path];
    return paths.map((file) => {
      const wasRemoved = isGone(change) && file === change.basePath;
      const formerImporters = wasRemoved ? (baseGraph?.importersOf(file) ?? []) : [];
      const owner = snapshotOwner(file);
      const importers = graph.withImporters([file, ...formerImporters, ...(owner ? [owner] : [])]);
      const isTest = fileKind(owner ?? file) === 'test' && formerImporters.length === 0;
      const isDeletedTest = isTest && !files.has(owner ?? file);
      return { file, importers, doubt: doubtAbout(change, file, importers), area: areaOf(file), isDeletedTest };
    });
  });

  // A change to tests alone cannot alter what another test loads.
  const onlyTests = traces.every(({ file }) => fileKind(file) === 'test');
  const spawning = onlyTests ? [] : processStarters(graph, files.keys());
  const readsFiles = (file: string): boolean =>
    graph.importsOf(file).some(({ specifier }) => READS_FILES.test(specifier));
  const reading = traces.some(({ file }) => isStyleOrProse(file)) ? [...files.keys()].filter(readsFiles) : [];
  return { traces, opaque: graph.withImporters(onlyTests ? [] : [...graph.opaqueFiles(), ...spawning, ...reading]) };
}

/** A style sheet or a document, which matters only to a test that loads or reads it. A fixture is more than that. */
export function isStyleOrProse(file: string): boolean {
  return STYLE_OR_PROSE.test(file) && !fileKind(file).startsWith('test');
}

/** The test file whose snapshots a file holds, if it lies where runners put them by default. */
export function snapshotOwner(file: string): string | undefined {
  return /^(.*)__snapshots__\/(.+)\.snap$/.exec(file)?.slice(1).join('');
}

/** Tests and their helpers that start other processes. */
export function processStarters(graph: ImportGraph, files: Iterable<string>): string[] {
  const startsProcesses = (file: string): boolean =>
    graph.importsOf(file).some(({ specifier, kind }) => kind !== 'mock' && STARTS_PROCESSES.test(specifier));
  return [...files].filter((file) => isTestCode(file) && startsProcesses(file));
}

function isTestCode(file: string): boolean {
  return /test|spec|e2e/i.test(file) && isScript(file) && fileKind(file).startsWith('test');
}

function doubtAbout({ type }: ChangedFile, file: string, importers: ReadonlySet<string>): string | undefined {
  if (type !== 'file') return `${file} is a ${type}`;
  if (READ_BY_TOOLS.test(file) || fileKind(file) === 'config') return `${file} configures tools`;
  if (file.includes('__mocks__/')) return `${file} is a mock that tests get without importing it`;
  for (const importer of importers) {
    if (/(?:jest|vite|vitest|babel)\.config\./.test(importer)) return `${importer} imports ${file}`;
  }
  return undefined;
}
