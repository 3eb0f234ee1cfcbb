import { hash } from '../../basics/hash.js';
import { isWithin } from '../../basics/repository-paths.js';
import type { Snapshot } from '../../change/types.js';
import type { StepContext } from '../../step-context.js';
import { Builder } from './builder.js';
import { FurnishedCopy } from './furnished-copy.js';
import { judgeBuild } from './judge-build.js';
import { needsOf, type Needs } from './needs.js';
import { usualOutputs } from './outputs.js';
import type { Needy, Product, Recipe } from './types.js';

/** What was made for a check, in the order of making. */
export interface Readied {
  builder: Builder;
  needs: Needs;
  recipes: Recipe[];
  made: Map<string, Product>;
}

/**
 * The root of a private copy in which a check can run: what it needs has been built and generated there. Throws
 * `BuildFailed` if the change breaks such a build.
 */
export async function readyCopy(
  context: StepContext,
  snapshot: Snapshot,
  check: Needy,
  name?: string,
): Promise<string> {
  // The copy is written while the builds are planned.
  snapshot.checkout(name).catch(() => {});
  const { builder, needs, recipes, made } = await makeFor(context, snapshot, check);
  let copy = await FurnishedCopy.open(context, snapshot, builder, name);
  const first = needs.before && made.get(needs.before.id);
  // Other checks share the copy, and must see neither an edited source nor another build of the same files.
  const isApart =
    first &&
    builder.tree.once(
      `apart ${copy.root} ${needs.before?.id}`,
      () => copy.clashesWith(first) || Object.keys(first.files).some((file) => builder.tree.files.has(file)),
    );
  const inputs = await Promise.all(recipes.map((recipe) => builder.inputsOf(recipe)));
  if (isApart) copy = await FurnishedCopy.open(context, snapshot, builder, `${name ?? ''}${hash(needs.before?.id)}`);
  for (const [at, recipe] of recipes.entries()) {
    const product = made.get(recipe.id) as Product;
    // Bundlers put a hash in each name, so carried output would lie beside the new instead of under it.
    const written = recipe.role === 'before' ? usualOutputs(recipe.dir, Object.keys(product.files)) : [];
    const tracked = written.length > 0 ? usualOutputs(recipe.dir, [...builder.tree.files.keys()]) : [];
    const outputs = [...recipe.outputs, ...written.filter((folder) => !tracked.includes(folder))];
    copy.install({ ...recipe, outputs }, inputs[at] as string, product);
  }
  return copy.root;
}

/** Runs the builds that a check needs, or finds their products. */
export async function makeFor(context: StepContext, snapshot: Snapshot, check: Needy): Promise<Readied> {
  const builder = await Builder.of(context, snapshot);
  const needs = await needsFor(context, builder, check);
  const recipes: Recipe[] = [];
  const made = new Map<string, Product>();
  const make = async (wanted: readonly Recipe[]): Promise<void> => {
    for (const recipe of (await builder.inOrder(wanted)).filter(({ id }) => !made.has(id))) {
      const product = await builder.product(context, recipe, made);
      // A linter does well enough with what a compiler wrote despite its errors.
      const isEnough = check.kind === 'lint' && recipe.role === 'package' && Object.keys(product.files).length > 0;
      if (snapshot === context.tree && !isEnough) await judgeBuild(context, recipe, product, check.kind);
      made.set(recipe.id, product);
      recipes.push(recipe);
    }
  };
  const { before, own } = needs;
  await make([...needs.recipes, ...(before ? [before] : [])]);
  const first = Object.keys((before && made.get(before.id)?.files) ?? {});
  const isBuilt = first.some(
    (file) => own?.outputs.length === 0 || own?.outputs.some((output) => isWithin(output, file)),
  );
  if (own && !isBuilt) await make([own]);
  return { builder, needs, recipes, made };
}

export function needsFor(context: StepContext, { tree }: Builder, check: Needy): Promise<Needs> {
  return tree.once(`needs ${hash(check)}`, () => needsOf(tree, check, context.root));
}
