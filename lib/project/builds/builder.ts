import fs from 'node:fs';
import path from 'node:path';
import { readFolder, statsOf } from '../../basics/file-system.js';
import { hash } from '../../basics/hash.js';
import { isWithin, relativeTo } from '../../basics/repository-paths.js';
import type { Snapshot } from '../../change/types.js';
import type { StepContext } from '../../step-context.js';
import { BuildTree } from './build-tree.js';
import { prerequisites } from './needs.js';
import { ProductStore } from './product-store.js';
import type { Product, Recipe } from './types.js';
import { Workshop, type Job } from './workshop.js';

/** Makes the products of one tree: each once a run, and not at all if an earlier run had the same inputs. */
export class Builder {
  private readonly workshop: Workshop;

  private constructor(
    readonly tree: BuildTree,
    /** By key, for all trees of the run. It holds no promises, since the step that waits for one may be cut short. */
    private readonly done: Map<string, Product>,
  ) {
    this.workshop = new Workshop(tree);
  }

  static of(context: StepContext, snapshot: Snapshot): Promise<Builder> {
    const done = context.shared('products', () => new Map<string, Product>());
    return context.shared(
      `builder ${snapshot.id}`,
      async () => new Builder(await BuildTree.open(snapshot, context.root), done),
    );
  }

  /** The recipes with all their prerequisites, each after those that it needs. A cycle is cut where it closes. */
  async inOrder(recipes: readonly Recipe[]): Promise<Recipe[]> {
    const seen = new Set<string>();
    const ordered: Recipe[] = [];
    const visit = async (recipe: Recipe): Promise<void> => {
      if (seen.has(recipe.id)) return;
      seen.add(recipe.id);
      for (const needed of await prerequisites(this.tree, recipe)) await visit(needed);
      ordered.push(recipe);
    };
    for (const recipe of recipes) await visit(recipe);
    return ordered;
  }

  inputsOf({ role, dir }: Pick<Recipe, 'role' | 'dir'>): Promise<string> {
    return role === 'types' ? this.tree.inputsOfTypes(dir) : this.tree.inputsOf(dir);
  }

  /** Runs one recipe, whose prerequisites have run. `made` holds their products, by the id of each. */
  async product(
    context: StepContext,
    recipe: Recipe,
    made: ReadonlyMap<string, Product>,
    overlay?: Job['overlay'],
  ): Promise<Product> {
    const products = (await this.inOrder([recipe])).slice(0, -1).flatMap(({ id }) => made.get(id) ?? []);
    const needed = products.map(({ store }) => path.basename(store));
    const key = hash(
      recipe,
      await this.inputsOf(recipe),
      needed,
      [...(overlay ?? [])],
      await context.toolsFingerprint(),
    );
    const store = new ProductStore(await context.cacheDir('builds'), recipe.id);
    const product =
      this.done.get(key) ??
      (context.cache ? store.get(key) : undefined) ??
      (await this.workshop.turn.use(() => this.build(context, { recipe, products, overlay }, store, key)));
    this.done.set(key, product);
    return product;
  }

  private async build(context: StepContext, job: Job, store: ProductStore, key: string): Promise<Product> {
    context.signal.throwIfAborted();
    if (this.done.has(key)) return this.done.get(key) as Product;
    const { copy, written, failure } = await this.workshop.run(context, job);
    const borrowed =
      job.recipe.role === 'before' || job.recipe.isOptional || job.overlay
        ? []
        : await borrow(context, job.recipe, copy, written, failure);
    // The other tree's workshop may have had the same job.
    if (this.done.has(key)) return this.done.get(key) as Product;
    const product = { ...store.collect(key, copy, [...written, ...borrowed]), failure };
    this.done.set(key, product);
    // A command that writes nothing is run for some other effect, and only a compiler's errors are sure to come again.
    const isRepeatable = !failure || /\berror TS\d+/.test(failure.output);
    if (written.length > 0 && borrowed.length === 0 && isRepeatable) store.keep(product);
    return product;
  }
}

/** Whether the change leaves all that a recipe reads alone. */
export async function isUntouched(context: StepContext, recipe: Recipe): Promise<boolean> {
  const [judged, base] = await Promise.all([Builder.of(context, context.tree), Builder.of(context, context.base)]);
  return base.tree.units.has(recipe.dir) && (await judged.inputsOf(recipe)) === (await base.inputsOf(recipe));
}

/**
 * Where a build does not make a declared output on this machine, as for want of a Rust compiler, the working tree's
 * stands in. That is safe only while the change leaves the package alone. Returns the files put into `copy`.
 */
async function borrow(
  context: StepContext,
  recipe: Recipe,
  copy: string,
  written: readonly string[],
  failure: Product['failure'],
): Promise<string[]> {
  const isMissing = (output: string): boolean => !written.some((file) => isWithin(output, file));
  const missing = recipe.outputs.filter((output) => isMissing(output) && statsOf(path.join(context.root, output)));
  if (missing.length === 0 || (!failure && written.length > 0) || !(await isUntouched(context, recipe))) return [];
  const filesAt = (entry: string): string[] =>
    statsOf(entry)?.isFile()
      ? [relativeTo(copy, entry)]
      : readFolder(entry).flatMap(({ name }) => filesAt(path.join(entry, name)));
  return missing.flatMap((output) => {
    fs.cpSync(path.join(context.root, output), path.join(copy, output), { recursive: true, dereference: true });
    return filesAt(path.join(copy, output));
  });
}
