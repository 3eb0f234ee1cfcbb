import fs from 'node:fs';
import path from 'node:path';
import { isWithin } from '../../basics/repository-paths.js';
import { isScript } from '../../source/file-kind.js';
import type { StepContext } from '../../step-context.js';
import { projectChecks } from '../../tools/project-checks.js';
import { Builder } from './builder.js';
import { contentOf, writeProductFile } from './product-store.js';
import { makeFor, needsFor, readyCopy } from './ready-copy.js';
import type { Needy, Product, Recipe } from './types.js';

type OnUnbuilt = (files: string[], why: string) => void;

/**
 * Rewritten sources by repository path, with the build output that they lead to where tests load that. `onUnbuilt` is
 * told of sources from which their build makes nothing.
 */
export async function withBuiltOutput(
  context: StepContext,
  sources: ReadonlyMap<string, string>,
  onUnbuilt: OnUnbuilt,
): Promise<ReadonlyMap<string, string>> {
  const tests = (await projectChecks(context.tree, context.config)).filter(
    ({ kind, notRun }) => kind === 'tests' && !notRun,
  );
  const checks: Needy[] = tests.length > 0 ? tests : [{ dir: '', kind: 'tests', before: [] }];
  const all = new Map(sources);
  for (const check of checks) {
    for (const [file, text] of await rebuiltFor(context, check, sources, onUnbuilt)) all.set(file, text);
  }
  return all;
}

async function rebuiltFor(
  context: StepContext,
  check: Needy,
  sources: ReadonlyMap<string, string>,
  onUnbuilt: OnUnbuilt,
): Promise<Map<string, string>> {
  const builder = await Builder.of(context, context.tree);
  const { tree } = builder;
  const needs = await needsFor(context, builder, check);
  const overlayOf = async ({ role, dir }: Recipe): Promise<Map<string, string>> => {
    const read = role === 'package' || (role === 'before' && needs.loadsBefore) ? await tree.unitsRead(dir) : new Set();
    return new Map(
      [...sources].flatMap(([file, text]) =>
        read.has(tree.unitOf(file)) ? [[file, withoutTypeChecks(file, text)]] : [],
      ),
    );
  };
  const possible = await builder.inOrder([...needs.recipes, needs.before ?? [], needs.own ?? []].flat());
  const rebuilt = new Map<string, string>();
  if (!(await Promise.all(possible.map(overlayOf))).some(({ size }) => size > 0)) return rebuilt;

  const { recipes, made } = await makeFor(context, context.tree, check);
  const copy = await readyCopy(context, context.tree, check);
  for (const recipe of recipes) {
    const plain = made.get(recipe.id) as Product;
    const overlay = await overlayOf(recipe);
    if (overlay.size === 0 || !Object.keys(plain.files).some(isCode)) continue;
    const product = await builder.product(context, recipe, made, overlay);
    const changed = Object.entries(product.files).filter(
      ([file, { id, link }]) => isCode(file) && !link && id !== plain.files[file]?.id,
    );
    for (const [file, content] of changed) {
      rebuilt.set(file, String(contentOf(product, content, copy)));
      // A chunk that is named for its content is new, and a runner that swaps texts in memory must find it on disk.
      if (!fs.existsSync(path.join(copy, file))) writeProductFile(product, file, copy);
    }
    const own = [...overlay.keys()].filter((file) => isWithin(recipe.dir, file));
    if (changed.length > 0) made.set(recipe.id, product);
    else if (own.length > 0 && !Object.keys(product.files).some(isCode)) {
      onUnbuilt(own, `\`${product.failure?.text ?? recipe.commands.at(-1)?.text}\` does not build their mutants`);
    }
  }
  return rebuilt;
}

function isCode(file: string): boolean {
  return (isScript(file) && !/\.d\.[cm]?ts$/.test(file)) || /\.(?:vue|svelte)$/.test(file);
}

/** Instrumented code is not well typed, and some compilers write nothing after an error. */
function withoutTypeChecks(file: string, text: string): string {
  return isScript(file)
    ? text.replace(/^(?:#!.*\n)?/, '$&// @ts-nocheck\n')
    : text.replace(/<script\b[^>]*>/g, '$&// @ts-nocheck\n');
}
