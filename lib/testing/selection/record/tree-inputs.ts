import fs from 'node:fs';
import path from 'node:path';
import { hash, shortHash } from '../../../basics/hash.js';
import { remember } from '../../../basics/memo.js';
import { folderOf } from '../../../basics/repository-paths.js';
import { fileKind, isScript } from '../../../source/file-kind.js';
import type { ImportGraph, Packages } from '../../../source/types.js';
import type { Trace } from '../../types.js';
import { isStyleOrProse, snapshotOwner } from '../reach.js';

const READ_BY_TOOLS =
  /(?:^|\/)(?:\.(?!github\/|verify\/|changeset\/|vscode\/)|__mocks__\/|patches\/|[^/]*config[^/]*\.(?:json|ya?ml)$)|\.(?:node|wasm)$/;
const COMPILED_ALONE = /\.(?:[cm]?[jt]s|[jt]sx|json|snap|vue|svelte|svg|png|jpe?g|gif|webp|woff2?)$/;
const MAX_FILE_BYTES = 50 * 1024 ** 2;

/** The state of a tree and its copy, as far as the outcome of a test file can depend on it. */
export class TreeInputs {
  private readonly stamps = new Map<string, string | undefined>();
  private readonly wirings = new Map<string, string>();
  private readonly opaque: ReadonlySet<string>;

  constructor(
    private readonly root: string,
    private readonly files: ReadonlyMap<string, string>,
    private readonly graph: ImportGraph,
  ) {
    this.opaque = new Set(graph.opaqueFiles());
  }

  /** A hash of the files that tools read where no trace sees it, and of all that `modules` import. */
  ofTools(packages: Packages, modules: readonly string[], checksTypes: boolean): string {
    const roots = new Set(['', ...packages.all.map(({ dir }) => dir)]);
    const isToolInput = (file: string): boolean => {
      const kind = fileKind(file);
      if (kind === 'config' || READ_BY_TOOLS.test(file) || (checksTypes && kind === 'declaration')) return true;
      if (file.endsWith('.snap')) return !this.files.has(snapshotOwner(file) ?? '');
      return kind === 'other' && roots.has(folderOf(file)) && !isStyleOrProse(file);
    };
    const inputs = this.withImports([...[...this.files.keys()].filter(isToolInput), ...modules]);
    return hash([...inputs].sort().map((file) => [file, this.files.get(file)]));
  }

  /** What a suite depends on as a whole: what its trace says, its snapshots, and files that lend it types. */
  whollyNeeded(suite: string, { partly, wholly }: Trace, checksTypes: boolean): string[] {
    const loaded = [...Object.keys(partly), ...wholly];
    // Vue compiles imported types into its checks of props.
    const typed = this.withImports(checksTypes ? loaded : loaded.filter((file) => file.endsWith('.vue')));
    const snapshot = path.posix.join(folderOf(suite), '__snapshots__', `${path.posix.basename(suite)}.snap`);
    return [...new Set([suite, snapshot, ...wholly, ...[...typed].filter((file) => !partly[file])])];
  }

  /** Tells a path's content from any other. Undefined for what has no stable content, such as a device. */
  stamp(file: string): string | undefined {
    return remember(this.stamps, file, () => {
      const inCopy = path.resolve(this.root, file === '/' ? '' : file);
      try {
        const stats = fs.statSync(inCopy);
        if (stats.isDirectory()) return file.endsWith('/') ? shortHash(fs.readdirSync(inCopy).join('/')) : 'folder';
        return stats.isFile() && stats.size < MAX_FILE_BYTES ? shortHash(fs.readFileSync(inCopy)) : undefined;
      } catch (error) {
        return (error as NodeJS.ErrnoException).code;
      }
    });
  }

  /** A hash of where these modules' imports lead, which a new or deleted file can change. */
  wiring(modules: readonly string[], hasVirtualModules = false): string {
    const own = modules.map((file) => remember(this.wirings, file, () => this.wiringOf(file)));
    return shortHash(own.join('\0') + (hasVirtualModules ? this.names() : ''));
  }

  private wiringOf(file: string): string {
    const extension = path.posix.extname(file);
    // A style sheet or a query may include its kin in ways that only its compiler knows.
    if (this.files.has(file) && !COMPILED_ALONE.test(file) && this.graph.importersOf(file).length > 0)
      return remember(this.wirings, `*${extension}`, () =>
        hash([...this.files].filter(([other]) => other.endsWith(extension))),
      );
    const targets = this.graph.importsOf(file).map(({ target, typeOnly }) => (typeOnly ? '' : (target ?? '')));
    return targets.filter(Boolean).join() + (this.opaque.has(file) ? this.names() : '');
  }

  /** Nothing imports a test file, even by a computed name. */
  private names(): string {
    const isTest = (file: string): boolean => file.endsWith('.snap') || (isScript(file) && fileKind(file) === 'test');
    return remember(this.wirings, '*', () => hash([...this.files.keys()].filter((file) => !isTest(file))));
  }

  withImports(files: Iterable<string>): Set<string> {
    const reached = new Set(files);
    for (const file of reached) for (const { target } of this.graph.importsOf(file)) if (target) reached.add(target);
    return reached;
  }
}
