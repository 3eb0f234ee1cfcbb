import path from 'node:path';
import { lstat, readFolder } from '../../basics/file-system.js';
import { relativeTo } from '../../basics/repository-paths.js';
import { stampOf } from '../../basics/stamp-of.js';
import type { Snapshot } from '../../change/types.js';
import type { StepContext } from '../../step-context.js';
import { readMade, writeMade, type Made } from '../../workspace/made-files.js';
import { remove } from '../../workspace/real-folder.js';
import type { Builder } from './builder.js';
import { writeProductFile } from './product-store.js';
import type { Product, Recipe } from './types.js';

/** A private copy that takes in products. A file that is already there as it should be keeps its times. */
export class FurnishedCopy {
  /** The content of each file that this run has asked for. */
  private readonly promised = new Map<string, string>();
  private readonly installed = new Set<string>();

  private constructor(
    readonly root: string,
    private readonly made: Record<string, Made>,
  ) {}

  static open(context: StepContext, snapshot: Snapshot, builder: Builder, name?: string): Promise<FurnishedCopy> {
    return snapshot.checkout(name).then((root) =>
      context.shared(`furnished ${root}`, async () => {
        const copy = new FurnishedCopy(root, readMade(root));
        for (const [id, { inputs, ...recipe }] of Object.entries(copy.made)) {
          const isCurrent = builder.tree.units.has(recipe.dir) && inputs === (await builder.inputsOf(recipe));
          if (!isCurrent) copy.drop(id, {});
        }
        return copy;
      }),
    );
  }

  /** Whether another check of this run needs one of these files to be otherwise. */
  clashesWith({ files }: Product): boolean {
    return Object.entries(files).some(([file, { id }]) => (this.promised.get(file) ?? id) !== id);
  }

  /** Only once a run, so that mutants which are written over the files stay. */
  install({ id, dir, role, outputs }: Recipe, inputs: string, product: Product): void {
    if (this.installed.has(id)) return;
    this.installed.add(id);
    const present = new Set(Object.values(this.made).flatMap(({ files }) => Object.entries(files).map(String)));
    this.drop(id, product.files);
    const files: Made['files'] = {};
    for (const [file, { id: content }] of Object.entries(product.files)) {
      const stamp = (): [string, string] => [content, stampOf(path.join(this.root, file))];
      files[file] = stamp();
      if (!present.has(String([file, files[file]]))) {
        writeProductFile(product, file, this.root);
        files[file] = stamp();
      }
      this.promised.set(file, content);
    }
    this.made[id] = { dir, role, inputs, files };
    const known = new Set(Object.values(this.made).flatMap((made) => Object.keys(made.files)));
    for (const output of outputs) this.removeOthers(path.join(this.root, output), known);
    writeMade(this.root, this.made);
  }

  /** Removes what an earlier run's product left, unless the tree or a carried file has taken its place. */
  private drop(id: string, kept: Product['files']): void {
    for (const [file, [, stamp]] of Object.entries(this.made[id]?.files ?? {})) {
      const full = path.join(this.root, file);
      if (!kept[file] && !this.promised.has(file) && stampOf(full) === stamp) remove(full);
    }
    Reflect.deleteProperty(this.made, id);
    writeMade(this.root, this.made);
  }

  /** Carried output of a source that is gone would still load. */
  private removeOthers(entry: string, known: ReadonlySet<string>): void {
    if (lstat(entry)?.isDirectory())
      for (const { name } of readFolder(entry)) this.removeOthers(path.join(entry, name), known);
    else if (!known.has(relativeTo(this.root, entry))) remove(entry);
  }
}
