import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { packageFile } from '../basics/package-file.js';
import type { Snapshot } from '../change/types.js';
import type { Step } from '../step.js';
import { VerifyError } from '../verify-error.js';
import type { Judgement } from './open-judgement.js';

/** The steps named in `plugins`, as the base has them, so that a change cannot edit its own judge. */
export async function loadPlugins({ policy, tree, workspace }: Judgement): Promise<Step[]> {
  const steps: Step[] = [];
  for (const plugin of policy.config.plugins ?? []) {
    const load = (snapshot: Snapshot): Promise<Step[]> => loadPlugin(plugin, snapshot, workspace.cacheDir('plugins'));
    try {
      // If the base's version does not load, only the change can repair it.
      steps.push(...(await load(policy.source).catch(() => load(tree))));
    } catch (error) {
      const cause = String((error as Error | undefined)?.message ?? error).split('\nRequire stack')[0] ?? '';
      const message = `The plugin ${plugin} did not load: ${workspace.hidePrivatePaths(cause)}`;
      throw new VerifyError(message, 'Add it to git, with a Step class or a list of them as its default export.');
    }
  }
  return steps;
}

async function loadPlugin(plugin: string, snapshot: Snapshot, cacheDir: string): Promise<Step[]> {
  const copy = await snapshot.checkout();
  const specifier = (await snapshot.files()).has(plugin) ? `./${plugin}` : plugin;
  const exported = await importDefault(specifier, path.join(copy, 'package.json'), snapshot.id, cacheDir);
  return [exported].flat().map((value) => {
    const step: unknown = typeof value === 'function' ? new (value as new () => unknown)() : value;
    if (typeof (step as Step | undefined)?.run !== 'function') throw new Error('its default export is not a Step.');
    return step as Step;
  });
}

async function importDefault(specifier: string, from: string, version: string, cacheDir: string): Promise<unknown> {
  if (specifier.endsWith('.mjs')) {
    // The query gets past Node's module cache when one process runs several times.
    const url = `${pathToFileURL(createRequire(from).resolve(specifier)).href}?${version}`;
    return ((await import(url)) as { default: unknown }).default;
  }
  const { createJiti } = await import('jiti');
  const alias = { verifybuild: packageFile('dist', 'index.js') };
  const jiti = createJiti(from, { alias, fsCache: cacheDir, moduleCache: false, nativeModules: ['verifybuild'] });
  return jiti.import(specifier, { default: true });
}
