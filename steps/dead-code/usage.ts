import { append, parseLeniently, readExports, remember, type Export } from '../../lib/internal.js';
import type { Import, ImportGraph, Snapshot } from '../../lib/step-api.js';

/** An export, and for a re-export the file that it comes from. */
type LinkedExport = Export & { source: string | undefined };

/** Which files and exports of one snapshot are in use. */
export class Usage {
  private readonly alive = new Map<string, boolean>();
  private readonly exported = new Map<string, Promise<LinkedExport[] | undefined>>();
  private readonly takers = new Map<string, Map<string, { importer: string; entry: Import }[]>>();

  constructor(
    private readonly snapshot: Snapshot,
    readonly graph: ImportGraph,
    private readonly isEntry: (file: string) => boolean,
    /** Files that count as running, though nothing is known to use their exports. */
    private readonly isPresumedAlive: (file: string) => boolean,
  ) {}

  /** Whether an entry point reaches the file. */
  usesFile(file: string): boolean {
    const cameFrom = new Map<string, string | undefined>([[file, undefined]]);
    // Depth first, which climbs to an entry point without visiting all the users of a popular file.
    const pending = [file];
    for (let reached = pending.pop(); reached !== undefined; reached = pending.pop()) {
      if (this.alive.get(reached) === false) continue;
      if (this.alive.get(reached) || this.isEntry(reached) || this.isPresumedAlive(reached)) {
        for (let at: string | undefined = reached; at !== undefined; at = cameFrom.get(at)) this.alive.set(at, true);
        return true;
      }
      for (const importer of this.graph.importersOf(reached)) {
        if (cameFrom.has(importer)) continue;
        cameFrom.set(importer, reached);
        pending.push(importer);
      }
    }
    for (const reached of cameFrom.keys()) this.alive.set(reached, false);
    return false;
  }

  /** Whether a live file imports the name, directly or through any number of re-exports. */
  async usesExport(home: string, homeName: string): Promise<boolean> {
    const pending = new Map([[`${homeName}\0${home}`, { file: home, name: homeName }]]);
    for (const { file, name } of pending.values()) {
      if (this.isEntry(file)) return true;
      for (const { importer, entry } of this.takersOf(file, name)) {
        if (!this.usesFile(importer)) continue;
        const passedOn = entry.kind === 're-export' ? await this.exportsOf(importer) : undefined;
        if (!passedOn) return true;
        for (const { name: alias, origin, source } of passedOn) {
          if (source !== file || (origin?.name !== name && origin?.name !== '*')) continue;
          if (alias === '*' && name === 'default') continue;
          const next = alias === '*' ? name : alias;
          pending.set(`${next}\0${importer}`, { file: importer, name: next });
        }
      }
      // The default import of a CommonJS module is all of it.
      if (this.takersOf(file, 'default').length > 0 && (await this.exportsOf(file))?.some(({ commonJs }) => commonJs))
        return true;
    }
    return false;
  }

  /** Undefined if the file cannot be parsed. */
  exportsOf(file: string): Promise<LinkedExport[] | undefined> {
    const link = (found: Export): LinkedExport => ({
      ...found,
      source: found.origin && this.graph.resolve(found.origin.specifier, file),
    });
    return remember(this.exported, file, () =>
      parseLeniently(this.snapshot, file).then((source) => source && readExports(source).map(link)),
    );
  }

  private takersOf(file: string, name: string): { importer: string; entry: Import }[] {
    let byName = this.takers.get(file);
    if (!byName) {
      this.takers.set(file, (byName = new Map()));
      for (const importer of this.graph.importersOf(file)) {
        for (const entry of this.graph.importsOf(importer)) {
          if (entry.target === file) for (const taken of entry.names) append(byName, taken, { importer, entry });
        }
      }
    }
    return [...(byName.get('*') ?? []), ...(byName.get(name) ?? [])];
  }
}
