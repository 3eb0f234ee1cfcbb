import fs from 'node:fs';
import { contentStampOf } from '../../basics/stamp-of.js';
import { serverOf } from './start-vitest.js';
import type { Vitest } from './vitest-api.js';

/**
 * Keeps what vite has transformed in step with the disk. It asks the disk, not git, since builds and mutants rewrite
 * files too.
 */
export class TransformedFiles {
  private stamps = new Map<string, string>();

  constructor(private readonly vitest: Vitest) {}

  /** Runs work that may have vite read files, with nothing stale in its memory. */
  async current<T>(work: () => Promise<T>): Promise<T> {
    for (const [file, stamp] of this.stamps) if (contentStampOf(file) !== stamp) this.invalidate(file);
    try {
      return await work();
    } finally {
      this.takeStamps();
    }
  }

  /** A module that is gone may have hidden another of its name, which vite would not find out. */
  get hasLostAny(): boolean {
    return [...this.stamps].some(
      ([file, stamp]) => stamp !== 'missing' && !/\.(?:test|spec)\./.test(file) && !fs.existsSync(file),
    );
  }

  private invalidate(file: string): void {
    const { vitest } = this;
    const own = vitest.invalidateFile ?? vitest.updateLastChanged;
    if (own) own.call(vitest, file);
    // Before version 2, only vitest's watcher could do this.
    else for (const project of vitest.projects) serverOf(project).moduleGraph.onFileChange(file);
  }

  private takeStamps(): void {
    const graphs = this.vitest.projects
      .map(serverOf)
      .flatMap(({ environments, moduleGraph }) =>
        environments ? Object.values(environments).map((environment) => environment.moduleGraph) : moduleGraph,
      );
    const files = graphs.flatMap(({ fileToModulesMap }) => [...fileToModulesMap.keys()]);
    const own = files.filter((file) => !/\/node_modules\/|\0/.test(file));
    this.stamps = new Map(own.map((file) => [file, contentStampOf(file)]));
  }
}
