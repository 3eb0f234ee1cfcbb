import type { Snapshot } from '../../change/types.js';
import { BUILT_IN_STEPS } from './built-in-steps.js';
import { CONFIG_FILE, type Config } from './types.js';

type Named = readonly { name: string }[];

/**
 * Refuses a `severity` or `selfService` entry that names no step, which would do nothing in silence. Only the judged
 * tree's configuration is checked: a change must be able to correct its base's.
 */
export async function checkStepNames(
  own: Config,
  tree: Snapshot,
  basePlugins: Named,
  loadOwnPlugins: () => Promise<Named>,
): Promise<void> {
  const uses = [
    ...Object.keys(own.severity ?? {}).map((key) => ({ name: key.split('/')[0] ?? '', path: ['severity', key] })),
    ...(own.waivers?.selfService ?? []).map((name, index) => ({ name, path: ['waivers', 'selfService', index] })),
  ];
  const namesWith = (plugins: Named): string[] => [
    ...BUILT_IN_STEPS,
    ...[...(own.commands ?? []), ...plugins].map(({ name }) => name),
  ];
  if (uses.every(({ name }) => namesWith(own.plugins ? basePlugins : []).includes(name))) return;

  // The change may add or rename a plugin's step.
  const known = namesWith(await loadOwnPlugins());
  const unknown = uses.find(({ name }) => !known.includes(name));
  if (!unknown) return;
  const { unknownStepError } = await import('./validate-config.js');
  throw unknownStepError((await tree.read(CONFIG_FILE)) ?? '', unknown.path, unknown.name, known);
}
