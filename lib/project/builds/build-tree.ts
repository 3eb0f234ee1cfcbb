import path from 'node:path';
import { groupBy } from '../../basics/group-by.js';
import { hash } from '../../basics/hash.js';
import { once, remember } from '../../basics/memo.js';
import { folderOf, foldersAbove, foldersUp, isWithin, joinPath } from '../../basics/repository-paths.js';
import type { Snapshot } from '../../change/types.js';
import { fileKind, isInFixtures } from '../../source/file-kind.js';
import type { BuildGraph } from '../../source/import-graph.js';
import type { Manifest, Packages } from '../../source/types.js';
import { DEPENDENCY_FIELDS } from '../find-packages.js';
import { frameworkOf, type Framework } from './frameworks.js';

/** In a root that is an application too, these are its own, and no other package's build reads them unasked. */
const APPLICATION_FOLDER = /^(?:src|app|lib|pages|components|public|tests?|docs?)\//;

/** A tree divided into units: its packages, and nx projects, which need no package.json. Each goes by its folder. */
export class BuildTree {
  readonly units: ReadonlySet<string>;
  private readonly manifests: Map<string, Manifest>;
  private readonly memo = new Map<string, unknown>();

  private constructor(
    readonly snapshot: Snapshot,
    readonly files: ReadonlyMap<string, string>,
    private readonly packages: Packages,
    private readonly root: string,
    /** Links and submodules. What lies below them is not listed, and no output. */
    private readonly unlisted: ReadonlySet<string>,
  ) {
    this.manifests = new Map(packages.all.map(({ dir, manifest }) => [dir, manifest]));
    const isProject = (file: string): boolean => file.endsWith('/project.json') && !isInFixtures(file);
    const projects = files.has('nx.json') ? [...files.keys()].filter(isProject) : [];
    this.units = new Set(['', ...this.manifests.keys(), ...projects.map(folderOf)]);
  }

  /** `root` is the working tree, where the packages are installed. */
  static async open(snapshot: Snapshot, root: string): Promise<BuildTree> {
    const [files, links, packages] = await Promise.all([snapshot.files(), snapshot.links(), snapshot.packages()]);
    const modules = files.has('.gitmodules') ? await snapshot.read('.gitmodules') : undefined;
    const submodules = modules?.match(/(?<=^\s*path\s*=\s*)\S.*$/gm) ?? [];
    return new BuildTree(snapshot, files, packages, root, new Set([...links.keys(), ...submodules]));
  }

  readonly graph = once(async () => (await this.snapshot.imports()) as BuildGraph);

  private readonly byUnit = once(() => groupBy(this.files.keys(), (file) => this.unitOf(file)));

  private readonly folders = once(
    () =>
      new Set(
        [...new Set([...this.files.keys(), ...this.unlisted].map(folderOf))].flatMap((dir) => [...foldersUp(dir)]),
      ),
  );

  once<T>(key: string, compute: () => T): T {
    return remember(this.memo, key, compute) as T;
  }

  manifest(unit: string): Manifest {
    return this.manifests.get(unit) ?? {};
  }

  has(entry: string): boolean {
    return (
      this.files.has(entry) ||
      this.folders().has(entry) ||
      [...foldersUp(entry)].some((part) => this.unlisted.has(part))
    );
  }

  unitOf(entry: string): string {
    let dir = entry;
    while (!this.units.has(dir)) dir = folderOf(dir);
    return dir;
  }

  filesOf(unit: string): readonly string[] {
    return this.byUnit().get(unit) ?? [];
  }

  /** Those of nested units too. */
  filesBelow(unit: string): string[] {
    return [...this.units].filter((other) => isWithin(unit, other)).flatMap((other) => this.filesOf(other));
  }

  /** The outermost part of a path that the tree lacks, such as the dist of dist/esm/a.js. */
  untrackedPart(output: string): string | undefined {
    const part = [output, ...foldersAbove(output)].findLast((entry) => entry !== '' && !this.has(entry));
    return part?.includes('*') ? undefined : part;
  }

  /** The workspace packages that a unit declares. */
  declaredBy(unit: string): string[] {
    return this.once(`declared ${unit}`, () => {
      const names = new Set(DEPENDENCY_FIELDS.flatMap((field) => Object.keys(this.manifest(unit)[field] ?? {})));
      return this.packages.all.flatMap(({ dir, manifest }) =>
        dir !== unit && names.has(manifest.name ?? '') ? dir : [],
      );
    });
  }

  withDeclared(units: Iterable<string>): Set<string> {
    const reached = new Set(units);
    for (const unit of reached) for (const other of this.declaredBy(unit)) reached.add(other);
    return reached;
  }

  framework(unit: string): Framework | undefined {
    const has = (entry: string): boolean => this.has(joinPath(unit, entry));
    return this.once(`framework ${unit}`, () =>
      frameworkOf(path.join(this.root, unit), [this.manifest(unit), this.manifest('')], has),
    );
  }

  /** The units whose files a unit's build may read: its own, those that it imports and those that it declares. */
  unitsRead(unit: string): Promise<Set<string>> {
    return this.once(`read ${unit}`, async () => {
      const imported = (await this.graph()).withImported(this.filesBelow(unit));
      return this.withDeclared([unit, ...new Set([...imported].map((file) => this.unitOf(file)))]);
    });
  }

  /** A hash of all that a unit's build may read in the tree. */
  inputsOf(unit: string): Promise<string> {
    return this.once(`inputs ${unit}`, async () => {
      const digests = [...(await this.unitsRead(unit))].sort().map((read) => this.digestOf(read));
      return hash(digests, this.sharedDigest(), [...(await this.snapshot.links())]);
    });
  }

  /** The same for a framework's generator, which reads little but the names of files. */
  inputsOfTypes(unit: string): Promise<string> {
    return this.once(`types ${unit}`, async () => {
      const { reads, hasLayers } = this.framework(unit) ?? {};
      const own = this.filesOf(unit).filter((file) => !fileKind(file).startsWith('test'));
      const settings = (await this.graph()).withImported(this.settingsOf(unit));
      const read = own.filter((file) => reads?.test(path.posix.relative(unit, file)));
      const layers = hasLayers ? [...this.withDeclared(this.declaredBy(unit))].map((each) => this.digestOf(each)) : [];
      return hash(own, this.digest([...settings, ...read]), layers, unit === '' || this.sharedDigest());
    });
  }

  /** The files at the top of a unit. */
  settingsOf(unit: string): string[] {
    return this.filesOf(unit).filter((file) => folderOf(file) === unit);
  }

  private digestOf(unit: string): string {
    return this.once(`digest ${unit}`, () => this.digest(this.filesOf(unit)));
  }

  /** What any build may read with no import to show it: the root's settings and scripts, and every tsconfig. */
  private readonly sharedDigest = once(() => {
    const configs = [...this.files.keys()].filter((file) => /tsconfig[^/]*\.json$/.test(file));
    return this.digest([...this.filesOf('').filter((file) => !APPLICATION_FOLDER.test(file)), ...configs]);
  });

  private digest(files: readonly string[]): string {
    return hash(files.filter((file) => fileKind(file) !== 'docs').map((file) => [file, this.files.get(file)]));
  }
}
