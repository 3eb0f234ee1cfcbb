import { hash } from '../../basics/hash.js';
import type { Snapshot } from '../../change/types.js';
import type { ResultCache } from '../../running/state/result-cache.js';
import { VerifyError } from '../../verify-error.js';
import { parseConfig } from './parse-config.js';
import { CONFIG_FILE, type Config } from './types.js';

export interface Policy {
  config: Config;
  /** The tree that the configuration came from. */
  source: Snapshot;
  /** The judged tree's own configuration, which will judge the next change. */
  own: Config;
}

/** The base's configuration, or the change's own where the base has none that loads. */
export async function loadPolicy(tree: Snapshot, base: Snapshot, cache: ResultCache): Promise<Policy> {
  // The change's own is always checked: once committed, a broken one would hand the next change its own gate.
  const own = (await configOf(tree, cache)) ?? {};
  const inherited = await configOf(base, cache).catch((error: unknown) => {
    if (error instanceof VerifyError) return undefined;
    throw error;
  });
  if (!inherited) return { config: withGateGuard(own), source: tree, own };
  // A change that needs a new ignored file must be able to say so; carrying more switches no check off.
  const added = (own.carry ?? []).filter((glob) => !glob.startsWith('!') && !inherited.carry?.includes(glob));
  const config = added.length > 0 ? { ...inherited, carry: [...(inherited.carry ?? []), ...added] } : inherited;
  return { config, source: base, own };
}

async function configOf(snapshot: Snapshot, cache: ResultCache): Promise<Config | undefined> {
  const text = await readConfigText(snapshot);
  return text === undefined ? undefined : cache.remember(`config-${hash(text)}`, () => parseConfig(text));
}

/** Git stores a link as the path that it leads to. Only such a text is worth listing the tree for. */
async function readConfigText(snapshot: Snapshot): Promise<string | undefined> {
  const text = await snapshot.read(CONFIG_FILE);
  if (text === undefined || text.includes('{') || !(await snapshot.links()).has(CONFIG_FILE)) return text;
  throw new VerifyError(
    `${CONFIG_FILE} is a symbolic link, to ${text}.`,
    'Make it a file, so that every change to the gate shows as a change to it.',
  );
}

/** A first configuration that switches `tampering` off is still warned about where it loosens the defaults. */
function withGateGuard(config: Config): Config {
  if (config.severity?.tampering !== 'off') return config;
  return { ...config, severity: { ...config.severity, 'tampering/gate-weakened': 'warning' } };
}
